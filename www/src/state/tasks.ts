// The five jobs that the page offers. They are tasks here, as a `Job` is the whole of a user's work.
//
// The first screen lists them before any wasm has arrived, so this imports only types.

import type { Operation } from "../core/types";

/** Each with the planner that it starts in, which is also the name of its sample. */
export const TASKS = {
  build: { title: "Build a part", planner: "fill", summary: "A solid, a frame or a duct, up from the plate" },
  add: { title: "Add to a part", planner: "grow", summary: "Blades, ribs or a boss on a part that is there" },
  repair: { title: "Repair", planner: "repair", summary: "Restore a worn part from its scan" },
  coat: { title: "Coat", planner: "clad", summary: "Clad a scanned or modelled surface" },
  level: { title: "Level a build", planner: "compensate", summary: "Even out the scanned top of a build" },
};

export type Task = keyof typeof TASKS;
export const TASK_NAMES = Object.keys(TASKS) as Task[];

/** The planners that build a part. */
export const METHODS = ["fill", "islands", "sweep", "grow"];

const hasBase = ({ files, wanted, settings }: Operation): boolean =>
  Boolean(files.on ?? wanted.on ?? settings.base_body);

/** Grow serves two tasks: with a base it adds to a part, and with none it builds one. */
export function taskOf(operation: Operation): Task {
  if (operation.planner === "grow") return operation.adds || hasBase(operation) ? "add" : "build";
  return TASK_NAMES.find((name) => TASKS[name].planner === operation.planner) ?? "build";
}
