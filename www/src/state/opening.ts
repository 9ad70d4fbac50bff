// Makes a sample or a stored job the one in hand, and changes from one planner to another.

import { batch } from "@preact/signals";
import type { Client } from "../core/client";
import { asRefusal } from "../core/refusal";
import type { Job, Origin, SourceFile, StoredJob } from "../core/types";
import { storedFile } from "../store/projects";
import { replaceCell } from "./cell";
import { job, lacksInput, newJob, newProject, replaceJob, wanted, without } from "./job";
import { mishap, openings } from "./planning";
import { restoreView } from "./saved-view";
import { carry, seat } from "./seating";
import { enqueue } from "./workers";

let filesMade = 0;
/** Whether the user picked the planner, rather than a dropped file. */
export const choice = { isTheUsers: false };
/** Each planner's job as the user left it. */
const left = new Map<string, Job>();

export function sourceFile(name: string, blob: Blob, sha256: string): SourceFile {
  return { number: filesMade++, name, blob, sha256 };
}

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

export function switchedTo(planner: string): Job {
  const from = job.value;
  if (planner === from.planner) return from;
  left.set(from.planner, from);
  return carry(from, left.get(planner) ?? newJob(planner));
}

export function choosePlanner(planner: string): void {
  choice.isTheUsers = true;
  if (planner === job.value.planner) return;
  const browsing = job.value.sample;
  const next = switchedTo(planner);
  const awaited = without(next.origin?.references ?? {}, ...Object.keys(next.files));
  const isBlank = lacksInput(next) && Object.keys({ ...next.files, ...awaited }).length === 0;
  batch(() => {
    replaceJob(next, lacksInput(next) ? awaited : {});
    mishap.value = undefined;
    if (browsing && isBlank) openSample(planner);
  });
}

/** Goes back to the first screen. The cell stays. */
export function startAfresh(): void {
  left.clear();
  choice.isTheUsers = false;
  replaceJob(newJob("fill"));
}

export function removeFile(role: string): void {
  replaceJob(seat(job.value, role, undefined), without(wanted.value, role));
}

/** The files that a stored job names: its own, or else those with their hashes in hand or in the store. */
export async function filesOf({ references, files: enclosed }: StoredJob): Promise<Job["files"]> {
  const files: Job["files"] = {};
  for (const [role, { name, sha256 }] of Object.entries(references)) {
    const held = Object.values(job.value.files).find((file) => file.sha256 === sha256);
    const blob = enclosed[role] ? new Blob([enclosed[role].bytes]) : (held?.blob ?? (await storedFile(sha256)));
    if (blob) files[role] = sourceFile(name, blob, sha256);
  }
  return files;
}

/** What a job that came from elsewhere is to be held against. */
export function originOf({ references, settings, sender }: StoredJob): Origin {
  return { references, settings, release: sender?.release, digest: sender?.digest ?? undefined };
}

interface Adoption {
  /** To go on with a saved project, whose cell, or lack of one, comes with it. */
  project?: string;
  name?: string;
  sample?: boolean;
  origin?: Origin;
  view?: unknown;
}

export async function adopt(stored: StoredJob, { project, view, ...rest }: Adoption): Promise<void> {
  const { planner, settings, references } = stored;
  const files = await filesOf(stored);
  choice.isTheUsers = true;
  left.set(job.value.planner, job.value);
  batch(() => {
    if (stored.cell || project) replaceCell(stored.cell ?? undefined);
    const missing = without(references, ...Object.keys(files));
    replaceJob({ project: project ?? newProject(), planner, settings, files, ...rest }, missing);
  });
  if (view) restoreView(view);
}

export function openSample(planner: string): Promise<void> {
  return open(async (worker) => adopt(await worker.ask("openSample", planner), { sample: true }));
}
