// Asks the viewer what lies at a pixel, or along a line.

import type { Hit } from "../../wasm/meltpath_viewer";
import type { Chart, Place } from "../core/types";
import { say } from "../language";
import { camera } from "../state/camera";
import type { Pick } from "../state/tools";
import { isOn, items, layer, layerOfMove, shown } from "../state/view";
import { atZoom, itemPasses, PATH, type Pass, passes } from "./passes";
import { stage } from "./stage";

const PROFILE_POINTS = 240;

function pickAmong(list: Pass[], x: number, y: number): Pick | undefined {
  const zoom = camera.peek()?.millimetresPerPixel ?? Infinity;
  const bound = stage?.uploads.bind(list.map((pass) => atZoom(pass, zoom))) ?? [];
  const hit: Hit | undefined = stage?.viewer.pick(bound, x, y);
  const pass = list[bound.findIndex(({ batch }) => batch === hit?.batch)];
  if (!hit || !pass?.name) return undefined;
  const { position, normal, index, value } = hit;
  const path = pass.name === PATH ? shown.value?.path : undefined;
  const move = path && { region: path.regions[index], layer: path.layers[layerOfMove(path, index)] };
  return { position, normal, index, item: pass.name, ...move, ...(pass.scale && { scale: pass.scale, value }) };
}

/**
 * What lies under a pixel. For a read-out, that is the nearest thing. A tool asks about the `model`, so it
 * looks through the path and through lines. Either sees a translucent item only with nothing behind it.
 */
export function pickAt(x: number, y: number, about: "anything" | "model"): Pick | undefined {
  const isModel = ({ style }: Pass) => style.shape === "surface" || style.shape === "points";
  const isSolid = ({ style }: Pass) => style.colour[3] === 1;
  const named = passes.value.filter(({ name }) => name);
  const [model, path] = [named.filter(isModel), named.filter(({ name }) => name === PATH)];
  const first = about === "model" ? model : named.filter((pass) => isModel(pass) || pass.name === PATH || pass.scale);
  // A drawing is nothing but its lines.
  const last = about === "model" && shown.value?.details?.kind === "contours" ? named : path;
  return pickAmong(first.filter(isSolid), x, y) ?? pickAmong(model, x, y) ?? pickAmong(last, x, y);
}

/**
 * A field's values in the vertical plane through two places, with a series for each item named.
 * Without names it takes the first map that is on, and all others of its title, on or off.
 */
export function profile(from: Place, to: Place, names?: string[]): Chart | undefined {
  const drawing = shown.value;
  const fields = items.value.filter(
    (item) => item.scale && item.shape !== "lines" && (item.layer === null || item.layer === layer.value),
  );
  const lead = fields.find((item) => (names ? names.includes(item.name) : isOn(item)))?.scale;
  if (!drawing || !lead) return undefined;
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
  const ends = [new Float64Array(from), new Float64Array(to)] as const;
  const series = fields
    .filter((item) => (names ? names.includes(item.name) : item.scale?.title === lead.title))
    .map((item) => {
      const list = itemPasses(item, drawing).slice(0, 1);
      stage?.uploads.send(list.map(({ geometry }) => geometry));
      const bound = stage?.uploads.bind(list);
      const hits: (Hit | undefined)[] = stage?.viewer.section(bound, ...ends, PROFILE_POINTS) ?? [];
      const points = hits.map((hit, step): [number, number] => [
        (length * step) / (PROFILE_POINTS - 1),
        hit?.value ?? Number.NaN,
      ]);
      return { name: item.name, layer: null, points };
    })
    .filter(({ points }) => points.some(([, value]) => Number.isFinite(value)));
  const y_label = lead.unit ? `${say(lead.title)}, ${lead.unit}` : say(lead.title);
  return { title: "Profile", x_label: "Along the line, mm", y_label, bars: false, series };
}
