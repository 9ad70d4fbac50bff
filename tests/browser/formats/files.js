// Small parts, written from their formats' definitions.

import { crc32 } from "node:zlib";
import { PNG } from "pngjs";

const groups = `0=SECTION 2=ENTITIES
  0=LINE 10=0 20=-15 11=30 21=-15  0=ARC 10=30 20=0 40=15 50=270 51=90
  0=LINE 10=0 20=15 11=30 21=15  0=ARC 10=0 20=0 40=15 50=90 51=270
  0=CIRCLE 10=0 20=0 40=6  0=CIRCLE 10=30 20=0 40=6  0=TEXT 10=0 20=40 1=Lasche
  0=ENDSEC 0=EOF`;

/** A link of 60 × 30 with two holes. */
export const dxf = { name: "link.DXF", bytes: `${groups.replace(/\s+|=/g, "\r\n")}\r\n` };

const layer = (z) => {
  const half = 20 - (z - 0.1) * 2;
  return `$$LAYER/${z}\n$$POLYLINE/1,1,5,${-half},-10,${half},-10,${half},10,${-half},10,${-half},-10\n`;
};
const layers = Array.from({ length: 30 }, (_, index) => layer((index + 1) / 10)).join("");

/** A ramp of 40 × 20 × 3 in layers of 0.1. */
export const cli = {
  name: "ramp.cli",
  bytes: `$$HEADERSTART\n$$ASCII\n$$UNITS/1\n$$HEADEREND\n$$GEOMETRYSTART\n${layers}$$GEOMETRYEND\n`,
};

/** A zip of one entry, stored as it is. */
export function zip(name, text) {
  const [path, data] = [Buffer.from(name), Buffer.from(text)];
  const short = (...numbers) => Buffer.from(Uint16Array.from(numbers).buffer);
  const long = (...numbers) => Buffer.from(Uint32Array.from(numbers).buffer);
  const about = [short(20, 0, 0, 0, 33), long(crc32(data), data.length, data.length), short(path.length, 0)];
  const entry = Buffer.concat([long(0x04034b50), ...about, path, data]);
  const directory = Buffer.concat([long(0x02014b50), short(20), ...about, short(0, 0, 0), long(0, 0), path]);
  const end = [long(0x06054b50), short(0, 0, 1, 1), long(directory.length, entry.length), short(0)];
  return Buffer.concat([entry, directory, ...end]);
}

const corners = ["000", "100", "010", "001", "101", "011"].map(([x, y, z]) => `<vertex x="${x}" y="${y}" z="${z}"/>`);
const faces = ["021", "345", "014", "043", "125", "154", "203", "235"].map(
  ([a, b, c]) => `<triangle v1="${a}" v2="${b}" v3="${c}"/>`,
);

/** In cm: a prism that its item stretches to 30 × 20 × 3 mm. */
export const threemf = {
  name: "wedge.3mf",
  bytes: zip(
    "3D/3dmodel.model",
    `<model unit="centimeter"><resources><object id="1"><mesh><vertices>${corners.join("")}</vertices>
    <triangles>${faces.join("")}</triangles></mesh></object></resources>
    <build><item objectid="1" transform="3 0 0 0 2 0 0 0 0.3 5 5 5"/></build></model>`,
  ),
};

/** A washer of 30 mm. */
export const svg = {
  name: "washer.svg",
  bytes: `<svg xmlns="http://www.w3.org/2000/svg" width="40mm" height="40mm" viewBox="0 0 40 40">
    <circle cx="20" cy="20" r="15"/><circle cx="20" cy="20" r="6"/></svg>`,
};

/** A cap of 20 mm square: x, y and z at each of 41 × 41 nodes. */
const dome = Array.from({ length: 41 * 41 }, (_, node) => {
  const [x, y] = [(node % 41) / 2, Math.floor(node / 41) / 2];
  return [x, y, 10 - ((x - 10) ** 2 + (y - 10) ** 2) / 80];
});

/** The cap's heights, in µm. */
export const png = {
  name: "dome.png",
  bytes: PNG.sync.write(
    { width: 41, height: 41, data: Buffer.from(Uint16Array.from(dome, ([, , z]) => Math.round(z * 1000)).buffer) },
    { bitDepth: 16, colorType: 0, inputColorType: 0, inputHasAlpha: false },
  ),
};

/** The cap's points, with their unit in a Windows code page. */
export const legacyScan = {
  name: "dome.csv",
  bytes: Buffer.from(
    `x [µm],y [µm],z [µm]\n${dome.map((point) => point.map((value) => Math.round(value * 1000))).join("\n")}\n`,
    "latin1",
  ),
};
