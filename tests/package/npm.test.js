// `npm pack` gives a typed package that plans from Node, with the same bytes as the command line.

import assert from "node:assert/strict";
import { appendFileSync, copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { npm, root } from "../../scripts/tools.js";
import { cli, dxf, legacyScan, png, svg, threemf, zip } from "../browser/formats/files.js";
import { box, stl } from "../browser/parts.js";
import { folder, meltpath, shell } from "./user.js";

const read = (...path) => readFileSync(join(folder, ...path));
let library;

before(async () => {
  shell([...npm, "pack", join(root, "web", "npm")]);
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  const packed = readdirSync(folder).find((name) => name.endsWith(".tgz"));
  shell([...npm, "install", "--offline", "--no-audit", "--no-fund", `./${packed}`]);
  writeFileSync(join(folder, "user.js"), 'export * from "meltpath";');
  library = await import(pathToFileURL(join(folder, "user.js")));
});

/** Runs the command line, and asserts that it writes just these files. */
function assertSameFiles(files, words, out) {
  meltpath(...words, "--out", out);
  const names = readdirSync(join(folder, out)).filter((name) => name !== "job.json");
  assert.deepEqual(files.map(({ name }) => name).sort(), names.sort());
  for (const { name, bytes } of files) assert.ok(read(out, name).equals(bytes), `${name} differs`);
}

const FORMATS = {
  fill: ["cli", "cli-binary", "slc", "gcode"],
  islands: ["cli", "html"],
  compensate: ["rapid"],
  clad: ["krl"],
  sweep: ["pivot"],
  grow: ["rapid"],
  repair: ["krl"],
};

for (const [planner, formats] of Object.entries(FORMATS)) {
  test(`the ${planner} sample gives the native digest and files`, async () => {
    const { job, inputs } = await library.sample(planner);
    const { digest, files } = await library.plan(job, inputs, { formats: ["csv", "report", ...formats] });
    meltpath("sample", planner);
    assertSameFiles(files, ["run", `${planner}-sample/job.json`, "--format", formats.join()], planner);
    assert.equal(digest, JSON.parse(read(planner, "report.json")).digest);
  });
}

for (const [file, planner, settings] of [
  [dxf, "fill", { height: 1.2 }],
  [svg, "fill", { height: 1.2 }],
  [cli, "fill", {}],
  [threemf, "fill", {}],
  [png, "clad", { pitch: [0.5, 0.5], image_step: 0.001 }],
  [legacyScan, "clad", {}],
]) {
  test(`${file.name} plans as it does natively`, async () => {
    writeFileSync(join(folder, file.name), file.bytes);
    const inputs = { [planner === "fill" ? "part" : "surface"]: { name: file.name, bytes: read(file.name) } };
    const { files } = await library.plan({ planner, settings }, inputs, { formats: ["csv", "report"] });
    const flags = Object.entries(settings).flatMap(([key, value]) => [`--${key.replace("_", "-")}`, String(value)]);
    assertSameFiles(files, [planner, file.name, ...flags], `${file.name}-plan`);
  });
}

const tube = { planner: "sweep", settings: { section: ["circle:30", "circle:30"], centreline: "line:3" } };

test("a project opens, and a dry run in its cell is the command line's", async () => {
  const stored = { version: 1, ...tube, cell: { machine: "three-axis" } };
  writeFileSync(join(folder, "tube.meltpath"), zip("job.json", JSON.stringify(stored)));
  const { job, inputs } = await library.openProject(read("tube.meltpath"));
  const { files } = await library.plan(job, inputs, { formats: ["csv", "report", "gcode"], dryRun: true });
  assertSameFiles(files, ["run", "tube.meltpath", "--format", "gcode", "--dry-run"], "tube");
});

test("a restart for a Fanuc or a Yaskawa robot is the command line's", async () => {
  for (const [format, machine] of [
    ["ls", "m20ia"],
    ["jbi", "gp25"],
  ]) {
    const stored = { version: 1, ...tube, cell: { machine } };
    writeFileSync(join(folder, "tube.meltpath"), zip("job.json", JSON.stringify(stored)));
    const { job, inputs } = await library.openProject(read("tube.meltpath"));
    const options = { formats: ["csv", "report", format], fromLayer: 2, toLayer: 3, fit: true, allowFaults: true };
    const flags = ["--format", format, "--from-layer", "2", "--to-layer", "3", "--fit", "--allow-faults"];
    assertSameFiles((await library.plan(job, inputs, options)).files, ["run", "tube.meltpath", ...flags], format);
  }
});

test("several operations give the command line's files, also from a project", async () => {
  const [part, top] = [
    stl("base.stl", box([0, 0, 0], [20, 20, 1.2])),
    stl("boss.stl", box([5, 5, 1.2], [15, 15, 2.4])),
  ];
  for (const { name, bytes } of [part, top]) {
    writeFileSync(join(folder, name), bytes);
    meltpath("fill", name, "--layer-height", "0.6", "--out", `${name}-plan`);
  }
  const fill = { planner: "fill", settings: { layer_height: 0.6 } };
  const options = { formats: ["csv", "report", "stl", "krl"], programEach: true };
  const { files } = await library.plan({ operations: [fill, fill] }, { part, "2/part": top }, options);
  const jobs = ["base.stl-plan/job.json", "boss.stl-plan/job.json"];
  assertSameFiles(files, ["run", ...jobs, "--format", "stl,krl", "--program-each"], "both");

  const stored = { version: 2, operations: [tube, { ...fill, enabled: false }] };
  const { job } = await library.openProject(Buffer.from(zip("job.json", JSON.stringify(stored))));
  assert.deepEqual([job.planner, (await library.plan(job)).digest], ["sweep", (await library.plan(tube)).digest]);
});

test("refusals name their cause, and harm no later plan", async () => {
  const { plan, openProject, Refusal } = library;
  const { digest } = await plan(tube);
  const part = (file) => ({ part: { name: file.name, bytes: Buffer.from(file.bytes) } });
  const fill = (settings, file = cli) => plan({ planner: "fill", settings }, part(file));
  await assert.rejects(fill({ spacing: -1 }), Refusal);
  await assert.rejects(fill({ layer_height: Number.NaN }), { setting: "layer_height", message: /NaN/ });
  await assert.rejects(fill({}, dxf), { setting: "height" });
  await assert.rejects(fill({}, { ...png, bytes: png.bytes.subarray(0, 99) }), /dome\.png: .*cut off/);
  await assert.rejects(plan({ planner: "fill" }), /needs a file as its part/);
  await assert.rejects(plan(tube, {}, { formats: ["step"] }), /no format named "step"/);
  await assert.rejects(plan(tube, {}, { dry_run: true }), { name: "TypeError", message: /dry_run/ });
  await assert.rejects(plan({ planner: "fill" }, { part: "part.stl" }), TypeError);
  await assert.rejects(openProject(Buffer.from("PK")), /cut off/);
  const onProgress = () => assert.fail("enough");
  await assert.rejects(plan(tube, {}, { onProgress }), /enough/);
  assert.equal((await plan(tube)).digest, digest);
});

test("the types accept sound use and every format, and reject mistakes", async () => {
  copyFileSync(new URL("usage.ts", import.meta.url), join(folder, "usage.ts"));
  const { message } = await library.plan(tube, {}, { formats: ["?"] }).catch((refusal) => refusal);
  const formats = message.match(/There are (.*)\./)[1].split(", ");
  appendFileSync(join(folder, "usage.ts"), `export const all: Format[] = ${JSON.stringify(formats)};\n`);
  const tsc = [process.execPath, join(root, "node_modules", "typescript", "bin", "tsc")];
  assert.equal(shell([...tsc, "--strict", "--noEmit", "--module", "nodenext", "--lib", "es2023", "usage.ts"]), "");
});

test("it has a small surface, the schema and its licences, and sets no globals", () => {
  assert.deepEqual(Object.keys(library), ["Refusal", "openProject", "plan", "sample"]);
  assert.deepEqual(
    Object.keys(globalThis).filter((name) => /meltpath/i.test(name)),
    [],
  );
  const shipped = (name) => read("node_modules", "meltpath", name).toString();
  assert.equal(shipped("job.schema.json"), readFileSync(join(root, "crate", "job.schema.json"), "utf8"));
  assert.match(shipped("LICENSE-MIT"), /Permission is hereby granted/);
  assert.match(shipped("LICENSES-rust.md"), /\| nalgebra /);
  assert.equal(meltpath("--version").trim(), `meltpath ${JSON.parse(shipped("package.json")).version}`);
});
