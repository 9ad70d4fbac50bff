// A drawing, slices, a 3MF and a STEP model each go from drop to plan, as they do on the command line.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { cli, dxf, threemf } from "./formats/files.js";
import { commandLine, download, drop, launch, set, settled } from "./harness.js";

// Two rings of 2 and 1 inch diameter, 0.1 inch thick. The assembly turns the second over and moves it 2.5 inches along x.
const step = { name: "Ringe für Träger.STP", bytes: readFileSync(new URL("formats/rings.step", import.meta.url)) };

let browser;
before(async () => {
  browser = await launch();
});
after(() => browser.close());

/** The command line's report for the project that the page saves. */
async function reportOfProject(page) {
  const project = await download(page, page.getByRole("button", { name: "Save project" }));
  return JSON.parse(commandLine([project], ["run", project.name], ["report.json"])[0]);
}

/** What the page says of the file itself. */
async function understood(page) {
  await page.getByRole("button", { name: "Part", exact: true }).click();
  await page.getByText("Repairs", { exact: true }).waitFor();
  return page.locator(".app").textContent();
}

for (const [file, settings, size] of [
  [dxf, { height: 3 }, /60 × 30 × 3 mm/],
  [cli, {}, /40 × 20 × 3 mm/],
  [threemf, {}, /30 × 20 × 3 mm/],
]) {
  test(`${file.name} goes from drop to the command line's plan`, async () => {
    const page = await browser.open();
    await drop(page, file);
    await settled(page, null);
    await set(page, settings);
    const digest = await settled(page);
    assert.match(await understood(page), size);
    const flags = Object.entries(settings).flatMap(([key, value]) => [`--${key}`, String(value)]);
    assert.equal(JSON.parse(commandLine([file], ["fill", file.name, ...flags], ["report.json"])[0]).digest, digest);
  });
}

test("STEP is tessellated with its unit and placements, and its project runs on the command line", async () => {
  const page = await browser.open();
  await drop(page, step);
  const digest = await settled(page);
  const table = await understood(page);
  assert.match(table, /114\.(3|29\d) × 50\.(8|79\d) × 2\.54 mm/);
  const [, volume] = table.match(/Volume\s*([\d.]+) mm³/);
  assert.ok(Math.abs(volume / (2 * Math.PI * (25.4 ** 2 - 12.7 ** 2) * 2.54) - 1) < 0.001, volume);
  assert.equal((await reportOfProject(page)).digest, digest);
});

test("a damaged or cut-off STEP file is refused, not planned with faces missing", async () => {
  const page = await browser.open();
  const text = step.bytes.toString();
  await drop(page, { name: "damaged.step", bytes: text.replace(/#\d+ = CYLINDRICAL_SURFACE.*\n/, "") });
  await page.getByText(/damaged\.step: The STEP file is damaged/).waitFor();
  await drop(page, { name: "short.step", bytes: text.slice(0, 4000) });
  await page.getByText(/short\.step: The file is cut off/).waitFor();
});
