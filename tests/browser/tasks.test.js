// The five jobs, and how files choose among the planners.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { choose, drop, launch, press, set, settled, status } from "./harness.js";
import { box, cloud, SMALL, stl } from "./parts.js";

const browser = await launch("none");
after(() => browser.close());

const JOBS = ["Build a part", "Add to a part", "Repair", "Coat", "Level a build"];
/** Six arms, so that it overhangs on whichever face it lies. */
const JACK = stl("jack.stl", [
  ...box([-3, -3, 0], [3, 3, 30]),
  ...box([-15, -3, 12], [15, 3, 18]),
  ...box([-3, -15, 12], [3, 15, 18]),
]);

/** The job in the header and the planner, once planning is over. */
async function chosen(page, expected = "ready") {
  await settled(page, expected);
  return [await page.locator('nav [aria-current="true"]').innerText(), await page.getAttribute("body", "data-planner")];
}
const why = (page) => page.locator(".method p").innerText();
const slots = (page) => page.locator(".slot strong").allInnerTexts();

test("the header and the first screen offer the same five jobs, and every sample's link finds its own", async () => {
  const page = await browser.open();
  assert.deepEqual(await page.locator("nav button").allInnerTexts(), JOBS);
  assert.deepEqual(await page.locator(".samples strong").allInnerTexts(), JOBS);
  for (const [planner, job] of Object.entries({ sweep: 0, grow: 1, repair: 2, clad: 3, compensate: 4 })) {
    await page.evaluate((planner) => location.assign(`#sample=${planner}`), planner);
    await page.waitForSelector(`body[data-planner="${planner}"]`);
    assert.equal(await page.locator('nav [aria-current="true"]').innerText(), JOBS[job]);
  }
});

test("each part chooses its method and says why, also on its slot", async () => {
  const page = await browser.open();
  for (const [files, planner, reason, slot] of [
    [SMALL.islands, "islands", /frame of ribs/, "part"],
    [SMALL.sweep, "sweep", /wall of a duct/],
    [SMALL.fill, "fill", /solid part/, "mesh"],
    [JACK, "grow", /beads in the air/],
    [SMALL.fill, "fill", /solid part/],
  ]) {
    await drop(page, files, slot);
    assert.deepEqual(await chosen(page), ["Build a part", planner]);
    assert.match(await why(page), reason);
    assert.doesNotMatch(await status(page), /Do not run/);
  }
});

test("a method that the user names stays, until they leave it to the file again", async () => {
  const page = await browser.open();
  await choose(page, "Fill");
  await drop(page, SMALL.islands);
  assert.deepEqual(await chosen(page), ["Build a part", "fill"]);
  assert.match(await page.locator(".suggestion").innerText(), /frame of ribs.*Switch to Islands/s);
  for (const job of ["Add to a part", "Build a part"]) await press(page, job);
  assert.deepEqual(await chosen(page), ["Build a part", "fill"]);
  // The shape of a stored file is not stored.
  await page.reload();
  await settled(page);
  await page.getByLabel("Method", { exact: true }).selectOption("");
  assert.deepEqual(await chosen(page), ["Build a part", "islands"]);
});

test("a change of method for overhangs keeps the process, is no step to undo, and is not for three axes", async () => {
  const page = await browser.open();
  await set(page, { power: 1350 });
  await drop(page, JACK);
  assert.deepEqual(await chosen(page), ["Build a part", "grow"]);
  assert.equal(await page.locator('[name="power"]').inputValue(), "1350");
  await press(page, "Undo");
  await settled(page, "empty");
  assert.deepEqual(await slots(page), []);

  await drop(page, { name: "cell.json", bytes: JSON.stringify({ version: 1, cell: { machine: "three-axis" } }) });
  await drop(page, JACK);
  assert.deepEqual(await chosen(page), ["Build a part", "fill"]);
  assert.match(await status(page), /beads in the air/);
});

test("a part is added to a base, and is built alone once that is the job", async () => {
  const page = await browser.open();
  await press(page, "Add to a part");
  await drop(page, stl("base.stl", box([0, 0, 0], [16, 16, 5])), "on");
  await drop(page, stl("boss.stl", box([4, 4, 5], [12, 12, 8])));
  assert.deepEqual(await chosen(page), ["Add to a part", "grow"]);
  await choose(page, "Fill");
  await page.getByLabel("Method", { exact: true }).selectOption("grow");
  assert.deepEqual(await chosen(page), ["Build a part", "grow"]);
  assert.deepEqual(await slots(page), ["boss.stl"]);
});

test("of two files that are dropped together, one never takes the other's place", async () => {
  const [boss, base] = [stl("boss.stl", box([4, 4, 5], [12, 12, 8])), stl("base.stl", box([0, 0, 0], [16, 16, 5]))];
  const page = await browser.open();
  await press(page, "Add to a part");
  await drop(page, [boss, base]);
  await settled(page, "error");
  assert.match(await status(page), /base\.stl: It was left out, as it would take the place of boss\.stl/);
  assert.deepEqual(await slots(page), ["boss.stl"]);
  await drop(page, base, "on");
  await settled(page);
  assert.deepEqual(await slots(page), ["boss.stl", "base.stl"]);
});

const BLOCK = stl("block.stl", box([-12, -12, 0], [12, 12, 6]));

/** The block on its table, up to this height, with its walls and a dent. */
function scanOfBlock(top) {
  const onTop = (x, y) => top - 1.5 * Math.exp(-((x - 5) ** 2 + y ** 2) / 20);
  const height = (x, y) => (Math.max(Math.abs(x), Math.abs(y)) < 12 ? onTop(x, y) : 0);
  const walls = [];
  for (let z = 0.2; z < top; z += 0.4) {
    for (let at = -11.8; at < 12; at += 0.4) walls.push([at, -12, z], [at, 12, z], [-12, at, z], [12, at, z]);
  }
  const { name, bytes } = cloud("scan.xyz", { side: 44, pitch: 0.4, height });
  return { name, bytes: [String(bytes).trim(), ...walls.map((place) => place.join(" "))].join("\n") };
}

test("a scan of a part that is half built is levelled, and of one that is whole, repaired", async () => {
  let page = await browser.open();
  await drop(page, [scanOfBlock(3.6), BLOCK]);
  assert.deepEqual(await chosen(page), ["Level a build", "compensate"]);

  page = await browser.open();
  await drop(page, [BLOCK, scanOfBlock(6)]);
  assert.deepEqual(await chosen(page), ["Repair", "repair"]);
  assert.match(await why(page), /full height/);
  await press(page, "Switch to Level a build");
  assert.deepEqual(await chosen(page), ["Level a build", "compensate"]);
  await drop(page, scanOfBlock(5.9));
  assert.deepEqual(await chosen(page), ["Level a build", "compensate"]);
});

test("a scan of something else is not made into a repair", async () => {
  const page = await browser.open();
  const dome = cloud("dome.xyz", { side: 20, pitch: 0.4, height: (x, y) => 8 - (x * x + y * y) / 25 });
  await drop(page, [dome, BLOCK]);
  assert.deepEqual(await chosen(page, "error"), ["Level a build", "compensate"]);
  assert.match(await page.locator(".suggestion").innerText(), /Switch to Repair/);
});
