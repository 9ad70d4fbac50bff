// Jobs of several operations: building one up, seeing it, exporting it and sending it on.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { audit, english } from "./audit.js";
import {
  choose,
  commandLine,
  difference,
  download,
  drop,
  launch,
  pixels,
  press,
  set,
  settled,
  shared,
  status,
  use,
} from "./harness.js";
import { box, moved, stl } from "./parts.js";

const browser = await launch();
after(() => browser.close());

const [BASE, BOSS] = [box([0, 0, 0], [30, 20, 1.8]), box([8, 5, 1.8], [20, 15, 3])];
const [base, boss] = [stl("base.stl", BASE), stl("boss.stl", BOSS)];

const rows = (page) => page.locator(".operations .entry").allTextContents();
const selected = (page) => page.locator('.operations [aria-current="true"] strong').innerText();
const value = (page, key) => page.locator(`.field [name="${key}"]`).inputValue();
const json = async (page, format) => JSON.parse((await download(page, format)).bytes);
const sliderEnds = async (page) => (await page.locator(".layers output").innerText()).match(/\d+/g).slice(0, 2).join();

async function add(page, task) {
  await page.locator(".add-operation summary").click();
  await page.locator(".add-operation").getByRole("button", { name: task }).click();
}

async function withPart(part, options) {
  const page = await browser.open("", options);
  await drop(page, part);
  await settled(page);
  await set(page, { layer_height: 0.6 });
  await settled(page);
  return page;
}

/** A base, and a boss on it at another power. */
async function baseAndBoss(second = boss, expected = "ready") {
  const page = await withPart(base);
  await add(page, "Build a part");
  await settled(page, "empty");
  assert.match(await status(page), /input of operation 2/);
  await set(page, { power: 1200 });
  await drop(page, second);
  await settled(page, expected);
  return page;
}

test("two operations give the command line's bytes, and each can be seen alone", async () => {
  const page = await baseAndBoss();
  assert.deepEqual(await rows(page), ["1 Fillbase.stl", "2 Fillboss.stl"]);
  const job = await download(page, "job");
  const { operations } = JSON.parse(job.bytes);
  assert.deepEqual(
    operations.map(({ settings }) => [settings.power, settings.layer_height]),
    [
      [900, 0.6],
      [1200, 0.6],
    ],
  );
  const formats = { csv: "toolpath.csv", stl: "stock.stl" };
  const native = commandLine([base, boss, job], ["run", "job.json", "--format", "stl"], Object.values(formats));
  for (const [index, format] of Object.keys(formats).entries()) {
    assert.ok((await download(page, format)).bytes.equals(native[index]), format);
  }

  assert.equal(await sliderEnds(page), "0,4");
  assert.match(await page.getByRole("table", { name: "Order of building" }).innerText(), /1 Fill\s+0–2.*2 Fill\s+3–4/s);
  const together = await pixels(page);
  await press(page, "Operation 2");
  assert.equal(await sliderEnds(page), "3,4");
  assert.ok(difference(together, await pixels(page)) > 0.05);
  await press(page, /^1 Fill/);
  assert.deepEqual([await sliderEnds(page), await value(page, "power")], ["0,2", "900"]);

  assert.match((await download(page, "gcode")).name, /^mp_base\.\w+$/);
  await use(page.getByLabel("One program for each operation"), (tick) => tick.check());
  assert.match((await download(page, "gcode")).name, /\.zip$/);
});

test("operations are switched off, moved and removed by keyboard, and undo brings them back", async () => {
  const page = await baseAndBoss();
  const both = await settled(page);
  const key = async (name, role, pressed) => page.getByRole(role, { name, exact: true }).press(pressed);
  const focused = (label) => page.locator(`[aria-label="${label}"]:focus`).waitFor();
  await audit(page, "two operations");

  await key("Build operation 2", "checkbox", "Space");
  const baseAlone = await settled(page);
  assert.deepEqual([(await json(page, "report")).layers, (await json(page, "job")).operations[1].enabled], [3, false]);
  await key("Build operation 2 earlier", "button", "Enter");
  await focused("Build operation 1 earlier");
  assert.deepEqual([await settled(page), await rows(page)], [baseAlone, ["1 Fillboss.stl", "2 Fillbase.stl"]]);
  await key("Build operation 2", "checkbox", "Space");
  await settled(page, "empty");
  assert.match(await status(page), /No operation is switched on/);
  await audit(page, "all operations off");
  await page.keyboard.press("Control+z");

  await key("Remove operation 1", "button", "Enter");
  await page.locator(".add-operation summary:focus").waitFor();
  assert.deepEqual([await settled(page), await rows(page)], [baseAlone, []]);
  for (let step = 0; step < 3; step++) await page.keyboard.press("Control+z");
  assert.deepEqual([await settled(page), await selected(page)], [both, "2 Fill"]);
});

test("a refusal selects its operation and marks its place, but never under the user's fingers", async () => {
  const page = await baseAndBoss(
    stl(
      "high.stl",
      moved(BOSS, ([x, y, z]) => [x, y, z + 10]),
    ),
    "error",
  );
  await page.locator(".overlay .trouble").first().waitFor();
  await audit(page, "a refused operation");
  await press(page, /^1 Fill/);
  await set(page, { power: 950 });
  await settled(page, "error");
  assert.equal(await selected(page), "1 Fill");
  await press(page, "Go to operation 2");
  assert.equal(await selected(page), "2 Fill");

  await press(page, /^1 Fill/);
  await page.getByLabel("Preset", { exact: true }).selectOption("bian-2006");
  await set(page, { power: 900 });
  await page.getByRole("button", { name: "Undo" }).click();
  await settled(page, "error");
  assert.deepEqual([await selected(page), (await rows(page))[1]], ["2 Fill", "2 FillRefused"]);
  await set(page, { origin: "0, 0, -10" });
  await settled(page);
});

test("a link, a project, a reload and the list of projects carry every operation", async () => {
  let page = await baseAndBoss();
  await add(page, "Build a part");
  await choose(page, "Sweep");
  await page.getByLabel("Build operation 3", { exact: true }).uncheck();
  await press(page, /^2 Fill/);
  const digest = await settled(page);
  await press(page, "Operation 2");
  const [job, { hash }] = [await json(page, "job"), await shared(page)];
  const project = await download(page, page.getByRole("button", { name: "Save project" }));
  const assertSame = async () => assert.deepEqual([await settled(page), await json(page, "job")], [digest, job]);

  await page.reload();
  await assertSame();
  page = await browser.tab(page);
  await press(page, /Fill \+ Fill \+ Sweep/);
  await assertSame();

  page = await browser.open(hash);
  await assertSame();
  assert.deepEqual([await selected(page), await sliderEnds(page)], ["2 Fill", "3,4"]);
  assert.match(await status(page), /digests agree/);
  await page.getByLabel("Build operation 2", { exact: true }).uncheck();
  await settled(page);
  assert.match(await status(page), /Changed since/);

  page = await browser.open();
  await drop(page, { name: "job.json", bytes: JSON.stringify(job) });
  await settled(page, "empty");
  assert.match(await status(page), /base\.stl, boss\.stl/);
  await drop(page, [boss, base]);
  await assertSame();
  page = await browser.open();
  await drop(page, project);
  await assertSame();
});

test("a file's bodies become operations from the plate up, and a face of the part can be clad", async () => {
  const raised = moved([...BOSS, ...BASE], ([x, y, z]) => [x, y, z + 40]);
  const page = await withPart(stl("both.stl", raised));
  assert.deepEqual(await rows(page), []);
  await press(page, "Split its bodies into operations");
  await page.locator(".operations").waitFor();
  await settled(page);
  assert.deepEqual(await rows(page), ["1 Fillboth-1.stl", "2 Fillboth-2.stl"]);
  const heights = async () => {
    const lines = (await download(page, "csv")).bytes.toString().trim().split("\n");
    const laid = lines.map((line) => line.split(",")).filter((cells) => cells.at(-1) === "1");
    return [...new Set(laid.map((cells) => Number(cells[5]).toFixed(1)))];
  };
  assert.deepEqual(await heights(), ["0.0", "0.6", "1.2", "1.8", "2.4"]);

  await drop(
    page,
    stl(
      "tall.stl",
      moved(BASE, ([x, y, z]) => [x, y, z + 40]),
    ),
  );
  await settled(page, null);
  await press(page, "Remove operation 2");
  await add(page, "Coat");
  await settled(page);
  assert.deepEqual(await heights(), ["0.0", "0.6", "1.2", "1.8"]);
});

test("a job of several operations and its report leave nothing in English", async () => {
  const job = await download(await baseAndBoss(), "job");
  const page = await browser.open("", { locale: "zh-CN" });
  await drop(page, [job, base, boss]);
  await settled(page);
  await page.locator(".add-operation summary").click();
  await page.locator(".add-operation button").first().waitFor();
  assert.deepEqual(await english(page), []);
  const report = await page.context().newPage();
  await report.setContent((await download(page, "html")).bytes.toString());
  assert.deepEqual(await english(report), []);
});
