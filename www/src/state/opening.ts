// Makes a sample or a stored job the one in hand, and keeps what was left in each planner.

import { batch } from "@preact/signals";
import type { Client } from "../core/client";
import { byKey, filesIn } from "../core/operations";
import { asRefusal } from "../core/refusal";
import type { Job, Operation, Origin, Settings, SourceFile, StoredJob, StoredOperation } from "../core/types";
import { storedFile } from "../store/projects";
import { replaceCell } from "./cell";
import {
  hasSeveral,
  job,
  newId,
  newJob,
  newOperation,
  newProject,
  operation,
  operationAt,
  replaceJob,
  selected,
  withOperation,
  without,
} from "./job";
import { mishap, openings } from "./planning";
import { storedProcess, withProcess } from "./process";
import { carry, following, withFile } from "./roles";
import { restoreView } from "./saved-view";
import { TASKS } from "./tasks";
import { alone } from "./view";
import { enqueue } from "./workers";

let filesMade = 0;
/** Whether the user picked the task, rather than a dropped file. */
export const choice = { isTheUsers: false };
/** Each planner's job of one operation, as the user left it. */
export const left = new Map<string, Job>();

export function sourceFile(name: string, blob: Blob, sha256: string): SourceFile {
  return { number: filesMade++, name, blob, sha256 };
}

/** A STEP file joins the job as the mesh that is made from it, but people know it by its own name. */
export const nameAsDropped = (name: string): string => name.replace(/(\.ste?p)\.ply$/i, "$1");

/** The same file for another operation, which reads it under its own import settings. */
export const copyOf = (file: SourceFile): SourceFile => ({ ...file, number: filesMade++ });

/** Runs work that may replace the job. Planning waits for it, and what it throws is shown. */
export async function open(work: (worker: Client) => Promise<void>): Promise<void> {
  batch(() => {
    openings.value += 1;
    mishap.value = undefined;
  });
  await enqueue((worker) =>
    work(worker).catch((thrown) => {
      mishap.value = asRefusal(thrown);
    }),
  );
  openings.value -= 1;
}

function leave(): void {
  if (!hasSeveral.value) left.set(operation.value.planner, job.value);
}

/** The job with another planner in the form. */
export function switchedTo(planner: string): Job {
  const from = operation.value;
  if (planner === from.planner) return job.value;
  if (hasSeveral.value) {
    const next = carry(from, { ...following(from, planner), enabled: from.enabled });
    return withOperation(job.value, selected.value, next);
  }
  leave();
  const target = left.get(planner) ?? newJob(planner);
  return withOperation(target, 0, carry(from, operationAt(target, 0)));
}

/** Goes back to the first screen. The cell and the user's process stay. */
export function startAfresh(): void {
  left.clear();
  choice.isTheUsers = false;
  replaceJob({ project: newProject(), operations: [following(operation.value, "fill")] });
}

export function removeFile(role: string): void {
  replaceJob(withOperation(job.value, selected.value, withFile(operation.value, role, undefined)));
}

/** A stored job's operations. Their files are its own, or else those with their hashes in hand or in the store. */
export async function operationsOf(stored: StoredJob): Promise<Operation[]> {
  const named = Object.entries(byKey(stored.operations, ({ references }) => references));
  const blobs = new Map(Object.values(filesIn(job.value)).map(({ sha256, blob }) => [sha256, blob]));
  for (const [key, { sha256 }] of named) {
    const enclosed = stored.files[key];
    const blob = blobs.get(sha256) ?? (enclosed ? new Blob([enclosed.bytes]) : await storedFile(sha256));
    if (blob) blobs.set(sha256, blob);
  }
  return stored.operations.map(({ planner, enabled, settings, references }) => {
    const files: Operation["files"] = {};
    for (const [role, { name, sha256 }] of Object.entries(references)) {
      const blob = blobs.get(sha256);
      if (blob) files[role] = sourceFile(name, blob, sha256);
    }
    const wanted = without(references, ...Object.keys(files));
    const given = storedProcess(planner, settings);
    return { id: newId(), planner, enabled, settings, given, files, wanted, isPinned: true };
  });
}

/** All that decides an operation's path besides its files, as one record. */
export const choicesOf = ({ planner, enabled, settings }: Operation | StoredOperation): Settings => ({
  ...settings,
  planner,
  enabled,
});

/** What a job that came from elsewhere is to be held against. */
export function originOf({ operations, sender }: StoredJob): Origin {
  const [settings = {}, ...later] = operations.map(choicesOf);
  const references = byKey(operations, (each) => each.references);
  return { references, settings, later, release: sender?.release, digest: sender?.digest ?? undefined };
}

interface Adoption {
  /** To go on with a saved project, whose cell, or lack of one, comes with it. */
  project?: string;
  name?: string;
  sample?: boolean;
  origin?: Origin;
  view?: unknown;
  /** For each operation, the process that the user gave, if that is not all that it holds. */
  given?: Settings[];
}

export async function adopt(stored: StoredJob, { project, view, sample, given, ...rest }: Adoption): Promise<void> {
  const operations = (await operationsOf(stored)).map((each, index) => ({
    ...each,
    sample,
    // That sample stands for building any part.
    isPinned: !(sample && each.planner === TASKS.build.planner),
    given: given?.[index] ?? each.given,
  }));
  choice.isTheUsers = true;
  // A stored job brings a process of its own, which must not follow into the work that was in hand before.
  if (sample && !project) leave();
  else left.clear();
  batch(() => {
    if (stored.cell || project) replaceCell(stored.cell ?? undefined);
    replaceJob({ project: project ?? newProject(), operations, ...rest }, 0);
    alone.value = false;
  });
  if (view) restoreView(view);
}

/** Unless the user's process `applies`, the sample is as it was made, and holds that process for their next file. */
export function openSample(planner: string, applies = false): Promise<void> {
  return open(async (worker) => {
    const stored: StoredJob = await worker.ask("openSample", planner);
    const { given } = operation.value;
    const own = (each: StoredOperation): StoredOperation => ({
      ...each,
      settings: withProcess({ ...newOperation(planner), settings: each.settings }, given).settings,
    });
    const operations = applies ? stored.operations.map(own) : stored.operations;
    await adopt({ ...stored, operations }, { sample: true, given: [given] });
  });
}
