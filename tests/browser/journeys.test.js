// For each planner: from a dropped file to a program, by link to a colleague, and again with no network.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { download, drop, launch, press, set, settled, shared, status } from "./harness.js";
import { SMALL, textFile } from "./parts.js";

const browser = await launch("none");
after(() => browser.close());

const SETTINGS = { compensate: { at_height: 3, align: "none" } };
const OFFLINE = { serviceWorkers: "allow" };

async function plan(page, planner) {
  await drop(page, SMALL[planner]);
  await settled(page, null);
  await set(page, { speed: 7, ...SETTINGS[planner] });
  const digest = await settled(page);
  assert.equal(await page.locator("body").getAttribute("data-planner"), planner);
  const program = (await download(page, "rapid")).bytes.toString();
  assert.match(program, /MoveL/);
  return { digest, program };
}

async function unplug(context, page) {
  await page.waitForSelector('body[data-offline="ready"]');
  await browser.site.stop();
  context.after(() => browser.site.start());
}

for (const planner of Object.keys(SMALL)) {
  test(`${planner}: a file, its link in a fresh profile, and both with the server stopped`, async (context) => {
    const sender = await browser.open();
    const made = await plan(sender, planner);
    const { hash, length, said } = await shared(sender);
    assert.ok(length < 30_000);
    assert.ok(said.replaceAll("\u202f", "").includes(`${length} characters`), said);
    assert.match(said, /contains geometry/);

    const colleague = await browser.open(hash, OFFLINE);
    assert.equal(await settled(colleague), made.digest);
    assert.match(await status(colleague), /The same plan as the sender/);

    await unplug(context, colleague);
    const page = await browser.tab(colleague, hash);
    assert.equal(await settled(page), made.digest);
    assert.equal((await download(page, "rapid")).bytes.toString(), made.program);
    assert.deepEqual(await plan(await browser.tab(colleague), planner), made);
  });
}

test("after one visit, samples, importers, pictures and Chinese all work offline", async (context) => {
  const first = await browser.open("", OFFLINE);
  await unplug(context, first);
  // Even the tab of that first visit, which has yet to start a worker.
  const step = readFileSync(new URL("formats/rings.step", import.meta.url));
  await drop(first, { name: "rings.step", bytes: step });
  await settled(first);
  const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="30mm" height="30mm" viewBox="0 0 30 30">';
  await drop(first, textFile("square.svg", `${svg}<rect width="20" height="20"/></svg>`));
  await settled(first, null);
  await set(first, { height: 1.2 });
  await settled(first);

  const page = await browser.tab(first);
  await page.locator(".samples img").evaluateAll((images) => Promise.all(images.map((image) => image.decode())));
  await page.locator('[data-sample="clad"]').click();
  await settled(page);
  await press(page, "Options");
  await page.getByLabel("Language").selectOption("zh-Hans");
  await page.locator("h2", { hasText: "导出" }).waitFor();
});
