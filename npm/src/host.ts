// Runs the two wasm modules, and gives them what they call.

import { readFileSync } from "node:fs";
import * as extras from "../generated/meltpath_extras.js";
import * as planner from "../generated/meltpath_planner.js";
import { Refusal } from "./refusal.js";
import type { OnProgress } from "./types.js";

const started = new Set<string>();
let listener: OnProgress | undefined;
let panic: string | undefined;

/** Each call has an instance of its own, so that memory is given back and a trap harms no later call. */
function once<Answer>(module: typeof extras | typeof planner, name: string, call: () => Answer): Answer {
  if (!started.has(name)) {
    module.initSync({ module: readFileSync(new URL(`../generated/${name}_bg.wasm`, import.meta.url)) });
    started.add(name);
  }
  try {
    return call();
  } finally {
    module.__wbg_reset_state();
  }
}

export const meltpathHost = {
  progress: (stage: string, share: number): void => listener?.(stage, share),
  panicked(message: string): void {
    panic = message;
  },
};

export const meltpathExtras = (task: Uint8Array): Uint8Array =>
  once(extras, "meltpath_extras", () => extras.serve(task));

function failure(thrown: unknown): unknown {
  if (thrown instanceof WebAssembly.RuntimeError) {
    // Only a failed allocation traps with no panic.
    const memory = "The planner ran out of memory. Use a smaller file, coarser settings or the command line.";
    return new Error(panic ? `The planner stopped on a fault in Meltpath (${panic}).` : memory, { cause: thrown });
  }
  if (thrown instanceof Error) return thrown;
  const { message, setting, place } = thrown as Partial<Refusal>;
  return Object.assign(new Refusal(message), { setting: setting ?? undefined, place: place ?? undefined });
}

export async function withPlanner<Answer>(
  call: (rust: typeof planner) => Answer,
  onProgress?: OnProgress,
): Promise<Answer> {
  // A call made from within `onProgress` must wait until the instance is free.
  await undefined;
  let stopped: { by: unknown } | undefined;
  panic = undefined;
  listener = (stage, share) => {
    try {
      onProgress?.(stage, share);
    } catch (by) {
      stopped = { by };
      throw by;
    }
  };
  try {
    return once(planner, "meltpath_planner", () => call(planner));
  } catch (thrown) {
    throw stopped ? stopped.by : failure(thrown);
  } finally {
    listener = undefined;
  }
}
