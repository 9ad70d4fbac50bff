// Plans laser metal deposition paths. Lengths are mm, speeds mm/s, power W and angles degrees.

import type { Report as Written } from "../generated/meltpath_planner.js";
import { withPlanner } from "./host.js";
import type { File, Inputs, Job, Options, Plan, Planner, Project, Report, Sequence } from "./types.js";

export { Refusal } from "./refusal.js";
export type {
  File,
  Format,
  Inputs,
  Job,
  Operation,
  Options,
  Plan,
  Planner,
  Project,
  Report,
  Sequence,
} from "./types.js";

function asProject({ json, files }: { json: string; files: Inputs }) {
  const job = JSON.parse(json);
  return { job: { ...job, planner: job.operations[0].planner }, inputs: files };
}

/** JSON would turn NaN into null, which for some settings asks for the default. As text it is refused. */
const keepNaN = (_: string, value: unknown): unknown =>
  typeof value === "number" && !Number.isFinite(value) ? String(value) : value;

function expect(holds: boolean, message: string): void {
  if (!holds) throw new TypeError(message);
}

/**
 * Plans a job on its files, or rejects with a `Refusal`. It runs on the calling thread.
 *
 * @example
 * const part = { name: "part.stl", bytes: await readFile("part.stl") };
 * const { report, files } = await plan({ planner: "fill", settings: { spacing: 2 } }, { part }, { formats: ["krl"] });
 */
export async function plan(job: Job | Sequence, inputs: Inputs = {}, options: Options = {}): Promise<Plan> {
  const { formats = [], dryRun = false, allowFaults = false, programEach = false, fit = false, ...rest } = options;
  const { fromLayer, toLayer, onProgress, ...others } = rest;
  // A misspelt `dryRun` must not give a program that fires.
  expect(Object.keys(others).length === 0, `There is no option named ${Object.keys(others).join(" or ")}.`);
  const switches = { dry_run: dryRun, allow_faults: allowFaults, each_operation: programEach, fit };
  const areSwitches = Object.values(switches).every((each) => typeof each === "boolean");
  expect(areSwitches, "dryRun, allowFaults, programEach and fit are true or false.");
  const isLayer = (layer?: number) => layer === undefined || (Number.isInteger(layer) && layer >= 0 && layer < 2 ** 32);
  expect(isLayer(fromLayer) && isLayer(toLayer), "fromLayer and toLayer are whole numbers, from 0.");
  expect(Array.isArray(formats), 'The formats must be a list, such as ["csv"].');
  expect(typeof job === "object" && job !== null, 'The job must be an object, such as { planner: "fill" }.');
  for (const [role, file] of Object.entries(inputs)) {
    const isFile = typeof file?.name === "string" && file.bytes instanceof Uint8Array;
    expect(isFile, `The input "${role}" must be { name, bytes }, with a Uint8Array or a Buffer as its bytes.`);
  }
  const text = JSON.stringify({ ...job, version: job.version ?? 2 }, keepNaN);
  const { json, files }: { json: string; files: File[] } = await withPlanner(
    (rust) =>
      rust.package_plan(text, inputs, formats.map(String), { ...switches, from_layer: fromLayer, to_layer: toLayer }),
    onProgress,
  );
  // This holds the core to the type that is promised.
  const report: Report = JSON.parse(json) as Written;
  return { digest: report.digest, report, files };
}

/** A job and its files that show a planner at work. */
export async function sample<Name extends Planner>(planner: Name): Promise<Project<Name>> {
  return asProject(await withPlanner((rust) => rust.package_sample(String(planner))));
}

/** Unpacks a `.meltpath` project, as the page saves them. */
export async function openProject(bytes: Uint8Array): Promise<Project> {
  expect(bytes instanceof Uint8Array, "A project's bytes must be a Uint8Array or a Buffer.");
  return asProject(await withPlanner((rust) => rust.package_project(bytes)));
}
