// Keeps geometry on the GPU. It goes there in pieces, so that a large drawing never stalls the page.

import type { Viewer } from "../../wasm/meltpath_viewer";
import type { Geometry, Pass } from "./passes";

/** The nodes or triangles in a piece, which takes a millisecond or two. */
const PIECE = 1 << 15;

interface Batch {
  number: number;
  /** How many of each have been sent. */
  sent: { nodes: number; triangles: number; axes: number; values: number };
  values?: Float32Array;
  /** Counts its changes of values, which change the picture. */
  coat: number;
}

/** In the order that the viewer needs them, with the numbers in one element. */
const PARTS = [
  ["nodes", 4],
  ["triangles", 3],
  ["axes", 3],
  ["values", 1],
] as const;

const missingPart = (geometry: Geometry, { sent }: Batch) =>
  PARTS.find(([part, width]) => width * sent[part] < (geometry[part]?.length ?? 0));

export class Uploads {
  #batches = new Map<Float32Array, Batch>();

  constructor(readonly viewer: Viewer) {}

  /** Uploads what is missing, until `performance.now()` passes the deadline. Says whether that was all. */
  send(list: Geometry[], deadline = Infinity): boolean {
    let pieces = 0;
    const isSent = (geometry: Geometry) => {
      const batch = this.#batchOf(geometry);
      for (let part = missingPart(geometry, batch); part; part = missingPart(geometry, batch)) {
        if (pieces > 0 && performance.now() > deadline) return false;
        this.#sendPiece(geometry, batch, part);
        pieces += 1;
      }
      return true;
    };
    const all = list.every((geometry) => geometry.nodes.length === 0 || isSent(geometry));
    if (pieces > 0) this.viewer.flush();
    return all;
  }

  #batchOf({ nodes, triangles, values, layerStarts }: Geometry): Batch {
    const batch = this.#batches.get(nodes) ?? {
      number: this.viewer.add(nodes.length / 4, (triangles?.length ?? 0) / 3, new Uint32Array(layerStarts ?? [])),
      sent: { nodes: 0, triangles: 0, axes: 0, values: 0 },
      coat: 0,
    };
    this.#batches.set(nodes, batch);
    if (values?.length && values !== batch.values) {
      [batch.values, batch.sent.values, batch.coat] = [values, 0, batch.coat + 1];
    }
    return batch;
  }

  #sendPiece(geometry: Geometry, { number, sent }: Batch, [part, width]: (typeof PARTS)[number]): void {
    const piece = geometry[part]?.subarray(width * sent[part], width * (sent[part] + PIECE));
    if (!piece) return;
    if (piece instanceof Uint32Array) this.viewer.add_triangles(number, piece);
    else if (part === "nodes") this.viewer.add_nodes(number, piece);
    else if (part === "axes") this.viewer.set_axes(number, sent.axes, piece);
    else this.viewer.set_values(number, sent.values, piece);
    sent[part] += PIECE;
  }

  /** Frees all but these. */
  keep(list: Geometry[]): void {
    const kept = new Set(list.map(({ nodes }) => nodes));
    for (const [nodes, { number }] of this.#batches) {
      if (kept.has(nodes)) continue;
      this.viewer.remove(number);
      this.#batches.delete(nodes);
    }
  }

  /** The passes as the viewer takes them. One that is not all there yet names no batch, and is left out. */
  bind(list: Pass[]) {
    return list.map(({ geometry, style }) => {
      const batch = this.#batches.get(geometry.nodes);
      return { ...style, batch: batch && !missingPart(geometry, batch) ? batch.number : 0, coat: batch?.coat };
    });
  }
}
