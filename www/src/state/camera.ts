// Where the user looks from. It is kept here, so that it outlives the GPU's device and can be saved.

import { signal } from "@preact/signals";
import type { Place } from "../core/types";

export interface Pose {
  /** The place at the middle of the view, in mm, in the toolpath's frame. */
  target: Place;
  /** In degrees, anticlockwise about Z. At 0 the view is from the front, along +Y. */
  bearing: number;
  /** In degrees, from -90 (from below) to 90 (from above). */
  elevation: number;
  /** The mm that the view's shorter side spans, at the depth of the scene's middle. */
  span: number;
}

/** Until the user moves the camera there is none, and the view is fitted to whatever is shown. */
export const pose = signal<Pose | undefined>(undefined);
export const perspective = signal(false);

/** The camera as of the last frame, for what is drawn over the canvas. Lengths on the screen are in CSS pixels. */
export const camera = signal<
  { matrix: number[]; axes: number[]; width: number; height: number; millimetresPerPixel: number } | undefined
>(undefined);
