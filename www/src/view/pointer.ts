// Mouse and touch on the canvas: they steer the camera, or draw for the tool in hand.

import { tool } from "../state/tools";
import { pickAt } from "./probe";
import { stage } from "./stage";
import { apart, CLICK_SLACK, click, extendStroke, finishStroke, hover, type Pixel, stroke } from "./strokes";

const pressed = new Map<number, Pixel>();
let press: { start: Pixel; dragged: boolean } | undefined;

/** Magnifies about a pixel. Close views then turn about the depth of what lies there. */
export function zoom(factor: number, at: Pixel): void {
  const place = pickAt(...at, "anything")?.position;
  stage?.steer((viewer) => {
    viewer.zoom(factor, ...at);
    if (place) viewer.focus(new Float64Array(place));
  });
}

function drag(event: PointerEvent, before: Pixel, at: Pixel): void {
  const [right, down] = [at[0] - before[0], at[1] - before[1]];
  const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
  if (other) {
    stroke.value = [];
    stage?.steer((viewer) => viewer.pan(right / 2, down / 2));
    zoom((apart(at, other) + 1) / (apart(before, other) + 1), [(at[0] + other[0]) / 2, (at[1] + other[1]) / 2]);
  } else if (event.buttons !== 1 || event.shiftKey) stage?.steer((viewer) => viewer.pan(right, down));
  else if (press && tool.value && tool.value.kind !== "point") extendStroke(tool.value, press.start, at);
  else stage?.steer((viewer) => viewer.orbit(right, down));
}

function release(event: PointerEvent): void {
  const at: Pixel = [event.offsetX, event.offsetY];
  if (event.type === "pointerup" && event.button === 0 && press) {
    if (press.dragged) finishStroke();
    else {
      // A finger cannot hover, so its tap fills the read-out.
      hover(at);
      click(at);
    }
  }
  pressed.delete(event.pointerId);
  press = undefined;
  stroke.value = [];
}

export function listenToPointers(canvas: HTMLCanvasElement): void {
  pressed.clear();
  canvas.addEventListener("pointerdown", (event) => {
    const start: Pixel = [event.offsetX, event.offsetY];
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, start);
    press = { start, dragged: pressed.size > 1 };
  });
  canvas.addEventListener("pointermove", (event) => {
    const [before, at]: [Pixel | undefined, Pixel] = [pressed.get(event.pointerId), [event.offsetX, event.offsetY]];
    hover(before ? undefined : at);
    if (!before || (press && !press.dragged && apart(press.start, at) < CLICK_SLACK)) return;
    if (press) press.dragged = true;
    pressed.set(event.pointerId, at);
    drag(event, before, at);
  });
  canvas.addEventListener("pointerup", release);
  canvas.addEventListener("pointercancel", release);
  canvas.addEventListener("pointerleave", (event) => event.pointerType !== "touch" && hover(undefined));
  const turnWheel = (event: WheelEvent) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    zoom(Math.exp(-pixels / 600), [event.offsetX, event.offsetY]);
  };
  canvas.addEventListener("wheel", turnWheel, { passive: false });
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
}
