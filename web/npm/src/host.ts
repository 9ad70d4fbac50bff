// Runs the wasm module, and gives it what it calls.

import { readFileSync } from "node:fs";
import * as planner from "../generated/meltpath_planner.js";
import { Refusal } from "./refusal.js";
import { stopCause } from "./stop.js";
import type { OnProgress } from "./types.js";

let isStarted = false;
let listener: OnProgress | undefined;
let panic: string | undefined;

/** Each call has an instance of its own, so that memory is given back and a trap harms no later call. */
function once<Answer>(call: (rust: typeof planner) => Answer): Answer {
  if (!isStarted) {
    planner.initSync({ module: readFileSync(new URL("../generated/meltpath_planner_bg.wasm", import.meta.url)) });
    isStarted = true;
  }
  try {
    return call(planner);
  } finally {
    planner.__wbg_reset_state();
  }
}

export const meltpathHost = {
  progress: (stage: string, share: number): void => listener?.(stage, share),
  panicked(message: string): void {
    panic = message;
  },
};

function failure(thrown: unknown): unknown {
  if (thrown instanceof Error) {
    const told = {
      fault: `The planner stopped on a fault in Meltpath (${panic ?? thrown.message}).`,
      memory: "The planner ran out of memory. Use a smaller file, coarser settings or the command line.",
    };
    const cause = stopCause(thrown, panic);
    return cause ? new Error(told[cause], { cause: thrown }) : thrown;
  }
  const { message, setting, place } = thrown as planner.Refusal;
  return Object.assign(new Refusal(message.english), { setting, place });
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
    return once(call);
  } catch (thrown) {
    throw stopped ? stopped.by : failure(thrown);
  } finally {
    listener = undefined;
  }
}
