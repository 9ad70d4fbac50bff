// Adds, moves, switches and removes the job's operations.

import type { Client } from "../core/client";
import { catalogue, checkSettings } from "../core/module";
import type { Operation, Place, SourceFile } from "../core/types";
import { say } from "../language";
import { form, group, job, operation, operationAt, replaceJob, selected } from "./job";
import { moduleOf } from "./modules";
import { choice, copyOf, left, open, sourceFile } from "./opening";
import { defaultImport, read, readings } from "./planning";
import { firstFile, following, SUITED, withFile, withFileByKind } from "./roles";
import { TASKS, type Task } from "./tasks";

/** Makes these the job's operations, with `inForm` selected if it is among them. */
function arrange(operations: Operation[], inForm: Operation | undefined): void {
  const most = catalogue.mostOperations;
  if (operations.length > most) throw new Error(say("A job may have up to {most} operations.", { most }));
  // Those jobs may be earlier states of this project, and a file dropped on a sample would replace all of it.
  left.clear();
  const own = operations.map((each) => (each.sample ? { ...each, sample: undefined } : each));
  const index = inForm ? operations.indexOf(inForm) : -1;
  choice.isTheUsers = true;
  replaceJob({ ...job.value, operations: own }, index < 0 ? selected.value : index);
}

export const appendOperations = (added: Operation[]): void => arrange([...job.value.operations, ...added], added[0]);

export const lastOperation = (): Operation => operationAt(job.value, job.value.operations.length - 1);

const isBuiltFirst = (of: Operation): boolean => job.value.operations.find(({ enabled }) => enabled) === of;

/** `added` with the last part that was built as its file, where that part now stands. */
function onEarlierPart(added: Operation): Operation {
  const earlier = job.value.operations.findLast(({ enabled, planner }) => enabled && moduleOf(planner).standsOnPlate);
  const file = earlier && firstFile(earlier);
  const bounds = readings.value[file?.number ?? -1]?.drawing?.details?.bounds as [Place, Place] | undefined;
  if (!earlier || !bounds || file?.kind !== "mesh") return added;
  const placed = group(earlier, "Import");
  const [x, y, z] = (placed.origin ?? [0, 0, 0]) as Place;
  if (isBuiltFirst(earlier) && bounds[0][2] !== 0) placed.origin = [x, y, z - bounds[0][2]];
  const filled = withFileByKind(added, copyOf(file));
  const known = Object.entries(placed).filter(([key]) => key in filled.settings);
  return { ...filled, settings: checkSettings(added.planner, { ...filled.settings, ...Object.fromEntries(known) }) };
}

export function addOperation(task: Task): void {
  const { planner } = TASKS[task];
  const added = { ...following(lastOperation(), planner), adds: task === "add" };
  appendOperations([moduleOf(planner).takesEarlierPart ? onEarlierPart(added) : added]);
}

export function moveOperation(from: number, to: number): void {
  const { operations } = job.value;
  if (!operations[to]) return;
  arrange(operations.toSpliced(from, 1).toSpliced(to, 0, operationAt(job.value, from)), operation.value);
}

export function switchOperation(index: number, enabled: boolean): void {
  arrange(job.value.operations.with(index, { ...operationAt(job.value, index), enabled }), operation.value);
}

export function removeOperation(index: number): void {
  const { operations } = job.value;
  if (operations.length > 1) arrange(operations.toSpliced(index, 1), operation.value);
}

/** A file that is new to the page, read with the default import settings. */
export async function examine(worker: Client, file: SourceFile): Promise<void> {
  await read(worker, file, defaultImport());
  const refusal = readings.value[file.number]?.refusal;
  // A file that a setting would make readable must join the job, for that setting to apply to it.
  if (refusal && !refusal.setting) throw refusal;
  if (!refusal) file.guess = await worker.ask("guess", file);
}

/** How many bodies the form's first file seems to have. Cavities are among them. */
export function bodyCount(): number {
  const bodies = readings.value[firstFile(operation.value)?.number ?? -1]?.drawing?.details?.bodies;
  return typeof bodies === "number" ? bodies : 1;
}

/** Puts an operation for each body of its file in the place of the one in the form. */
export function splitBodies(): Promise<void> {
  const [whole, role = ""] = [operation.value, form.value.inputs[0]?.key];
  const [file, isFirst] = [firstFile(whole), isBuiltFirst(whole)];
  const forSolids = moduleOf(whole.planner).standsOnPlate ? whole.planner : SUITED.solid;
  return open(async (worker) => {
    const parts: Operation[] = [];
    for (const { name, bytes } of file ? await worker.ask("split", file, group(whole, "Import"), isFirst) : []) {
      const body = sourceFile(name, new Blob([bytes]), "");
      body.sha256 = await worker.ask("sha256", body);
      await examine(worker, body);
      const planner = body.guess === "tube" || body.guess === "surface" ? SUITED[body.guess] : forSolids;
      const part =
        planner === whole.planner ? withFile(whole, role, body) : withFileByKind(following(whole, planner), body);
      parts.push({ ...part, enabled: whole.enabled });
    }
    const index = job.value.operations.findIndex(({ id }) => id === whole.id);
    if (index >= 0 && parts.length > 0) arrange(job.value.operations.toSpliced(index, 1, ...parts), parts[0]);
  });
}
