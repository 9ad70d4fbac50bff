// Undo and redo, of the job, its files and the cell.

import { batch, computed, effect, signal, untracked } from "@preact/signals";
import type { Job, Settings } from "../core/types";
import { cell, cellDrafts } from "./cell";
import { drafts, haveSameFiles, job, replaceJob, selected } from "./job";

interface Step {
  job: Job;
  /** The operation in the form, so that a change is taken back in sight. */
  selected: number;
  cell: Settings | undefined;
}

const MOST_STEPS = 200;
/** Keys typed into one field within this many ms of each other are one step. */
const TYPING_PAUSE = 1500;

const now = (): Step => ({ job: job.value, selected: selected.value, cell: cell.value });

const [past, future] = [signal<Step[]>([]), signal<Step[]>([])];
let present = now();
let typing: { field: Element; time: number } | undefined;

const isRefused = computed(() => Object.values({ ...drafts.value, ...cellDrafts.value }).some((each) => each.refusal));

export const canUndo = computed(() => past.value.length > 0 || isRefused.value);
export const canRedo = computed(() => future.value.length > 0);

function goTo(step: Step): void {
  [present, typing] = [step, undefined];
  replaceJob(step.job, step.selected);
  [cell.value, cellDrafts.value] = [step.cell, {}];
}

function move(from: typeof past, to: typeof past): void {
  const step = from.value.at(-1);
  if (!step) return;
  batch(() => {
    [from.value, to.value] = [from.value.slice(0, -1), [...to.value, present]];
    goTo(step);
  });
}

/** A value that was refused never reached the job, so it is the first thing to be taken back. */
export const undo = (): void => (isRefused.value ? batch(() => goTo(present)) : move(past, future));
export const redo = (): void => move(future, past);

/** Makes what is shown the first step, so that undo cannot lead to the blank page before a reload or a link. */
export function forgetHistory(): void {
  [past.value, future.value] = [[], []];
}

/** Changes the job within the present step, for a change that is not the user's. */
export function amendJob(next: Job): void {
  present = { ...present, job: next };
  replaceJob(next);
}

function record(step: Step): void {
  if (step.job === present.job && step.cell === present.cell) {
    if (step.selected !== present.selected) [present, typing] = [step, undefined];
    return;
  }
  const field = document.activeElement?.closest('.field [type="text"], .field textarea') ?? undefined;
  const inField = haveSameFiles(step.job, present.job) ? field : undefined;
  const goesOn = inField && inField === typing?.field && performance.now() - typing.time < TYPING_PAUSE;
  if (!goesOn) past.value = [...past.value, present].slice(-MOST_STEPS);
  [present, future.value] = [step, []];
  typing = inField && { field: inField, time: performance.now() };
}

function onKey(event: KeyboardEvent): void {
  const key = event.key.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || (key !== "z" && key !== "y")) return;
  // A dialog's fields are no part of the job, and keep the browser's own undo.
  if (document.querySelector("dialog[open]")) return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) redo();
  else undo();
}

export function recordHistory(): void {
  effect(() => {
    const step = now();
    untracked(() => record(step));
  });
  addEventListener("keydown", onKey);
}
