// Starts the viewer on a canvas, and starts it again on a new one when the GPU's device is lost.

import { signal } from "@preact/signals";
import address from "../../wasm/meltpath_viewer_bg.wasm?url";
import { Frames } from "./frames";

/** The wait before each new start, in ms, as a driver takes a while to come back. After the last, the user is asked. */
const PAUSES = [100, 1000, 3000, 8000];
/** Losses further apart than this, in ms, are unrelated. */
const MEMORY = 60_000;

/** There is none until the viewer has started. Planning and downloads never depend on it. */
export let stage: Frames | undefined;
/** Why there will be none. */
export const absence = signal<"no module" | "no GPU" | "lost" | undefined>(undefined);
/** A canvas keeps its first context for good, even a lost one, so each start needs a new canvas. */
export const canvasNumber = signal(0);

let losses: number[] = [];

/** Fetched apart and behind all else, so that neither the first screen nor a plan waits for it. */
async function load() {
  const [glue, response] = await Promise.all([
    import("../../wasm/meltpath_viewer"),
    fetch(address, { priority: "low" }),
  ]);
  await glue.default({ module_or_path: response });
  return glue.Viewer;
}

let loaded: ReturnType<typeof load> | undefined;

function giveUp(canvas: HTMLCanvasElement, why: typeof absence.value): void {
  [canvas.ariaBusy, absence.value] = ["false", why];
}

function recover(canvas: HTMLCanvasElement): void {
  losses = [...losses.filter((time) => performance.now() - time < MEMORY), performance.now()];
  const pause = PAUSES[losses.length - 1];
  canvas.ariaBusy = "true";
  if (pause === undefined) giveUp(canvas, "lost");
  else setTimeout(() => canvasNumber.value++, pause);
}

function lose(canvas: HTMLCanvasElement): void {
  const lost = stage;
  if (lost?.canvas !== canvas) return;
  stage = undefined;
  lost.stop();
  recover(canvas);
  lost.viewer.free();
}

export function startAgain(): void {
  [losses, absence.value] = [[], undefined];
  canvasNumber.value++;
}

export async function startStage(canvas: HTMLCanvasElement): Promise<void> {
  loaded ??= load();
  const Viewer = await loaded.catch(console.warn);
  if (!Viewer) {
    loaded = undefined;
    return giveUp(canvas, "no module");
  }
  // Put off, as the viewer may be in the middle of a call.
  const onLoss = () => setTimeout(lose, 0, canvas);
  canvas.addEventListener("webglcontextlost", onLoss);
  const viewer = await Viewer.create(canvas, onLoss).catch(console.warn);
  if (!viewer) return losses.length > 0 ? recover(canvas) : giveUp(canvas, "no GPU");
  canvas.dataset.backend = viewer.backend();
  stage = new Frames(viewer, canvas);
}
