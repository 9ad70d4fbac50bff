// Keys on the canvas. A cross stands in for the pointer, so that all that a mouse does can be done without one.

import { signal } from "@preact/signals";
import { perspective } from "../state/camera";
import { tool } from "../state/tools";
import { chooseLayer, layerIndex, shown } from "../state/view";
import { zoom } from "./pointer";
import { stage } from "./stage";
import { apart, CLICK_SLACK, click, extendStroke, finishStroke, hover, type Pixel, stroke } from "./strokes";

/** In pixels. */
const [STEP, FINE_STEP] = [20, 4];
const ARROWS: Record<string, Pixel> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ZOOMS: Record<string, number> = { "+": 1.25, "=": 1.25, "-": 0.8 };
const LAYER_STEPS: Record<string, number> = { PageUp: 1, PageDown: -1 };

/** Each view's bearing and elevation, in the order of the keys from 1. */
export const VIEWS = {
  top: [0, 90],
  front: [0, 0],
  side: [90, 0],
  bottom: [0, -90],
  back: [180, 0],
  otherSide: [-90, 0],
} satisfies Record<string, [number, number]>;

/** It shows from the first key pressed until the pointer takes over. */
export const cross = signal<Pixel | undefined>(undefined);

/** Clicks, or sets a corner of a stroke. A line or a box ends at its second corner, and a lasso at a repeated one. */
function enter(at: Pixel): void {
  const [used, last] = [tool.value, stroke.value.at(-1)];
  if (!used || used.kind === "point") click(at);
  else if (last && (used.kind !== "lasso" || apart(last, at) < CLICK_SLACK)) finishStroke();
  else stroke.value = [...stroke.value, at];
}

function moveCross([x, y]: Pixel, { clientWidth, clientHeight }: HTMLCanvasElement): void {
  const [used, start] = [tool.value, stroke.value[0]];
  cross.value = [Math.min(Math.max(x, 0), clientWidth), Math.min(Math.max(y, 0), clientHeight)];
  if (used && start && used.kind !== "lasso") extendStroke(used, start, cross.value);
}

function stepLayer(step: number): void {
  const index = layerIndex.value + step;
  if (shown.value?.path?.layers[index] !== undefined) chooseLayer(index);
}

function pressKey(event: KeyboardEvent, canvas: HTMLCanvasElement): void {
  const { key, shiftKey } = event;
  const [arrow, factor, step] = [ARROWS[key], ZOOMS[key], LAYER_STEPS[key]];
  const view = Object.values(VIEWS)[Number(key) - 1];
  const at: Pixel = (tool.value && cross.value) || [canvas.clientWidth / 2, canvas.clientHeight / 2];
  const pace = shiftKey ? FINE_STEP : STEP;
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (arrow && tool.value) moveCross([at[0] + pace * arrow[0], at[1] + pace * arrow[1]], canvas);
  else if (arrow) stage?.steer((viewer) => viewer[shiftKey ? "pan" : "orbit"](arrow[0] * STEP, arrow[1] * STEP));
  else if (factor) zoom(factor, at);
  else if (step) stepLayer(step);
  else if (view) stage?.fit(view);
  else if (key === "0") stage?.home();
  else if (key.toLowerCase() === "f") stage?.fit();
  else if (key.toLowerCase() === "p") perspective.value = !perspective.value;
  else if (key === "Enter" || key === " ") enter(at);
  else return;
  event.preventDefault();
  if (!(arrow && tool.value)) cross.value = at;
  hover(cross.value);
}

export function listenToKeys(canvas: HTMLCanvasElement): void {
  canvas.addEventListener("keydown", (event) => pressKey(event, canvas));
  for (const type of ["blur", "pointermove"]) {
    canvas.addEventListener(type, () => {
      cross.value = undefined;
    });
  }
}

/** Gives the keys to the canvas while a tool is in hand. Returns what ends that. */
export function lendKeys(canvas: HTMLCanvasElement): () => void {
  const asker = document.activeElement;
  const cancel = (event: KeyboardEvent) => event.key === "Escape" && tool.value?.finish();
  addEventListener("keydown", cancel);
  canvas.focus({ preventScroll: true });
  if (canvas.matches(":focus-visible")) cross.value ??= [canvas.clientWidth / 2, canvas.clientHeight / 2];
  return () => {
    removeEventListener("keydown", cancel);
    stroke.value = [];
    if (document.activeElement === canvas && asker instanceof HTMLElement) asker.focus({ preventScroll: true });
  };
}
