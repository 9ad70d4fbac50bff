// The worst of all that is known of the plan: its own warnings, and the checks in the cell.

import type { Severity, Warning } from "../core/types";
import { say } from "../language";
import { message } from "../language/message";
import { cell, cellFault } from "../state/cell";
import { withHeat } from "../state/heat";
import { ownResult } from "../state/view";
import { checked, checking, overview } from "./checking";
import { lacksFrame } from "./next-step";

export interface Verdict {
  /** None while that is not yet known. */
  tone?: "good" | "caution" | "fault";
  text: string;
}

const warnings = (): Warning[] => (withHeat.value ?? ownResult.value?.drawing)?.warnings ?? [];

function gists(of: Severity): string[] {
  const all = warnings().flatMap(({ severity, gist }) => (severity === of && gist ? [say(gist)] : []));
  return [...new Set(all)];
}

const findings = () => (cell.value ? overview.value?.findings : undefined);

function isUnplaced(): boolean {
  const found = findings();
  return found !== undefined && lacksFrame(found);
}

export const listed = (phrases: string[]): string =>
  new Intl.ListFormat(document.documentElement.lang || "en").format(phrases);

/** Each reason, in a few words, for which no program is written unless the user insists. */
export function objections(): string[] {
  const count = findings()?.fault_count ?? 0;
  if (isUnplaced()) return [...gists("fault"), say("a missing frame")];
  const faults = count === 1 ? say("1 fault") : say("{count} faults", { count });
  return [...gists("fault"), ...(count > 0 ? [faults] : [])];
}

/** Whether the cell is all that bars the program. */
export function isWorst(): boolean {
  const isRefused = Boolean(cell.value && (cellFault.value ?? checked.value?.refusal));
  return gists("fault").length === 0 && (isRefused || objections().length > 0);
}

/**
 * Of a result that is up to date. The core's verdict comes before the heat and the cell's checks do, so it cannot serve.
 * The words are the core's, by their ids.
 */
export function verdict(): Verdict {
  const isPlan = Boolean(ownResult.value?.drawing.report);
  const isChecking = isPlan && cell.value && checking.value;
  // The cell's faults are those of its last settings until it has been checked again.
  const faults = isChecking || isUnplaced() ? gists("fault") : objections();
  if (faults.length > 0)
    return { tone: "fault", text: say(message("verdict-fault", "Do not run: {gists}", { gists: listed(faults) })) };
  if (isPlan && cell.value && cellFault.value) return { tone: "fault", text: say("A cell setting is not allowed") };
  if (isChecking) return { text: say("Checking…") };
  if (isPlan && cell.value && checked.value?.refusal) return { tone: "fault", text: say("The cell cannot run it") };
  if (isPlan && isUnplaced()) return { tone: "caution", text: say("Not checked: the cell needs a frame") };

  const lacks = gists("incomplete");
  if (lacks.length > 0)
    return {
      tone: "caution",
      text: say(message("verdict-incomplete", "Incomplete: {gists}", { gists: listed(lacks) })),
    };
  const [done, count] = [isPlan ? say("Plan ready") : say("Measured"), warnings().length];
  const told = count === 1 ? say("1 warning") : say("{count} warnings", { count });
  if (count > 0) return { tone: "caution", text: say("{done}, with {told}", { done, told }) };
  if (findings()?.unchecked.length) return { tone: "caution", text: say("Plan ready, not fully checked") };
  return { tone: "good", text: done };
}
