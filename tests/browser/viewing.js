// Helpers for tests that look at the viewer.

import { display, isColoured, onCanvas, pixels } from "./harness.js";

/** Looks from above. */
export async function lookDown(page) {
  await page.getByRole("button", { name: "Top", exact: true }).click();
}

/** Measures a ring from above, with only its beads. */
export async function seenFromAbove(page) {
  await display(page, { Part: false, Travel: false, "Laser starts and stops": false });
  await lookDown(page);
  return acrossRing(page);
}

/** In the picture's middle row: the pixels across a ring's left wall, their count across the whole, and its middle. */
export async function acrossRing(page) {
  const { width, height, data } = await pixels(page);
  const start = 4 * width * Math.floor(height / 2);
  const row = Array.from({ length: width }, (_, x) => [...data.subarray(start + 4 * x, start + 4 * x + 3)]);
  // Blue beads, down to their shaded rims.
  const onBead = row.map(([red, , blue]) => blue > red + 25);
  const first = onBead.indexOf(true);
  const last = onBead.lastIndexOf(true, row.length / 2);
  // The outermost pixels are blended with the background.
  const whole = onBead.lastIndexOf(true) - first + 1;
  return { wall: row.slice(first + 1, last), whole, middle: first + whole / 2 };
}

/** The page's coordinates of a place well inside the beads, in the picture's middle row. */
export async function onBeads(page) {
  const { width, height, data } = await pixels(page);
  const start = 4 * width * Math.floor(height / 2);
  const row = Array.from({ length: width }, (_, x) => isColoured(...data.subarray(start + 4 * x, start + 4 * x + 3)));
  const first = row.findIndex((_, x) => row.slice(x, x + 30).filter(Boolean).length > 24);
  return onCanvas(page, (first + 15) / width, 0.5);
}
