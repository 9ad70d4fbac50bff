// Heat in the page: it follows the path, warns with a fix, and has the command line's bytes.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import {
  atRest,
  commandLine,
  display,
  download,
  drop,
  isColoured,
  launch,
  pixels,
  press,
  set,
  settled,
  share,
} from "./harness.js";
import { box, stl } from "./parts.js";

const browser = await launch();
after(() => browser.close());

const WALL = stl("wall.stl", box([0, 0, 0], [30, 3.2, 18]));
const predicted = (page) => page.waitForSelector('body[data-heat="ready"]', { state: "attached" });

async function hotWall() {
  const page = await browser.open("");
  await drop(page, WALL);
  await settled(page);
  await set(page, { spacing: 1.6, speed: 10, power: 1000, material: "316l" });
  return [page, await settled(page)];
}

async function assertSameReport(page) {
  const [job, report] = [await download(page, "job"), await download(page, "report")];
  const [written] = commandLine([job, WALL], ["run", job.name], ["report.json"]);
  assert.equal(report.bytes.toString(), written.toString());
  return JSON.parse(written);
}

test("heat follows a plan unasked, and its fix puts in waits", async () => {
  const [page, digest] = await hotWall();
  await predicted(page);
  assert.equal(await settled(page), digest);
  await page.getByText("metal that has not frozen").waitFor();
  assert.match(await page.locator(".headline").innerText(), /with \d warning/);
  await page.getByText("Temperature by layer, simulated").waitFor();
  await display(page, { Colour: "Temperature ahead of the beam, simulated", "Temperature after this layer": true });

  await press(page, /^Wait until/);
  assert.notEqual(await settled(page), digest);
  await page.getByText("Waiting time").waitFor({ state: "attached" });
  assert.equal(await page.getByText("metal that has not frozen").count(), 0);
  const limit = Number(await page.locator('.field [name="max_interpass"]').inputValue());
  assert.equal(Math.max(...(await assertSameReport(page)).interpass), limit);
});

test("a map of points covers the metal, as its beads do", async () => {
  const [page] = await hotWall();
  await predicted(page);
  await display(page, { Colour: "Temperature ahead of the beam, simulated" });
  const ofBeads = share(await pixels(page), isColoured);
  await display(page, { "Temperature after this layer": true });
  await press(page, "Off");
  assert.ok(ofBeads > 0.1 && share(await pixels(page), isColoured) > 0.8 * ofBeads);
});

test("a report that asks for heat has it, although the plan came first", async () => {
  const [page, digest] = await hotWall();
  await set(page, { heat: true, readings: "5,700,12,1100" });
  assert.equal(await settled(page), digest);
  const report = await assertSameReport(page);
  assert.equal(report.interpass.length, report.layers);
});

test("a report that would lack heat's warning is offered with it", async () => {
  const [page] = await hotWall();
  await page.getByText("metal that has not frozen").waitFor();
  await press(page, "Put heat in the report");
  await atRest(page);
  assert.match((await assertSameReport(page)).warnings.join(), /metal that has not frozen/);
  assert.equal(await page.getByText("The report leaves out").count(), 0);
});

test("readings that cannot be used are told, and the plan stands", async () => {
  const [page] = await hotWall();
  await set(page, { readings: "500,700" });
  await settled(page);
  await page.getByText("which the path does not have").waitFor();
});
