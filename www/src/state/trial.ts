// A file's shape does not tell all. If the first plan shows that another planner suits it better, that one is tried,
// and the first comes back if it does no better. Any change by the user ends the trial.

import { effect, signal, untracked } from "@preact/signals";
import type { Job, Message, Operation, Place } from "../core/types";
import { cell } from "./cell";
import { amendJob } from "./history";
import { job, operationAt } from "./job";
import { choice } from "./opening";
import { readings, refusal, result, state } from "./planning";
import { carry, firstFile, following } from "./roles";
import { METHODS } from "./tasks";

interface Trial {
  /** The job whose plan is awaited. */
  of: Job;
  /** The one that it is tried in place of. */
  first?: { job: Job; wasPlanned: boolean };
}

const trial = signal<Trial | undefined>(undefined);

/** For a job whose planner was chosen by its files. */
export function beginTrial(of: Job): void {
  if (of.operations.length === 1) trial.value = { of };
}

const tells = ({ id, arguments: parts }: Message, ids: string[]): boolean =>
  ids.includes(id) || parts.some(([, part]) => tells(part, ids));

/** Whether the core says that grow can do what this message says cannot be done. */
export const namesGrow = (message: Message): boolean => tells(message, ["try-grow", "try-grow-wall"]);

const warnings = () => result.value?.drawing.warnings ?? [];
const hasFault = () => warnings().some(({ severity }) => severity === "fault");

/** In mm of bead. Grow takes several times as long as fill, so on a larger part it would be minutes, unasked. */
const MOST_GROWN = 250_000;

function needsGrow(own: Operation): boolean {
  if (firstFile(own)?.kind !== "mesh" || cell.value?.machine === "three-axis") return false;
  // A surface would need a thickness that only the user knows.
  if (refusal.value) return tells(refusal.value.message, ["try-grow"]);
  // Another face on the plate is the simpler cure, and the file's card offers it.
  if (readings.value[firstFile(own)?.number ?? -1]?.drawing?.advice?.face) return false;
  if ((result.value?.drawing.report?.deposit_length ?? 0) > MOST_GROWN) return false;
  return hasFault() && warnings().some(({ message }) => namesGrow(message));
}

/** Why a cloud and a mesh that Compensate was given are rather a repair. */
function signOfRepair({ files: { scan, part, after } }: Operation): Operation["reason"] {
  if (choice.isTheUsers || after || scan?.kind !== "cloud" || part?.kind !== "mesh") return undefined;
  // That one has found a level top, and only asks how high it is.
  if (refusal.value) return tells(refusal.value.message, ["no-plate-needs-height"]) ? undefined : "uneven";
  const figure = (wanted: string) =>
    result.value?.drawing.report?.figures.find(({ key }) => key === wanted)?.value ?? 0;
  const bounds = readings.value[part.number]?.drawing?.details?.bounds as [Place, Place] | undefined;
  const toBuild = bounds ? bounds[1][2] - bounds[0][2] - figure("at_height") : Infinity;
  return toBuild < figure("layer_height") / 2 ? "finished" : undefined;
}

function better(own: Operation): Operation | undefined {
  const as = (planner: string, reason: Operation["reason"]) =>
    reason && { ...carry(own, following(own, planner)), reason };
  if (own.planner === "compensate") return as("repair", signOfRepair(own));
  const isFlawed = METHODS.includes(own.planner) && own.planner !== "grow" && needsGrow(own);
  return isFlawed ? as("grow", refusal.value ? "intricate" : "overhangs") : undefined;
}

function conclude({ of, first }: Trial): void {
  trial.value = undefined;
  if (job.value !== of || state.value === "empty" || refusal.value?.cancelled) return;
  if (first) {
    // Repair finds some pose for almost any scan. Nobody asked for it, so it must be sure of that.
    const isDoubtful = warnings().some(({ message }) => tells(message, ["repair-doubt"]));
    if (refusal.value || isDoubtful || (first.wasPlanned && hasFault())) amendJob(first.job);
    return;
  }
  const next = better(operationAt(of, 0));
  if (!next) return;
  const wasPlanned = !refusal.value;
  amendJob({ ...of, operations: [next] });
  trial.value = { of: job.value, first: { job: of, wasPlanned } };
}

export function holdTrials(): void {
  effect(() => {
    const held = trial.value;
    if (held && (job.value !== held.of || state.value !== "planning")) untracked(() => conclude(held));
  });
}
