// The nozzle in playback. It stands between the eye and the bead, so it is an outline round a faint skin.

import type { Drawn } from "../core/types";
import type { Place, Prop } from "../planners/kit";

const [COPPER, BEAM] = ["#b9773f", "#ff3d14"];
/** The eye looks through two sides, which together leave 88% of the bead's colour. */
const SKIN_OPACITY = 0.06;
/** In pixels. */
const OUTLINE_WIDTH = 1.5;
/** The lines from rim to rim. */
const RIBS = 4;

/** The corners round each end of the cone, from the first two of the four triangles that each of its sides has. */
function rims({ corners, triangles }: Drawn): Place[][] {
  const sides = Array.from({ length: triangles.length / 12 }, (_, side) => 12 * side);
  return [0, 4].map((corner) => sides.map((first) => corners[triangles[first + corner] ?? 0] as Place));
}

export function nozzle(drawn: Drawn): Prop[] {
  const { moment, corners, triangles } = drawn;
  const [near = [], far = []] = rims(drawn);
  const ribs = Array.from({ length: RIBS }, (_, rib) => Math.floor((rib * near.length) / RIBS));
  const lines = [
    ...[near, far].map((rim) => [...rim, ...rim.slice(0, 1)]),
    ...ribs.map((at) => [near, far].flatMap((rim) => rim.slice(at, at + 1))),
  ];
  return [
    ...(moment.power === null ? [] : [{ places: [moment.tip, moment.place], colour: BEAM }]),
    ...lines.map((places) => ({ places, colour: COPPER, width: OUTLINE_WIDTH })),
    { places: corners, triangles, colour: COPPER, opacity: SKIN_OPACITY },
  ];
}
