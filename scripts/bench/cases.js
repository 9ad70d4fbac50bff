// What is timed. A case has a name, the command line's words, and the files that those words name.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ring, stl } from "../../tests/browser/parts.js";
import * as make from "./inputs.js";

export const PROCESS = { spacing: 1.3, height: 0.6 };
const FILL = `--spacing ${PROCESS.spacing} --layer-height ${PROCESS.height} --speed 5`;
const BROAD = "--spacing 2.3 --layer-height 0.6 --speed 10";

const fill = (name, part, flags = "") => ({ name, words: `fill part.stl ${FILL} ${flags}`, files: { "part.stl": part } });

const islands = (columns, rows) => ({
  name: `islands, ${columns * rows} bays`,
  words: `islands frame.stl ${BROAD}`,
  files: { "frame.stl": () => make.frame(columns, rows) },
});

const count = (number) => number.toLocaleString("en");

const compensate = (points, side) => ({
  name: `compensate, ${count(points)} points, ${side} mm`,
  words: `compensate scan.ply --part block.stl --at-height 4.2 --align none ${BROAD}`,
  files: { "scan.ply": () => make.deposit(points, side), "block.stl": () => make.block(side) },
});

const clad = (points, side) => ({
  name: `clad, ${count(points)} points, ${side} mm`,
  words: "clad scan.ply --width 3.2 --overlap 0.5 --speed 10",
  files: { "scan.ply": () => make.wavyScan(points, side) },
});

const sweep = (triangles, length) => ({
  name: `sweep, ${count(triangles)} triangles, ${length} mm`,
  words: "sweep duct.stl --layer-height 0.6 --speed 8.5",
  files: { "duct.stl": () => make.duct(triangles, length) },
});

const CURVED = "--spacing 1.6 --layer-height 0.6 --speed 10";

const grow = (length) => ({
  name: `grow, rings on a shaft of ${length} mm`,
  words: `grow part.stl --on base.stl ${CURVED}`,
  files: { "part.stl": () => make.shaft(length, 8), "base.stl": () => make.shaft(length, 0) },
});

const repair = (points, side) => ({
  name: `repair, ${count(points)} points, ${side} mm`,
  words: `repair scan.ply --part die.stl ${CURVED}`,
  files: { "scan.ply": () => make.wornDie(points, side), "die.stl": () => make.die(side) },
});

const column = (triangles, height) =>
  fill(`fill, ${count(triangles)} triangles, ${height} mm`, () => make.column(triangles, height));

const warmRing = (name, height, flags) => ({
  name: `${name}, \`${flags}\``,
  words: `fill part.stl ${CURVED} --material 316l ${flags}`,
  files: { "part.stl": () => stl("", ring({ outer: 60, inner: 40, height, sides: 128 })).bytes },
});

/** For each planner and for heat, a job and one of ten times its data and its size. */
export const TENFOLD = [
  [column(20_000, 18), column(200_000, 180)],
  [islands(2, 2), islands(8, 5)],
  [compensate(100_000, 50), compensate(1_000_000, 158)],
  [clad(100_000, 70), clad(1_000_000, 221)],
  [sweep(20_000, 80), sweep(200_000, 800)],
  [grow(20), grow(200)],
  [repair(100_000, 80), repair(1_000_000, 253)],
  [warmRing("ring of 2 hours", 11, "--heat"), warmRing("ring of 20 hours", 110, "--heat")],
];

export const LARGE = [column(2_000_000, 120), compensate(5_000_000, 158), clad(5_000_000, 221), repair(1_000_000, 253)];

const reader = (name, file, bytes) => ({ name, words: `inspect ${file}`, files: { [file]: bytes } });

export const READERS = [
  reader("binary STL, 1,000,000 triangles", "part.stl", () => make.column(1_000_000, 100)),
  reader("binary PLY, 1,000,000 points", "scan.ply", () => make.wavyScan(1_000_000, 200)),
  reader("XYZ text, 1,000,000 points", "scan.xyz", () => make.pointText(1_000_000)),
  reader("CSV matrix, 1,000,000 cells", "scan.csv", () => make.matrixText(1_000_000)),
];

/** The part that the peers slice too: the corpus's turbine blade, or without the corpus a column. */
export function contest(corpus) {
  const name = corpus ? "blade" : "column";
  const blade = () => make.standing(readFileSync(join(corpus, "mesh", "turbineblade.ply")), 5);
  const part = corpus ? blade : () => make.column(200_000, 180);
  return [fill(`${name}, subarea, not levelled`, part, "--pattern subarea --no-level"), fill(`${name}, default`, part)];
}

/** Over five million moves. */
export const LONG_PATH = fill("tower", () => stl("", ring({ outer: 100, inner: 60, height: 900, sides: 256 })).bytes);

/** A build of twenty hours, whose heat steers its waits and power. */
export const LONG_HEAT = [warmRing("ring of 20 hours", 110, "--max-interpass 250 --power-schedule")];

const USUAL = { power: [1100, 1200, 1300], speed: [8, 8.5, 9] };

/** What is typed into each sample, from what changes least of its plan to what changes all of it. */
export const CHANGES = {
  fill: { ...USUAL, spacing: [1.35, 1.4, 1.25] },
  islands: { ...USUAL, spacing: [2.35, 2.4, 2.25] },
  compensate: { ...USUAL, spacing: [2.35, 2.4, 2.25] },
  clad: { ...USUAL, overlap: [0.48, 0.46, 0.52] },
  sweep: { ...USUAL, layer_height: [0.62, 0.64, 0.58] },
};
