// The cell, its checks, playback and program export.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { audit } from "./audit.js";
import {
  commandLine,
  difference,
  display,
  download,
  drop,
  isColoured,
  launch,
  onCanvas,
  pixels,
  set,
  settled,
  share,
  use,
} from "./harness.js";
import { box, SMALL, stl } from "./parts.js";

const browser = await launch();
after(() => browser.close());

const button = (page, name) => page.getByRole("button", { name, exact: true });

/** Waits for the checks, and gives what they say. */
async function verdict(page) {
  await page.waitForSelector('.machine[aria-busy="false"] .verdict');
  return page.locator(".verdict").innerText();
}

/** A short bent duct, which plans and draws quickly. */
async function duct(cell) {
  const page = await browser.open("");
  const settings = { section: ["circle:40", "circle:40"], centreline: "arc:60,30", layer_height: 1.5 };
  await drop(page, { name: "job.json", bytes: JSON.stringify({ version: 1, planner: "sweep", settings, cell }) });
  await page.waitForSelector('body[data-state="ready"]');
  await settled(page);
  return page;
}

async function commandLineWrites(page, format, name, flags = []) {
  const job = await download(page, "job");
  return commandLine([job], ["run", job.name, "--format", format, ...flags], [name])[0];
}

test("with no cell, each program is the command line's, and comes with a warning", async () => {
  const page = await duct();
  for (const format of ["krl", "rapid", "gcode", "ls", "jbi"]) {
    const { name, bytes } = await download(page, format);
    assert.ok(bytes.equals(await commandLineWrites(page, format, name)), format);
  }
  assert.match(await page.locator(".programs").innerText(), /reach was not checked/);
  await page.getByLabel("Dry run").check();
  assert.doesNotMatch((await download(page, "krl")).bytes.toString(), /=TRUE/);
});

test("faults are listed, can be jumped to, block export, and yield to the suggested placement", async () => {
  const page = await duct();
  const { digest } = await page.evaluate(() => ({ ...document.body.dataset }));
  await button(page, "New cell").click();
  await set(page, { machine: "kr16-2", tool: "0,0,300,0,0,0", base: "3000,0,400,0,0,0" });
  assert.match(await verdict(page), /^\d+ fault/);
  await page.locator(".overlay").getByText("First fault").waitFor({ state: "attached" });
  assert.equal(await page.locator('[data-format="rapid"]').count(), 0);
  assert.ok(await page.locator('[data-format="krl"]').isDisabled());

  await page.locator('[data-fault="reach"]').first().click();
  await page.waitForSelector(".overlay .trouble", { state: "attached" });
  await page.waitForSelector(".arm.short");
  await page.getByLabel("Export despite").check();
  assert.match((await download(page, "krl")).bytes.toString(), /DESPITE FAULTS/);
  await set(page, { base: "3100,0,400,0,0,0" });
  await verdict(page);
  assert.ok(await page.locator('[data-format="krl"]').isDisabled(), "an override holds for one cell only");

  await button(page, "Use this placement").click();
  assert.equal(await verdict(page), "No faults found");
  const { name, bytes } = await download(page, "krl");
  assert.ok(bytes.equals(await commandLineWrites(page, "krl", name)));
  assert.match(bytes.toString(), /\$BASE=BASE_DATA\[1\]/, "a guessed base is not written");
  assert.equal(await page.evaluate(() => document.body.dataset.digest), digest);
});

for (const [what, cell, frame] of [
  ["part", { machine: "kr60-3" }, "base"],
  ["table", { machine: "irb4600", positioner: true }, "table_frame"],
]) {
  test(`a new cell asks where the ${what} stands, and lists no faults until it knows`, async () => {
    const page = await duct();
    await button(page, "New cell").click();
    await button(page, "Set machine").click();
    await page.waitForSelector('[name="machine"]:focus');
    await set(page, cell);
    await page.getByText(`Where does the ${what} stand?`).waitFor();
    await verdict(page);
    assert.doesNotMatch(await page.locator(".results").innerText(), /\d+ fault/);
    assert.match(await page.locator(".headline.caution").innerText(), /needs a frame/);
    assert.ok(await page.locator(".program").isDisabled());
    await audit(page, `no frame for the ${what}`);
    await page.locator(".frame-wanted button").click();
    await page.waitForSelector(`.field:has([name="${frame}"]):focus-within`);
    await button(page, "Use this placement").click();
    assert.equal(await verdict(page), "No faults found");
  });
}

test("faults are grouped by their cause, and each group leads to a field", async () => {
  const page = await browser.open();
  // The far side of the frame is out of reach, in each layer.
  const cell = { machine: "kr16-2", base: [1560, 0, 400, 0, 0, 0], full_power: 500 };
  await drop(page, [...SMALL.islands, { name: "cell.json", bytes: JSON.stringify({ version: 1, cell }) }]);
  await settled(page);
  await verdict(page);
  const { faults, fault_count } = JSON.parse((await download(page, "report")).bytes).machine;
  const groups = page.locator(".faults li");
  assert.ok(faults.length > 2 * (await groups.count()));
  assert.equal(await groups.count(), new Set(faults.map(({ kind }) => kind)).size);
  const listedOf = (wanted) => faults.filter(({ kind }) => kind === wanted).length;
  const count = await groups.filter({ hasText: "Out of reach" }).locator(".tag").innerText();
  assert.equal(count, `${listedOf("reach")}${faults.length < fault_count ? " or more" : ""}`);
  for (const [cause, field] of [
    ["Out of reach", "base"],
    ["Too much power", "power"],
  ]) {
    await groups.filter({ hasText: cause }).locator(".actions button").first().click();
    await page.waitForSelector(`.field:has([name="${field}"]):focus-within`);
  }
  await audit(page, "faults");
});

test("export is one button, which offers the controller that was last chosen", async () => {
  const page = await duct();
  const inSight = () =>
    page.locator("[data-format]:visible").evaluateAll((all) => all.map((each) => each.dataset.format));
  assert.deepEqual(await inSight(), ["krl"]);
  await download(page, "rapid");
  await page.reload();
  await settled(page);
  assert.deepEqual(await inSight(), ["rapid"]);
  await drop(page, { name: "cell.json", bytes: JSON.stringify({ version: 1, cell: { machine: "five-axis" } }) });
  await verdict(page);
  assert.deepEqual(await inSight(), ["gcode"]);
});

test("the beads show through the nozzle", async () => {
  const page = await browser.open();
  await drop(page, stl("slab.stl", box([0, 0, 0], [30, 30, 0.6])));
  await settled(page);
  await display(page, { Part: false, Travel: false, "Laser starts and stops": false });
  await button(page, "Top").click();
  const bare = await pixels(page);
  // At the program's end the nozzle stands over the slab, and is wider than it.
  const frames = await page.locator("canvas").getAttribute("data-frames");
  await page.getByLabel("Time", { exact: true }).fill("0.9999");
  await page.waitForFunction((frames) => document.querySelector("canvas").dataset.frames !== frames, frames);
  // Only its outline changes the picture visibly, though the beads take half of it.
  const hidden = difference(bare, await pixels(page));
  assert.ok(share(bare, isColoured) > 0.4 && hidden > 0.001 && hidden < 0.05, `${hidden} is hidden`);
});

test("playback moves the nozzle, the arm and the joints, and the layer slider ends it", async () => {
  const page = await duct({ machine: "irb4600", positioner: true, table_frame: [1200, 0, 500, 0, 0, 0] });
  assert.equal(await verdict(page), "No faults found");
  assert.equal(await page.locator(".machine .chart").count(), 3);
  const whole = await pixels(page);
  await button(page, "Play").click();
  await page.waitForFunction(() => document.querySelector('[aria-label="Time"]')?.valueAsNumber > 1);
  await button(page, "Pause").click();
  await page.waitForSelector(".arm");
  const early = await page.locator(".machine table").textContent();
  await page.getByLabel("Time", { exact: true }).fill("200");
  await page.waitForFunction((early) => document.querySelector(".machine table").textContent !== early, early);
  assert.ok(difference(whole, await pixels(page)) > 0.02);
  await page.getByLabel("Highest layer").fill("2");
  await page.waitForSelector(".arm", { state: "detached" });
});

test("a cell is saved, opened and carried in a project, with its own code in sight", async () => {
  const page = await duct({ name: "Bay 2", machine: "five-axis", start_code: ["M100 <b>P1</b>"] });
  assert.match(await page.locator(".own-code").innerText(), /M100 <b>P1<\/b>/);
  const [file, project] = [
    await download(page, button(page, "Save cell")),
    await download(page, button(page, "Save project")),
  ];
  assert.equal(file.name, "Bay-2.json");
  for (const saved of [file, project]) {
    await button(page, "Remove cell").click();
    await drop(page, saved);
    await page.waitForSelector(".own-code");
    await settled(page);
    assert.equal(await page.locator('[name="machine"]').inputValue(), "five-axis");
  }
  await set(page, { home: "1,2" });
  assert.match(await page.locator(".machine").innerText(), /takes 3 numbers/);
  assert.ok(await page.locator('[data-format="gcode"]').isDisabled());
});

test("a cell's nozzle plans the path again, and its other settings do not", async () => {
  const page = await browser.open("#sample=clad");
  await settled(page);
  const path = async () => String((await download(page, "csv")).bytes);
  const usual = await path();
  const pathIn = async (cell) => {
    await drop(page, { name: "cell.json", bytes: JSON.stringify({ version: 1, cell }) });
    await settled(page);
    return path();
  };
  assert.ok((await pathIn({ full_power: 3000 })) === usual);
  assert.ok((await pathIn({ cone_angle: 20, tip_diameter: 4 })) !== usual);
  await button(page, "Remove cell").click();
  await settled(page);
  assert.ok((await path()) === usual);
});

test("a size is shown before export, a program is cut to fit, and a restart is the command line's", async () => {
  const page = await duct({ machine: "gp50", base: [1200, 0, 500, 0, 0, 0], size_budget: 0.04 });
  await page.waitForSelector('.over-budget[data-size="jbi"]');
  const whole = await download(page, "jbi");
  assert.equal(await page.locator('[data-size="jbi"]').innerText(), `${(whole.bytes.length / 1e6).toFixed(2)} MB`);
  await page.getByLabel("several programs that fit").check();
  await page.getByText(/^\d+ × ≤0.0[1-4] MB$/).waitFor();
  assert.match((await download(page, "jbi")).name, /_P1\.JBI\.zip$/);

  const restartAt = (layer) => use(page.getByLabel("From layer"), (box) => box.fill(layer));
  await restartAt("x");
  assert.ok(await page.locator('[data-format="jbi"]').isDisabled());
  await restartAt("19");
  await page.getByText(/^Only layers 19 to \d+$/).waitFor();
  const { name, bytes } = await download(page, "jbi");
  assert.ok(bytes.equals(await commandLineWrites(page, "jbi", name, ["--from-layer", "19"])));
});

test("a dropped fixture is planned round, shown, kept in the job and removed", async () => {
  const page = await duct({});
  const digest = () => page.evaluate(() => document.body.dataset.digest);
  const free = await digest();
  await drop(page, stl("jaw.stl", box([32, -20, 0], [50, 20, 60])), "#fixture");
  await page.locator(".fixture").getByText("jaw.stl").waitFor();
  await settled(page);
  assert.notEqual(await digest(), free);
  assert.equal(await verdict(page), "No faults found");
  assert.equal(JSON.parse(await commandLineWrites(page, "csv", "report.json")).digest, await digest());
  await button(page, "Remove jaw.stl").click();
  await settled(page);
  assert.equal(await digest(), free);
});

test("a touch-off takes picked and probed points, and sets the base", async () => {
  const page = await duct({ machine: "kr60-3", base_is_suggested: true });
  await page.getByText("Touch-off").click();
  await button(page, "Pick").first().click();
  await page.mouse.click(...(await onCanvas(page, 0.5, 0.5)));
  await page.waitForFunction(
    () => document.querySelector('[aria-label="On the model 1"]').value.split(",").length === 3,
  );
  const points = [
    ["0, 0, 0", "1400 100 700"],
    ["50, 0, 0", "1400 150 700"],
    ["0, 40, 0", "1360 100 700"],
  ];
  for (const [index, [picked, probed]] of points.entries()) {
    await page.getByLabel(`On the model ${index + 1}`).fill(picked);
    await page.getByLabel(`Probed ${index + 1}`).fill(probed);
  }
  assert.match(await page.locator(".touched").innerText(), /1400, 100, 700, 90, 0, 0\. Residual 0 mm/);
  await button(page, "Use this base").click();
  assert.equal(await verdict(page), "No faults found");
  assert.match((await download(page, "krl")).bytes.toString(), /\$BASE=\{X 1400,Y 100,Z 700,A 90,B 0,C 0\}/);
});
