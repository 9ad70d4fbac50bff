// Tells apart the ways in which the wasm can stop. The page uses this too.

/** Why the module can be used no more, or nothing if what was thrown leaves it sound. */
export function stopCause(thrown: Error, panic: string | undefined): "fault" | "memory" | undefined {
  // A full stack is an InternalError in Firefox, and a RangeError elsewhere.
  const isFullStack =
    thrown.name === "InternalError" || (thrown instanceof RangeError && /stack/i.test(thrown.message));
  const isTrap = thrown instanceof WebAssembly.RuntimeError;
  if (!isTrap && !isFullStack && !(thrown instanceof RangeError)) return undefined;
  // With no panic, only a failed allocation makes Rust abort, which is the trap `unreachable`.
  return panic || isFullStack || (isTrap && !/unreachable/i.test(thrown.message)) ? "fault" : "memory";
}
