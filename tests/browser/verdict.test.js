// The status gives the worst finding, and a plan that should not be run is exported only on request.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { audit } from "./audit.js";
import { choose, download, drop, launch, press, set, settled } from "./harness.js";
import { box, SMALL, stl } from "./parts.js";

const browser = await launch();
after(() => browser.close());

const TABLE = stl("table.stl", [...box([0, 0, 0], [8, 8, 3]), ...box([0, 0, 2.4], [24, 8, 4.2])]);

const verdict = (page, tone) => page.locator(`.status .headline.${tone} strong`).innerText();

test("the status is green only with nothing to tell", async () => {
  const page = await browser.open();
  await drop(page, SMALL.fill);
  await settled(page);
  assert.equal(await verdict(page, "good"), "Plan ready");
  // Such beads do not touch, and are too steep.
  await set(page, { width: 1.2 });
  await settled(page);
  assert.equal(await verdict(page, "caution"), "Plan ready, with 2 warnings");
  await set(page, { width: "" });
  await drop(page, stl("fin.stl", [...box([0, 0, 0], [10, 10, 1.2]), ...box([9, 5, 0], [25, 5.1, 1.2])]));
  await settled(page);
  assert.equal(await verdict(page, "caution"), "Incomplete: metal is left out");
  assert.ok(await page.locator('[data-format="krl"]').isEnabled());
});

test("the cell's faults and refusals are the status", async () => {
  const page = await browser.open();
  await drop(page, SMALL.fill);
  await settled(page);
  await press(page, "New cell");
  await set(page, { machine: "kr16-2" });
  await set(page, { tool: "0, 0, 300, 0, 0, 0", base: "5000, 0, 0, 0, 0, 0" });
  await page.locator(".headline.fault", { hasText: /Do not run: \d+ faults?/ }).waitFor();
  await set(page, { width: 1.2 });
  await settled(page);
  // The faults come before mere warnings.
  await page.waitForSelector(".section:has(.faults) + .section:has(.warning)");
  await set(page, { width: "" });
  await settled(page);
  await page.locator(".headline.fault").waitFor();
  await page.getByLabel("Export despite").check();
  await set(page, { base: "far" });
  assert.ok(await page.locator('[data-format="krl"]').isDisabled());
  await press(page, "Remove cell");
  assert.equal(await verdict(page, "good"), "Plan ready");
});

test("beads in the air need the tick, which lapses with the plan", async () => {
  const page = await browser.open();
  await choose(page, "Fill");
  await drop(page, TABLE);
  await settled(page);
  assert.equal(await verdict(page, "fault"), "Do not run: beads in the air");
  assert.match(await page.locator(".warning").first().innerText(), /no metal under it/);
  await audit(page, "beads in the air");
  const [button, tick] = [page.locator('[data-format="krl"]'), page.getByLabel("Export despite beads in the air")];
  assert.ok(await button.isDisabled());
  await tick.check();
  assert.match((await download(page, "krl")).bytes.toString(), /WRITTEN DESPITE BEADS IN THE AIR/);
  await set(page, { speed: 6 });
  await settled(page);
  assert.ok((await button.isDisabled()) && !(await tick.isChecked()));
});
