// What a click or a stroke on the canvas means, whether it came from a pointer or from the keys.

import { signal } from "@preact/signals";
import { camera } from "../state/camera";
import { plannerModule } from "../state/job";
import { type Pick, type Tool, tool } from "../state/tools";
import { shown } from "../state/view";
import { pickAt } from "./probe";

export type Pixel = [number, number];

/** A press that moves less than this many pixels is a click. */
export const CLICK_SLACK = 4;

export const hovered = signal<Pick | undefined>(undefined);
/** What the tool in hand has drawn so far. */
export const stroke = signal<Pixel[]>([]);

export const apart = (a: Pixel, b: Pixel) => Math.hypot(a[0] - b[0], a[1] - b[1]);

export function hover(at: Pixel | undefined): void {
  hovered.value = at && pickAt(...at, tool.value ? "model" : "anything");
}

export function extendStroke({ kind }: Tool, start: Pixel, at: Pixel): void {
  const drawn = stroke.value.length > 0 ? stroke.value : [start];
  if (kind === "line") stroke.value = [start, at];
  else if (kind === "box") stroke.value = [start, [at[0], start[1]], at, [start[0], at[1]]];
  else stroke.value = apart(drawn.at(-1) ?? start, at) < CLICK_SLACK ? drawn : [...drawn, at];
}

/** The pick nearest `from` on the way to `to`, so that a line may start and end off the model. */
function firstPick(from: Pixel, to: Pixel): Pick | undefined {
  const steps = Math.ceil(apart(from, to) / 2);
  for (let step = 0; step < steps; step += 1) {
    const pick = pickAt(
      from[0] + ((to[0] - from[0]) * step) / steps,
      from[1] + ((to[1] - from[1]) * step) / steps,
      "model",
    );
    if (pick) return pick;
  }
  return undefined;
}

/** Gives the stroke to the tool in hand. A miss leaves the tool in hand, to try again. */
export function finishStroke(): void {
  const [used, drawn] = [tool.value, stroke.value];
  const [start, end] = drawn;
  stroke.value = [];
  if (!used || used.kind === "point" || !start || !end) return;
  if (used.kind === "line") {
    const [from, to] = [firstPick(start, end), firstPick(end, start)];
    if (from && to) used.finish([from, to]);
  } else if (drawn.length >= 3 && camera.value) {
    const { matrix, width, height } = camera.value;
    used.finish({ matrix, polygon: drawn.map(([x, y]) => [(2 * x) / width - 1, 1 - (2 * y) / height]) });
  }
}

export function click(at: Pixel): void {
  const used = tool.value;
  if (used?.kind === "point") {
    const pick = pickAt(...at, "model");
    if (pick) used.finish(pick);
  } else if (!used && shown.value?.path) plannerModule.value.onClick?.(pickAt(...at, "anything"));
}
