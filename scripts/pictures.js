// `node scripts/pictures.js`: makes the first screen's pictures and the app's icons anew.
// It uses the page that the browser tests last built.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PNG } from "pngjs";
import { launch, pixels, settled } from "../tests/browser/harness.js";
import { root } from "./tools.js";

const [WIDTH, HEIGHT] = [320, 240];

/** Runs in the page: the coloured part of a picture, as WebP. */
async function cropped({ png, width, height }) {
  const image = await createImageBitmap(new Blob([Uint8Array.fromBase64(png)]));
  const whole = new OffscreenCanvas(image.width, image.height).getContext("2d");
  whole.drawImage(image, 0, 0);
  const { data } = whole.getImageData(0, 0, image.width, image.height);
  const [low, high] = [
    [Infinity, Infinity],
    [0, 0],
  ];
  for (let at = 0; at < data.length; at += 4) {
    const rgb = data.subarray(at, at + 3);
    if (Math.max(...rgb) - Math.min(...rgb) < 40) continue;
    for (const [axis, place] of [(at / 4) % image.width, Math.floor(at / 4 / image.width)].entries()) {
      [low[axis], high[axis]] = [Math.min(low[axis], place), Math.max(high[axis], place)];
    }
  }
  const scale = 0.9 * Math.min(width / (high[0] - low[0]), height / (high[1] - low[1]));
  const small = new OffscreenCanvas(width, height).getContext("2d");
  Object.assign(small, { imageSmoothingQuality: "high", fillStyle: `rgb(${data.subarray(0, 3)})` });
  small.fillRect(0, 0, width, height);
  small.setTransform(scale, 0, 0, scale, width / 2, height / 2);
  small.drawImage(image, -(low[0] + high[0]) / 2, -(low[1] + high[1]) / 2);
  return (await (await small.canvas.convertToBlob({ type: "image/webp", quality: 0.45 })).bytes()).toBase64();
}

const browser = await launch();
try {
  for (const planner of ["fill", "grow", "repair", "clad", "compensate"]) {
    const page = await browser.open(`#sample=${planner}`);
    await settled(page);
    for (const colorScheme of ["light", "dark"]) {
      await page.emulateMedia({ colorScheme });
      await page.waitForSelector(`html[data-theme="${colorScheme}"]`);
      const png = PNG.sync.write(await pixels(page)).toString("base64");
      const webp = await page.evaluate(cropped, { png, width: WIDTH, height: HEIGHT });
      writeFileSync(join(root, "www/src/pictures", `${planner}-${colorScheme}.webp`), Buffer.from(webp, "base64"));
    }
  }
  const page = await (await browser.open()).context().newPage();
  const icon = readFileSync(join(root, "www/public/icon.svg"), "utf8");
  for (const [name, size, margin] of [
    ["192", 192, 0],
    ["512", 512, 0],
    ["maskable", 512, 64],
  ]) {
    await page.setViewportSize({ width: size, height: size });
    await page.setContent(
      `<body style="display: grid; margin: ${margin}px; background: ${margin ? "#16202c" : "none"}">${icon}`,
    );
    await page.screenshot({ path: join(root, "www/public", `icon-${name}.png`), omitBackground: true });
  }
} finally {
  await browser.close();
}
