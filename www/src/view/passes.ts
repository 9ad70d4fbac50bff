// Turns what is shown into the list of draws that the viewer takes.

import { computed } from "@preact/signals";
import type { Pass as Draw } from "../../wasm/meltpath_viewer";
import type { Drawing, Item, Path, Scale } from "../core/types";
import { heldLayerItems } from "../state/layer-items";
import { type Prop, playhead, props } from "../state/playback";
import {
  beadStyle,
  colouring,
  isOn,
  items,
  layer,
  layerIndex,
  lowestIndex,
  maps,
  ownResult,
  shown,
} from "../state/view";
import { channels, INK, isGraded, scheme, stopsOf, UNKNOWN } from "./colours";

/** What is uploaded as one batch. It is known by its `nodes`. */
export interface Geometry {
  nodes: Float32Array;
  triangles?: Uint32Array;
  axes?: Float32Array;
  values?: Float32Array;
  /** Only the path has them. */
  layerStarts?: number[];
}

type Style = Omit<Draw, "batch">;

export interface Pass {
  geometry: Geometry;
  style: Style;
  /** What a pick calls it. A pass with no name cannot be picked. */
  name?: string;
  scale?: Scale;
  /** Whether it only surrounds a plan, so that a card may cover it. */
  isContext?: boolean;
  /** In mm: its points grow with the zoom, to cover this much. */
  cover?: number;
}

export const PATH = "Path";

const tint = (colour: string, opacity = 1): Style["colour"] => [...channels(colour), opacity];

function palette(scale: Scale | undefined): Style["palette"] {
  return {
    stops: stopsOf(scale).map(channels),
    limits: scale && isGraded(scale) ? [scale.low, scale.high] : undefined,
  };
}

export function colourOf(item: Item, path: Path | null): string {
  if (item === path?.travel) return scheme.value.travel;
  if (item === path?.starts) return scheme.value.start;
  return scheme.value[item.tone === "accent" && maps.value.length > 0 ? "onMap" : item.tone];
}

/** The nodes of a run of layers, which stop short at `end`. */
function range(starts: number[], first: number, last: number, end = Infinity): [number, number] {
  return [starts[first] ?? 0, Math.min(starts[last + 1] ?? 0, end)];
}

/** Enough to win a tie in depth, and too little to see. */
const hair = ({ bounds: [low, high] }: Drawing) =>
  1e-3 * Math.hypot(high[0] - low[0], high[1] - low[1], high[2] - low[2]);

/** Points are drawn as large as closes the gaps between them in a fitted view. */
const pointSize = ({ nodes, tone }: Item) =>
  Math.min(tone === "muted" ? 2 : 5, Math.max(1.6, 700 / Math.sqrt(nodes.length / 4)));

/** A map of the deposit has points about a spacing apart, which is usually two thirds of a bead's width. */
function coverOf({ shape, tone, scale }: Item, { operations }: Drawing): number | undefined {
  const isOfDeposit = shape === "points" && tone === "accent" && scale && operations.length > 0;
  return isOfDeposit ? (2 / 3) * Math.min(...operations.map(({ width }) => width)) : undefined;
}

/** Smaller where a layer has many starts, lest they bury the beads. */
function markerSize(item: Item, path: Path | null): number {
  const crowded = path && item.layerStarts && item.nodes.length / 4 > 8 * path.layers.length;
  return (item === path?.starts ? 20 : 13) * (crowded ? 0.7 : 1);
}

/** Faint over beads, and fainter still over a map, whose colours a tint would falsify. */
const ghostOpacity = ({ path }: Drawing) =>
  path && maps.value.length > 0 ? 0.015 : path || maps.value.length > 0 ? 0.08 : 0.2;

/** A map shows on the surface that it maps, and a line at a layer's foot shows through that layer's beads. */
function lift({ shape, tone, scale, layerStarts }: Item, drawing: Drawing): number {
  // A planner's markers show through everything, but a laser start on the far side of the part does not.
  if (shape === "markers")
    return layerStarts ? 30 * hair(drawing) + 4 * (drawing.path?.height ?? 0) : 1e4 * hair(drawing);
  if (shape === "lines") return 4 * hair(drawing) + (layerStarts ? 0 : 2.5 * (drawing.path?.height ?? 0));
  return hair(drawing) * (Number(scale !== null) + Number(tone === "accent" || tone === "fault"));
}

const geometryOf = ({ nodes, triangles, values }: Item): Geometry => ({ nodes, triangles, values });

export function itemPasses(item: Item, drawing: Drawing): Pass[] {
  const { name, shape, tone } = item;
  const { path } = drawing;
  const scale = item.scale ?? undefined;
  const isGhost = tone === "ghost" && shape === "surface" && !scale;

  const style: Style = {
    shape,
    range: item.layerStarts ? range(item.layerStarts, layerIndex.value, layerIndex.value) : undefined,
    colour: tint(scale ? UNKNOWN : colourOf(item, path), isGhost ? ghostOpacity(drawing) : 1),
    palette: scale && palette(scale),
    size: {
      surface: 0,
      points: pointSize(item),
      lines: item.layerStarts ? 1.2 : 1.5,
      markers: markerSize(item, path),
    }[shape],
    lift: lift(item, drawing),
    symbol: item === path?.starts ? "triangle" : item === path?.stops ? "square" : "disc",
  };
  const isContext = path !== null && tone === "muted";
  const main = { geometry: geometryOf(item), style, scale, isContext, cover: coverOf(item, drawing) };
  const colour = isGhost ? tint(scheme.value.outline, 0.35) : tint(INK, 0.55);
  const edges: Style = { shape: "lines", colour, size: 1, lift: 2 * hair(drawing) };
  return [item.layerStarts ? main : { ...main, name }, { geometry: { nodes: item.edges }, style: edges }];
}

/** In pixels. Larger points would take long to draw. */
const LARGEST_POINT = 32;

export function atZoom(pass: Pass, millimetresPerPixel: number): Pass {
  if (!pass.cover) return pass;
  const size = Math.max(pass.style.size ?? 0, Math.min(LARGEST_POINT, pass.cover / millimetresPerPixel));
  return { ...pass, style: { ...pass.style, size } };
}

function pathPasses(drawing: Drawing, path: Path): Pass[] {
  const [top, scale] = [layerIndex.value, colouring.value?.scale];
  const geometry = {
    nodes: path.nodes,
    axes: path.axes,
    values: colouring.value?.values,
    // An operation that is shown alone shares the whole path's batch.
    layerStarts: (ownResult.value?.drawing.path?.nodes === path.nodes ? ownResult.value.drawing.path : path)
      .layerStarts,
  };
  // Each operation has its own bead width, and so its own pass.
  const run = (first: number, last: number, style: Partial<Style>): Pass[] => {
    const [from, to] = range(path.layerStarts, first, last, Math.floor(playhead.value ?? Infinity) + 1);
    const usual = { shape: "beads", colour: tint(UNKNOWN), palette: palette(scale), grey: scheme.value.faded } as const;
    return drawing.operations.flatMap(({ moves, width }) => {
      const own: [number, number] = [Math.max(from, moves[0]), Math.min(to, moves[1])];
      return own[0] < own[1]
        ? [{ geometry, name: PATH, scale, style: { ...usual, range: own, size: width, ...style } }]
        : [];
    });
  };
  // Lower layers fade so that the slider's stands out, unless their colours are to be read off a scale.
  const below = (style: Partial<Style>) =>
    lowestIndex.value === top ? [] : run(lowestIndex.value, top - 1, { fade: isGraded(scale) ? 0 : 0.6, ...style });
  const lines = { shape: "lines", size: 1.5, lift: 4 * hair(drawing) } as const;
  if (beadStyle.value === "off") return [];
  // The top layer goes first, as it hides most of what is under it.
  if (beadStyle.value === "solid") return [...run(top, top, {}), ...below({})];
  if (maps.value.length === 0) return [...run(top, top, lines), ...below(lines)];
  // The path runs along the layer's foot, under a map that lies on its top.
  const ink = run(top, top, { ...lines, colour: tint(INK, 0.35), palette: undefined, size: 1, lift: 5 * path.height });
  const areOfLayer = maps.value.every((map) => map.layer !== null);
  return [
    ...ink.map((pass) => ({ ...pass, name: undefined })),
    ...(areOfLayer ? below({ fade: 1, lift: -2 * path.height }) : []),
  ];
}

function propPass({ places, triangles, colour, opacity, width = 3 }: Prop, { origin }: Drawing): Pass {
  const nodes = new Float32Array(places.flatMap(([x, y, z]) => [x - origin[0], y - origin[1], z - origin[2], 1]));
  return {
    geometry: { nodes, triangles: triangles && new Uint32Array(triangles) },
    style: { shape: triangles ? "surface" : "lines", colour: tint(colour, opacity), size: width },
  };
}

/** Opaque passes first, and markers last. */
const order = ({ style }: Pass) => (style.shape === "markers" ? 2 : Number((style.colour[3] ?? 1) < 1));

export const passes = computed<Pass[]>(() => {
  const drawing = shown.value;
  if (!drawing) return [];
  const inLayer = (item: Item) => item.layer === null || layer.value === undefined || item.layer === layer.value;
  const grid: Style = { shape: "lines", colour: tint(scheme.value.grid), size: 1, lift: -100 * hair(drawing) };
  const all = [
    ...(drawing.path ? pathPasses(drawing, drawing.path) : []),
    ...items.value.filter((item) => isOn(item) && inLayer(item)).flatMap((item) => itemPasses(item, drawing)),
    ...(drawing.path ? props.value.flat().map((prop) => propPass(prop, drawing)) : []),
    { geometry: { nodes: drawing.grid }, style: grid },
  ];
  return all.filter(({ geometry }) => geometry.nodes.length > 0).sort((a, b) => order(a) - order(b));
});

/** What waits on the GPU besides: other layers' items, so that the slider uploads nothing, and maps for a profile. */
export const standby = computed<Geometry[]>(() => {
  const drawing = shown.value;
  if (!drawing) return [];
  const all = [...drawing.items, ...heldLayerItems.value];
  const waiting = all.filter((item) => item.scale || (item.layer !== null && isOn(item)));
  return waiting.flatMap((item) => [geometryOf(item), { nodes: item.edges }]);
});
