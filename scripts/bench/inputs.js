// The benchmark's parts and scans, as the bytes of files.

import { box, stl } from "../../tests/browser/parts.js";

/** The same noise in every run, from -0.5 to 0.5. */
function noise() {
  let state = 1;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647 - 0.5;
  };
}

/** `place(around, along)` takes two shares. With `capped`, the ends are closed by fans. */
function tube(sides, steps, place, capped) {
  const rings = Array.from({ length: steps + 1 }, (_, step) =>
    Array.from({ length: sides }, (_, side) => place(side / sides, step / steps)),
  );
  const next = (ring, side) => ring[(side + 1) % sides];
  const wall = rings.slice(1).flatMap((above, step) =>
    rings[step].flatMap((corner, side) => [
      [corner, next(rings[step], side), next(above, side)],
      [corner, next(above, side), above[side]],
    ]),
  );
  const fan = (ring) => {
    const centre = [0, 1, 2].map((axis) => ring.reduce((sum, corner) => sum + corner[axis], 0) / sides);
    return ring.map((corner, side) => [centre, corner, next(ring, side)]);
  };
  return stl("", capped ? wall.concat(fan(rings[0].toReversed()), fan(rings[steps])) : wall).bytes;
}

/** A twisted column with five lobes, so that no two layers are alike. */
export function column(triangles, height, radius = 25) {
  const place = (around, along) => {
    const [angle, z] = [2 * Math.PI * around, along * height];
    const reach = radius * (1 + 0.25 * Math.cos(5 * angle - z / 20));
    return [reach * Math.cos(angle), reach * Math.sin(angle), z];
  };
  return tube(500, triangles / 1000, place, true);
}

/** The wall of a duct that weaves from side to side. */
export function duct(triangles, length) {
  const place = (around, along) => {
    const [angle, z] = [2 * Math.PI * around, along * length];
    const lean = Math.atan(0.2 * Math.sin(z / 50));
    const across = 30 * Math.cos(angle);
    return [10 * (1 - Math.cos(z / 50)) + across * Math.cos(lean), 30 * Math.sin(angle), z - across * Math.sin(lean)];
  };
  return tube(200, triangles / 400, place, false);
}

/** Ribs 10 mm wide and 3 mm high, round bays of slightly differing sizes. */
export function frame(columns, rows) {
  const lines = (count) => Array.from({ length: count + 1 }, (_, line) => 120 * line + 9 * Math.sin(line));
  const [xs, ys] = [lines(columns), lines(rows)];
  const ribs = [
    ...xs.flatMap((x) => box([x, 0, 0], [x + 10, ys.at(-1) + 10, 3])),
    ...ys.flatMap((y) => box([0, y, 0], [xs.at(-1) + 10, y + 10, 3])),
  ];
  return stl("", ribs).bytes;
}

export const block = (side) => stl("", box([0, 0, 0], [side, side, 12])).bytes;

/** The x, y and z of points on a square lattice from `low` to `high`, with 0.1 mm of noise from peak to peak. */
function lattice(points, low, high, height) {
  const [across, random, numbers] = [Math.round(Math.sqrt(points)), noise(), new Float32Array(3 * points)];
  for (let point = 0; point < points; point++) {
    const [x, y] = [point % across, Math.floor(point / across)].map((step) => low + ((high - low) * step) / across);
    numbers.set([x, y, height(x, y) + 0.1 * random()], 3 * point);
  }
  return numbers;
}

function ply(numbers) {
  const properties = "property float x\nproperty float y\nproperty float z\n";
  const header = `ply\nformat binary_little_endian 1.0\nelement vertex ${numbers.length / 3}\n${properties}end_header\n`;
  return Buffer.concat([Buffer.from(header), Buffer.from(numbers.buffer)]);
}

/** A dented deposit 4.2 mm high on its plate. */
export function deposit(points, side) {
  const top = (x, y) => 4.2 - 1.2 * Math.max(0, Math.sin(x / 12) * Math.sin(y / 14)) ** 2;
  return ply(lattice(points, -0.08 * side, 1.08 * side, (x, y) => (Math.min(x, y) > 0 && Math.max(x, y) < side ? top(x, y) : 0)));
}

/** A shaft along z, and with `rise` the rings that stand on it, one to every 20 mm. */
export function shaft(length, rise) {
  const place = (around, along) => {
    const [angle, z] = [2 * Math.PI * around, along * length];
    const radius = 20 + rise * Math.max(0, -Math.cos((Math.PI * z) / 10)) * (1 + 0.4 * Math.cos(3 * angle));
    return [radius * Math.cos(angle), radius * Math.sin(angle), z];
  };
  return tube(120, length * 2, place, true);
}

export const die = (side) => stl("", box([0, 0, 0], [side, 0.7 * side, 0.3 * side])).bytes;

/** The die's top and sides, with a hollow 40 mm across in the top, turned and moved. */
export function wornDie(points, side) {
  const [random, size, numbers] = [noise(), [side, 0.7 * side, 0.3 * side], new Float32Array(3 * points)];
  for (let point = 0; point < points; point++) {
    const [place, face] = [size.map((length) => (random() + 0.5) * length), point % 8];
    const axis = face < 4 ? 2 : face % 2;
    place[axis] = face < 6 ? size[axis] : 0;
    if (axis === 2) place[2] -= 3 * Math.max(0, 1 - ((place[0] - 30) ** 2 + (place[1] - 25) ** 2) / 400);
    const [x, y, z] = place.map((value) => value + 0.14 * random());
    numbers.set([0.8 * x - 0.6 * y + 50, 0.6 * x + 0.8 * y, z - 20], 3 * point);
  }
  return ply(numbers);
}

const waves = (points, side) => lattice(points, 0, side, (x, y) => 10 * Math.sin(x / 25) * Math.cos(y / 30));

export const wavyScan = (points, side) => ply(waves(points, side));

export function pointText(points) {
  const numbers = waves(points, 200);
  return Array.from(numbers, (number, at) => number.toFixed(3) + (at % 3 === 2 ? "\n" : " ")).join("");
}

export function matrixText(points) {
  const [heights, across] = [waves(points, 200).filter((_, at) => at % 3 === 2), Math.round(Math.sqrt(points))];
  const cell = (height, at) => height.toFixed(3).replace(".", ",") + ((at + 1) % across === 0 ? "\n" : ";");
  return Array.from(heights, cell).join("");
}

/** A binary PLY of float corners and int triangles, scaled and stood on z = 0, as the STL that the peers need. */
export function standing(bytes, scale) {
  const start = bytes.indexOf("end_header\n") + "end_header\n".length;
  const count = (element) => Number(bytes.toString("latin1", 0, start).match(`element ${element} (\\d+)`)[1]);
  const corners = Array.from({ length: count("vertex") }, (_, corner) =>
    [0, 4, 8].map((offset) => scale * bytes.readFloatLE(start + 12 * corner + offset)),
  );
  const floor = corners.reduce((lowest, [, , z]) => Math.min(lowest, z), Infinity);
  for (const corner of corners) corner[2] -= floor;
  const faces = start + 12 * corners.length;
  const triangle = (_, face) => [1, 5, 9].map((offset) => corners[bytes.readInt32LE(faces + 13 * face + offset)]);
  return stl("", Array.from({ length: count("face") }, triangle)).bytes;
}
