// Heat follows each plan, in a worker of its own. That can be ended at any moment, so it never holds up the next plan.
//
// A path that depends on its heat comes with it, and needs none of this.

import { computed, effect, signal } from "@preact/signals";
import { Client } from "../core/client";
import { againAfterTrap, asRefusal, CANCELLED } from "../core/refusal";
import type { Drawing, Job, Refusal } from "../core/types";
import { cell } from "./cell";
import { result, upToDate } from "./planning";

/** A plan must stand for this many ms first, so that typing starts no work. */
const PAUSE = 400;
/** The worker reads and plans the job again. Past these moves or bytes of files it waits to be asked. */
const [MOST_MOVES, MOST_BYTES] = [500_000, 50e6];

const worker = new Client();
const last = signal<{ of: Drawing; told?: Drawing; refusal?: Refusal } | undefined>(undefined);
const askedOf = signal<Drawing | undefined>(undefined);

const own = computed(() => (last.value?.of === result.value?.drawing ? last.value : undefined));
/** The result's figures, warnings, charts and colourings with its heat among them. It has no path and no items. */
export const withHeat = computed(() => own.value?.told);
export const heatRefusal = computed(() => own.value?.refusal);

function isLarge({ operations }: Job, { path }: Drawing): boolean {
  const bytes = operations.flatMap(({ files }) => Object.values(files)).reduce((sum, { blob }) => sum + blob.size, 0);
  return bytes > MOST_BYTES || (path?.layerStarts.at(-1) ?? 0) > MOST_MOVES;
}

export const heatState = computed(() => {
  const planned = result.value;
  if (!planned?.drawing.path || !upToDate.value) return "none";
  if (withHeat.value || planned.drawing.report?.interpass) return "ready";
  if (heatRefusal.value) return "refused";
  return isLarge(planned.job, planned.drawing) && askedOf.value !== planned.drawing ? "offered" : "predicting";
});

export function predictHeat(): void {
  askedOf.value = result.value?.drawing;
}

/** What holds the result's plan with its heat, if the worker that made the result does not. */
export const heatKeeper = (): Pick<Client, "ask"> | undefined => withHeat.peek() && worker;

export function predictHeatOfEveryPlan(): void {
  effect(() => {
    const planned = result.value;
    if (!planned || heatState.value !== "predicting") return;
    let isBusy = false;
    const predict = async () => {
      isBusy = true;
      const digest = planned.drawing.report?.digest ?? "";
      const answer = await againAfterTrap(() => worker.ask("heat", planned.job, cell.peek(), digest)).then(
        (told) => ({ told }),
        (thrown) => ({ refusal: asRefusal(thrown) }),
      );
      if (!isBusy) return;
      isBusy = false;
      last.value = { of: planned.drawing, ...answer };
    };
    const timer = setTimeout(predict, PAUSE);
    return () => {
      clearTimeout(timer);
      if (isBusy) worker.stop(CANCELLED);
      isBusy = false;
    };
  });
}
