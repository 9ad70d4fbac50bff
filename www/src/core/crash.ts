// What the user is told when the wasm has stopped.

import { stopCause } from "../../../web/npm/src/stop";
import { message } from "../language/message";
import type { Message } from "./types";

/** Nothing, if what was thrown leaves the module sound. */
export function crashCause(thrown: unknown, panic: string | undefined): Message | undefined {
  if (!(thrown instanceof Error)) return undefined;
  const [cause, error] = [stopCause(thrown, panic), thrown.message];
  if (!cause) return undefined;
  if (panic) return message("planner-panicked", "The planner stopped on a fault in Meltpath ({panic}).", { panic });
  if (cause === "fault")
    return message("planner-trapped", "The planner stopped on a fault in Meltpath or in this browser ({error}).", {
      error,
    });
  return message(
    "planner-out-of-memory",
    "The planner ran out of memory ({error}). Use a smaller file, coarser settings or the command line.",
    { error },
  );
}
