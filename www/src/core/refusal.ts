import { label, message } from "../language/message";
import type { Refusal } from "./types";

/** Anything that was thrown, as a plain refusal. */
export function asRefusal(thrown: unknown): Refusal {
  if (thrown instanceof Error) return { message: label(thrown.message) };
  if (typeof thrown === "object" && thrown !== null && "message" in thrown) return thrown as Refusal;
  return { message: label(String(thrown)) };
}

/**
 * Runs work once more if a trap ended its worker. The same job takes the same steps, so a trap that does not come
 * again was most likely the browser's. A panic or a lack of memory would only come again.
 */
export function againAfterTrap<Answer>(work: () => Promise<Answer>): Promise<Answer> {
  return work().catch((thrown) => {
    if (!asRefusal(thrown).message.arguments.some(([, { id }]) => id === "planner-trapped")) throw thrown;
    return work();
  });
}

export const CANCELLED: Refusal = { message: message("cancelled", "Planning was cancelled."), cancelled: true };
