// Repair in the page: the sample's map and defects, and damage that is marked where there is no design.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { download, drag, drop, launch, press, settled } from "./harness.js";

const browser = await launch();
after(() => browser.close());

const report = async (page) => JSON.parse((await download(page, "report")).bytes);

test("the sample shows its deviation, and a defect can be switched off and on", async () => {
  const page = await browser.open("#sample=repair");
  const both = await settled(page);
  await page.getByText("Deviation from the design (measured)").waitFor();
  await page.getByRole("checkbox", { name: /^Defect 2/ }).uncheck();
  assert.notEqual(await settled(page), both);
  const { defects } = await report(page);
  assert.deepEqual(
    defects.map(({ state }) => state),
    ["filled", "skipped"],
  );
  // A cap 2 mm high of a ball of radius 30.
  assert.ok(Math.abs(defects[0].volume / (Math.PI * 4 * (30 - 2 / 3)) - 1) < 0.03);
  await page.getByRole("checkbox", { name: /^Defect 2/ }).check();
  assert.equal(await settled(page), both);
});

test("with no design, a box round the damage gives a plan", async () => {
  const places = Array.from({ length: 6400 }, (_, at) => [(at % 80) / 2 - 20, Math.floor(at / 80) / 2 - 20]);
  const line = ([x, y]) => `${x} ${y} ${-1.5 * Math.max(0, 1 - (x * x + y * y) / 25)}\n`;
  const page = await browser.open("#sample=repair");
  await settled(page);
  await drop(page, { name: "dent.xyz", bytes: Buffer.from(places.map(line).join("")) }, "scan");
  await page.getByText("Add the design, or mark the damage.").waitFor();
  await settled(page, null);
  await press(page, "Top");
  await press(page, "Mark by box");
  await drag(page, [
    [0.36, 0.36],
    [0.64, 0.64],
  ]);
  await page.getByText(/continued as a plane/).waitFor();
  const [{ volume }] = (await report(page)).defects;
  assert.ok(Math.abs(volume / ((Math.PI / 2) * 25 * 1.5) - 1) < 0.06, `${volume}`);
});
