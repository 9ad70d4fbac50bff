// `node scripts/screenshot.js OUT.png (PLANNER | FILE...) [KEY=VALUE...]`: pictures a sample or dropped files.
// It uses the page that the browser tests last built.

import { existsSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { choose, drop, launch, set, settled } from "../tests/browser/harness.js";

const [path, ...words] = process.argv.slice(2);
const files = words.filter(existsSync).map((file) => ({ name: basename(file), bytes: readFileSync(file) }));
const settings = words.filter((word) => !existsSync(word) && word.includes("=")).map((word) => word.split("="));
const planner = words.find((word) => !existsSync(word) && !word.includes("="));

const browser = await launch();
try {
  const page = await browser.open(planner && files.length === 0 ? `#sample=${planner}` : "");
  if (files.length > 0) {
    if (planner) await choose(page, planner);
    await drop(page, files);
  }
  await settled(page, null);
  await set(page, Object.fromEntries(settings));
  await settled(page, null);
  await page.screenshot({ path });
} finally {
  await browser.close();
}
