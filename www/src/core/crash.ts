// Tells apart the ways in which the wasm can stop.

import { message } from "../language/message";
import type { Message } from "./types";

/** Why the module can be used no more, or nothing if what was thrown leaves it sound. */
export function crashCause(thrown: unknown, panic: string | undefined): Message | undefined {
  if (!(thrown instanceof Error)) return undefined;
  // A full stack is an InternalError in Firefox, and a RangeError elsewhere.
  const isFullStack =
    thrown.name === "InternalError" || (thrown instanceof RangeError && /stack/i.test(thrown.message));
  const isTrap = thrown instanceof WebAssembly.RuntimeError;
  if (!isTrap && !isFullStack && !(thrown instanceof RangeError)) return undefined;
  if (panic) return message("planner-panicked", "The planner stopped on a fault in Meltpath ({panic}).", { panic });
  const error = thrown.message;
  // With no panic, only a failed allocation makes Rust abort, which is the trap `unreachable`.
  if (isFullStack || (isTrap && !/unreachable/i.test(error)))
    return message("planner-trapped", "The planner stopped on a fault in Meltpath or in this browser ({error}).", {
      error,
    });
  return message(
    "planner-out-of-memory",
    "The planner ran out of memory ({error}). Use a smaller file, coarser settings or the command line.",
    { error },
  );
}
