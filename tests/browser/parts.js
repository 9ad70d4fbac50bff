// Parts and scans of known shape, as the files that a user would drop.

export const textFile = (name, text) => ({ name, bytes: Buffer.from(text) });

export function stl(name, triangles) {
  const bytes = Buffer.alloc(84 + 50 * triangles.length);
  bytes.writeUInt32LE(triangles.length, 80);
  for (const [triangle, corners] of triangles.entries()) {
    for (const [index, number] of corners.flat().entries()) bytes.writeFloatLE(number, 96 + 50 * triangle + 4 * index);
  }
  return { name, bytes };
}

/** The triangles of a ring that stands on z = 0, about the z axis. */
export function ring({ outer, inner, height, sides = 48 }) {
  const section = [
    [inner, 0],
    [outer, 0],
    [outer, height],
    [inner, height],
  ];
  const at = (side, corner) => {
    const [[radius, z], angle] = [section[corner % 4], (2 * Math.PI * (side % sides)) / sides];
    return [radius * Math.cos(angle), radius * Math.sin(angle), z];
  };
  return Array.from({ length: 4 * sides }, (_, face) => [Math.floor(face / 4), face % 4]).flatMap(([side, corner]) => [
    [at(side, corner), at(side + 1, corner), at(side + 1, corner + 1)],
    [at(side, corner), at(side + 1, corner + 1), at(side, corner + 1)],
  ]);
}

export const moved = (triangles, move) => triangles.map((corners) => corners.map(move));

/** A cloud on a square grid, as lines of x, y and z. */
export function cloud(name, { side, pitch, height }) {
  const steps = Array.from({ length: side / pitch + 1 }, (_, step) => step * pitch - side / 2);
  return textFile(name, steps.flatMap((y) => steps.map((x) => `${x} ${y} ${height(x, y).toFixed(4)}\n`)).join(""));
}

/** The triangles of a box between two corners. */
export function box(low, high) {
  const corner = (bits) => [0, 1, 2].map((axis) => ((bits >> axis) & 1 ? high : low)[axis]);
  const faces = ["0231", "4576", "0154", "2673", "0462", "1375"].map((face) => [...face].map((bits) => corner(bits)));
  return faces.flatMap(([a, b, c, d]) => [
    [a, b, c],
    [a, c, d],
  ]);
}

/** The open wall of a round duct that bends in the xz plane. */
function elbow({ radius, bend, degrees }) {
  const [sides, steps] = [24, 6];
  const at = (side, step) => {
    const [around, along] = [(2 * Math.PI * (side % sides)) / sides, (degrees * Math.PI * step) / (180 * steps)];
    const reach = bend - radius * Math.cos(around);
    return [bend - reach * Math.cos(along), radius * Math.sin(around), reach * Math.sin(along)];
  };
  const quads = Array.from({ length: sides * steps }, (_, quad) => [quad % sides, Math.floor(quad / sides)]);
  return quads.flatMap(([side, step]) => [
    [at(side, step), at(side + 1, step), at(side + 1, step + 1)],
    [at(side, step), at(side + 1, step + 1), at(side, step + 1)],
  ]);
}

const RIBS = [0, 40, 80].flatMap((at) => [
  ...box([at, 0, 0], [at + 6, 86, 1.2]),
  ...box([0, at, 0], [86, at + 6, 1.2]),
]);
const dented = (x, y) => 3 - 0.7 * Math.exp(-(x * x + y * y) / 30);

/** For each planner, files small enough for a link. The page is to send each to its planner, or to offer that. */
export const SMALL = {
  fill: [stl("ring.stl", ring({ outer: 12, inner: 6, height: 1.8 }))],
  islands: [stl("frame.stl", RIBS)],
  compensate: [
    cloud("top.xyz", { side: 24, pitch: 0.5, height: dented }),
    stl("block.stl", box([-12, -12, 0], [12, 12, 6])),
  ],
  clad: [cloud("crown.xyz", { side: 20, pitch: 0.5, height: (x, y) => 5 - (x * x + y * y) / 100 })],
  sweep: [stl("elbow.stl", elbow({ radius: 15, bend: 120, degrees: 15 }))],
};
