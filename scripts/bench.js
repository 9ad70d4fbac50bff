// `npm run bench -- [--no-build] [--runs N] [SECTION...]`: times the command line, the peers, the wasm and the page.
// It prints the tables of docs/speed.md, and fails if a digest differs between them.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { displayed, dropped, heated, inWasm, replanned } from "./bench/browser.js";
import { CHANGES, contest, LARGE, LONG_HEAT, LONG_PATH, READERS, TENFOLD } from "./bench/cases.js";
import { curaEngine, prusaSlicer, timed } from "./bench/native.js";
import { buildWasm, vite } from "./page.js";
import { executable, fail, run, target } from "./tools.js";

const options = { "no-build": { type: "boolean" }, runs: { type: "string", default: "3" } };
const { values, positionals } = parseArgs({ allowPositionals: true, options });
const runs = Number(values.runs);
const meltpath = join(target, "release", executable("meltpath"));
const folder = mkdtempSync(join(tmpdir(), "meltpath-"));

const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
const time = ({ seconds }) => `${seconds.toFixed(seconds < 10 ? 2 : 1)} s`;
const memory = ({ megabytes }) => `${Math.round(megabytes)} MB`;
const cost = (measured) => `${time(measured)}, ${memory(measured)}`;
const ratio = (one, other, key = "seconds") => `${(one[key] / other[key]).toFixed(1)}×`;

function table(...columns) {
  console.log();
  row(...columns);
  row(...columns.map(() => "---"));
}

/** Writes a case's files, and runs it natively on all threads. */
function prepared({ words, files }, times = runs) {
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes());
  const plans = !words.startsWith("inspect");
  const command = [meltpath, ...words.trim().split(" "), "--json", ...(plans ? ["--out", "."] : [])];
  const native = timed(command, folder, times);
  const paths = Object.keys(files).map((name) => join(folder, name));
  const same = (measured) => {
    assert.equal(measured.digest, JSON.parse(native.stdout).digest, `The digests differ for: ${words}`);
    return measured;
  };
  return {
    native,
    withJob: [join(folder, "job.json"), ...paths],
    same,
    oneThread: () => timed(command, folder, times, { RAYON_NUM_THREADS: "1" }),
    wasm: async () => same(await inWasm(plans && readFileSync(join(folder, "job.json"), "utf8"), paths, times)),
  };
}

const SECTIONS = {
  async peers() {
    table(
      "Part",
      "Meltpath",
      "Peer",
      "Peer's time",
      "Speed-up",
      "One thread",
      "Warm wasm",
      "Warm / one thread",
      "Page",
    );
    const peers = [
      ["CuraEngine", curaEngine()],
      ["PrusaSlicer concentric", prusaSlicer()],
    ];
    for (const [index, each] of contest(process.env.MELTPATH_CORPUS).entries()) {
      const [{ native, oneThread, wasm, withJob, same }, [name, command]] = [prepared(each), peers[index]];
      const peer = command && timed(command, folder, runs);
      const [one, alone, page] = [oneThread(), await wasm(), same(await dropped(withJob))];
      const against = peer ? [time(peer), ratio(peer, native)] : ["not installed", ""];
      row(each.name, time(native), name, ...against, time(one), time(alone.warm), ratio(alone.warm, one), time(page));
    }
  },
  async scaling() {
    table("Job", "Native", "One thread", "Cold wasm", "Warm wasm", "Warm / one thread", "Growth in time, memory");
    for (const pair of TENFOLD) {
      let before;
      for (const each of pair) {
        const { native, oneThread, wasm } = prepared(each);
        const [one, alone] = [oneThread(), await wasm()];
        const growth = before ? `${ratio(one, before)}, ${ratio(one, before, "megabytes")}` : "";
        row(each.name, time(native), cost(one), cost(alone), time(alone.warm), ratio(alone.warm, one), growth);
        before = one;
      }
    }
  },
  async readers() {
    table("File", "Native", "Wasm, with what is drawn");
    for (const each of READERS) {
      const { native, wasm } = prepared(each);
      row(each.name, cost(native), cost(await wasm()));
    }
  },
  async samples() {
    table("Sample", "New power", "New speed", "New bead spacing or layer height", "Longest task");
    for (const [planner, changes] of Object.entries(CHANGES)) {
      const { seconds, longest } = await replanned(planner, changes);
      row(planner, ...seconds.map((each) => time({ seconds: each })), longest ? `${longest} ms` : "under 50 ms");
    }
  },
  async heat() {
    table("Sample", "Native, path alone", "With heat", "Page, from the path to its heat");
    for (const planner of [...Object.keys(CHANGES), "grow", "repair"]) {
      timed([meltpath, "sample", planner, "--out", planner], folder, 1);
      const job = JSON.parse(readFileSync(join(folder, planner, "job.json"), "utf8"));
      const native = (heat) => {
        for (const { settings } of [job, ...(job.operations ?? [])]) Object.assign(settings ?? {}, { heat });
        writeFileSync(join(folder, planner, "job.json"), JSON.stringify({ ...job, checksum: undefined }));
        return time(timed([meltpath, "run", join(planner, "job.json"), "--out", "."], folder, runs));
      };
      row(planner, native(false), native(true), time(await heated(planner)));
    }
    table("Job", "Native", "Wasm");
    for (const each of LONG_HEAT) {
      const { native, wasm } = prepared(each, 1);
      const alone = await wasm();
      assert.deepEqual(alone.interpass, JSON.parse(native.stdout).interpass, "The temperatures differ.");
      row(each.name, cost(native), cost(alone));
    }
  },
  async large() {
    table("Job", "Native", "Page", "Longest task");
    for (const each of LARGE) {
      const { native, withJob, same } = prepared(each, 1);
      const page = same(await dropped(withJob));
      row(each.name, cost(native), cost(page), page.longest ? `${page.longest} ms` : "under 50 ms");
    }
  },
  async display() {
    table(
      "Moves",
      "Page's memory",
      "Uploaded to draw",
      "Uploaded by the layer slider",
      "Longest task",
      "That of the samples",
    );
    const { withJob } = prepared(LONG_PATH, 1);
    const csv = readFileSync(join(folder, "toolpath.csv"));
    const moves = csv.reduce((count, byte) => count + Number(byte === 10), -1);
    const shown = await displayed(Object.keys(CHANGES), withJob);
    row(
      moves.toLocaleString("en"),
      memory(shown),
      memory({ megabytes: shown.drawing / 2 ** 20 }),
      `${shown.slider} bytes`,
      `${shown.ofPath} ms`,
      `${shown.ofSamples} ms`,
    );
  },
};

if (!positionals.every((name) => name in SECTIONS)) fail(`The sections are ${Object.keys(SECTIONS).join(", ")}.`);
if (!values["no-build"]) {
  run("cargo", ["build", "--release"]);
  buildWasm({ release: true });
  vite(["build", "--outDir", "dist-test", "--logLevel", "error"]);
}
console.log(`${cpus().length} cores of ${cpus()[0].model}; medians of ${runs} runs`);
try {
  for (const name of positionals.length > 0 ? positionals : Object.keys(SECTIONS)) await SECTIONS[name]();
} finally {
  rmSync(folder, { recursive: true });
}
