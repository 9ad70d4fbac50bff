// Grow in the page: a base on its own slot, in the part's unit.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { commandLine, drop, launch, set, settled } from "./harness.js";
import { box, stl } from "./parts.js";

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
  const words = ["grow", part.name, "--on", base.name, "--unit", "cm"];
  const report = JSON.parse(commandLine([part, base], words, ["report.json"])[0]);
  assert.equal(await settled(page), report.digest);
  assert.equal(Math.round(report.figures.find(({ key }) => key === "steepest_layer").value), 90);
});
