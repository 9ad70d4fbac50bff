// Changes the task, or the method by which a part is built.

import { batch } from "@preact/signals";
import type { Job, Operation } from "../core/types";
import { isBlank, job, operation, operationAt, replaceJob, selected, withOperation } from "./job";
import { choice, open, openSample, switchedTo } from "./opening";
import { mishap } from "./planning";
import { isScan, methodFor, ownFiles, withFile } from "./roles";
import { METHODS, TASKS, type Task, taskOf } from "./tasks";
import { beginTrial } from "./trial";

type Marks = Pick<Operation, "adds" | "isPinned" | "reason">;

/** The job with this planner in the form, marked with how it was come to. */
export function markedJob(planner: string, { adds, isPinned, reason }: Marks): Job {
  const target = switchedTo(planner);
  let own: Operation = { ...operationAt(target, selected.value), adds, isPinned, reason };
  if (planner === "grow" && !adds) {
    own = { ...withFile(own, "on", undefined), settings: { ...own.settings, base_body: null } };
  }
  return withOperation(target, selected.value, own);
}

function change(planner: string, marks: Marks): void {
  const from = operation.value;
  choice.isTheUsers = true;
  batch(() => {
    replaceJob(markedJob(planner, marks));
    mishap.value = undefined;
    if (from.sample && planner !== from.planner && isBlank(operation.value)) openSample(planner, true);
  });
}

/** A method that the user names stays, whatever file comes next. */
export function choosePlanner(planner: string): void {
  change(planner, { isPinned: METHODS.includes(planner) });
}

const ownPart = () => ownFiles(operation.value).find((file) => !isScan(file));

export function letFileChoose(): void {
  const part = ownPart();
  if (!part?.kind) {
    change(TASKS.build.planner, {});
    return;
  }
  open(async (worker) => {
    // A stored job's file has not been looked at yet.
    part.guess ??= await worker.ask("guess", part);
    if (part !== ownPart()) return;
    change(methodFor(part), { reason: part.guess });
    beginTrial(job.value);
  });
}

/** The method that the user had named when they last left "Build a part". */
let lastPinned: string | undefined;

export function chooseTask(task: Task): void {
  const from = operation.value;
  choice.isTheUsers = true;
  if (task === taskOf(from)) return;
  if (taskOf(from) === "build") lastPinned = from.isPinned && !from.sample ? from.planner : undefined;
  if (task !== "build") change(TASKS[task].planner, { adds: task === "add" });
  else if (lastPinned && job.value.operations.length === 1) choosePlanner(lastPinned);
  else letFileChoose();
}
