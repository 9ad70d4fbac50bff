// Grow in the page: a base on its own slot, in the part's unit.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { choose, commandLine, drop, launch, onCanvas, press, set, settled, unfold } from "./harness.js";
import { box, ring, stl } from "./parts.js";

const browser = await launch();
after(() => browser.close());

test("a boss on the side of its base is planned as on the command line", async () => {
  const [part, base] = [stl("boss.stl", box([2, 0.5, 1], [2.4, 1.5, 2])), stl("base.stl", box([0, 0, 0], [2, 2, 3]))];
  const page = await browser.open("#sample=grow");
  await settled(page);
  await drop(page, part, "part");
  await settled(page, null);
  await drop(page, base, "on");
  await settled(page, null);
  await set(page, { unit: "cm" });
  // The sample's process stays as an example, and its layer time does not.
  const words = ["grow", part.name, "--on", base.name, "--unit", "cm", "--power", "600"];
  const report = JSON.parse(commandLine([part, base], words, ["report.json"])[0]);
  assert.equal(await settled(page), report.digest);
  assert.equal(Math.round(report.figures.find(({ key }) => key === "steepest_layer").value), 90);
});

test("fill's overhang warning offers Grow, which keeps the file", async () => {
  const page = await browser.open();
  await choose(page, "Fill");
  await drop(page, stl("gallows.stl", [...box([0, 0, 0], [8, 8, 30]), ...box([4, 0, 24], [18, 8, 30])]));
  await settled(page);
  await press(page, "Switch to Grow");
  await page.locator(".lead").getByText("Steepest layer").waitFor();
  await unfold(page, "More figures");
  await page.getByRole("row", { name: /^Stages 2/ }).waitFor();
  assert.doesNotMatch(await page.locator(".details").innerText(), /no metal under it/);
});

test("a click makes a body of the file the base", async () => {
  const page = await browser.open("#sample=grow");
  await settled(page);
  const hub = ring({ outer: 20, inner: 5, height: 20, sides: 48 });
  await drop(page, stl("both.stl", [...hub, ...box([19, -3, 7], [24, 3, 13])]), "part");
  await settled(page, null);
  await press(page, "Pick the base body");
  await page.mouse.click(...(await onCanvas(page, 0.42, 0.6)));
  await page.getByRole("button", { name: "Build all bodies" }).waitFor();
  await settled(page);
  assert.match(await page.getByRole("row", { name: /^Volume to add/ }).innerText(), /\t1[3-6]\d\b/);
});
