// The Check panel's figures, a file's card, the boxes of a list of numbers, and a scan that does not fit.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { audit } from "./audit.js";
import {
  atRest,
  choose,
  commandLine,
  control,
  download,
  drop,
  launch,
  press,
  set,
  settled,
  shared,
} from "./harness.js";
import { packed, unpacked } from "./links.js";
import { box, moved, stl, textFile } from "./parts.js";

const browser = await launch();
after(() => browser.close());

const field = (page, key) => page.locator(`.field [name="${key}"]`);
const settingsOf = async (page) => JSON.parse((await download(page, "job")).bytes).settings;
const leadOf = (within) =>
  within
    .locator(".lead tr")
    .evaluateAll((rows) => rows.map(({ cells }) => [...cells].slice(0, 3).map((cell) => cell.textContent)));

test("five figures lead, as in the report, and the rest is folded", async () => {
  const page = await browser.open();
  await drop(page, stl("Bracket 7.stl", box([0, 0, 0], [30, 20, 3])));
  await settled(page);
  const [lead, place] = [await leadOf(page), await page.locator(".lead").boundingBox()];
  await atRest(page);
  assert.deepEqual([await leadOf(page), await page.locator(".lead").boundingBox()], [lead, place]);
  assert.deepEqual([lead.length, lead[0][0]], [5, "Worst height error of the top"]);
  assert.equal(await page.locator(".details :is(tr, .chart):visible").count(), 5);
  await page.getByText("More figures").click();
  await page.getByRole("row", { name: /^Highest interpass/ }).waitFor();

  const { name, bytes } = await download(page, "html");
  assert.equal(name, "Bracket-7-report.html");
  const report = await page.context().newPage();
  await report.setContent(bytes.toString());
  assert.deepEqual(await leadOf(report), lead);
});

test("a field shows the value that is derived for it", async () => {
  const page = await browser.open();
  await drop(page, stl("block.stl", box([0, 0, 0], [30, 20, 3])));
  await settled(page);
  await set(page, { spacing: 2, speed: 10, material: "316l" });
  await settled(page);
  // 2 × 0.6 mm² at 10 mm/s of 8 g/cm³ is 5.76 g/min, and half of the powder is caught.
  const hints = await Promise.all(["width", "feed"].map((key) => field(page, key).getAttribute("placeholder")));
  assert.deepEqual(hints, ["3", "11.52"]);
});

test("a card gives the size, and one click each mends the scale and the face", async () => {
  const table = [...box([10, 5, 0], [20, 15, 9]), ...box([0, 0, 9], [90, 20, 12])];
  const page = await browser.open();
  await drop(
    page,
    stl(
      "table.stl",
      moved(table, (corner) => corner.map((length) => length / 25.4)),
    ),
  );
  await settled(page, null);
  const size = () => page.locator(".slot .dimensions").innerText();
  assert.equal(await size(), "3.54 × 0.787 × 0.472 mm");
  await audit(page, "advice");
  await press(page, "Read as inches 90 × 20 × 12 mm");
  await settled(page);
  assert.equal(await size(), "90 × 20 × 12 mm");
  assert.match(await page.locator(".headline").innerText(), /beads in the air/);
  await press(page, "Lay it on its best face");
  await settled(page);
  assert.doesNotMatch(await page.locator(".headline").innerText(), /beads in the air/);
  assert.equal(await page.locator(".advice").count(), 0);
});

test("a part in millimetres beside a scan in metres takes one click each", async () => {
  const isOn = (x, y) => x > 0 && y > 0 && x < 30 && y < 20;
  const places = Array.from({ length: 84 * 64 }, (_, at) => [(at % 84) / 2 - 5.75, Math.floor(at / 84) / 2 - 5.75]);
  const line = ([x, y]) => [x, y, isOn(x, y) ? 3 : 0].map((length) => length / 1000).join(" ");
  const page = await browser.open();
  await choose(page, "compensate");
  await drop(page, [textFile("top.xyz", places.map(line).join("\n")), stl("block.stl", box([0, 0, 0], [30, 20, 9]))]);
  await settled(page, "error");
  const size = () => page.locator('[data-role="part"] .dimensions').innerText();
  await page.locator(".advice").getByText("Read as metres").click();
  await settled(page, "error");
  assert.match(await size(), /^30\s000 ×/);
  await press(page, "Read it in millimetres");
  await settled(page);
  assert.deepEqual([await size(), await page.locator(".advice").count()], ["30 × 20 × 9 mm", 0]);
});

test("the plan's other settings share one fold, under their groups' names", async () => {
  const page = await browser.open();
  const step = page.locator(".section", { has: field(page, "pattern") });
  await step.locator("summary").click();
  assert.deepEqual(await step.locator("h3").allTextContents(), ["Fill", "Nozzle", "Starts and layers", "Heat"]);
  assert.ok((await field(page, "allowance").isVisible()) && (await field(page, "max_interpass").isVisible()));
  await audit(page, "more settings");
});

test("a list of numbers has a box for each, and takes a pasted list", async () => {
  const page = await browser.open();
  await drop(page, stl("block.stl", box([0, 0, 0], [30, 20, 3])));
  await settled(page);
  await set(page, { "rotate-2": 90 });
  await settled(page);
  assert.deepEqual((await settingsOf(page)).rotate, [0, 0, 90]);
  assert.equal(await field(page, "rotate").inputValue(), "");

  await press(page, "New cell");
  await field(page, "machine").selectOption({ label: "KUKA KR 16-2" });
  await page.getByRole("textbox", { name: "Tool frame Z" }).fill("300");
  await page.locator(".field").getByText("Fill in every box.").waitFor();
  await page.getByRole("textbox", { name: "Tool frame X" }).fill("1, 2, 300, 4, 5, 6");
  assert.equal(await page.getByRole("textbox", { name: "Tool frame B" }).inputValue(), "5");
  await page.getByRole("textbox", { name: "Tool frame A" }).fill("-45.5");
  const cell = JSON.parse((await download(page, page.getByRole("button", { name: "Save cell" }))).bytes).cell;
  assert.deepEqual([cell.machine, cell.tool], ["kr16-2", [1, 2, 300, -45.5, 5, 6]]);
});

test("a scan with its pitch the wrong way round shows both outlines, and is offered the right one", async () => {
  const isOn = (x, y) => x > 0 && y > 0 && ((x < 36 && y < 12) || (x < 12 && y < 24));
  const row = (y) => Array.from({ length: 160 }, (_, column) => (isOn(0.3 * column - 6.1, y) ? 3 : 0)).join();
  const scan = textFile("top.csv", Array.from({ length: 72 }, (_, at) => row(0.5 * at - 6.2)).join("\n"));
  const part = stl("ell.stl", [...box([0, 0, 0], [36, 12, 9]), ...box([0, 6, 0], [12, 24, 9])]);
  const page = await browser.open();
  await choose(page, "compensate");
  await drop(page, scan, "scan");
  await settled(page, "error");
  await press(page, "Set pitch");
  assert.equal(await page.locator(":focus").getAttribute("name"), "pitch");
  assert.equal(await page.locator(".results").getByText("does not give its pitch").count(), 1);
  assert.equal(await page.locator(".complaint").getByRole("link", { name: "Explain" }).count(), 1);
  await drop(page, part, "part");
  await settled(page, null);
  await set(page, { pitch: "0.5, 0.3" });
  await settled(page, "error");
  assert.equal(await page.getByText("The scan does not match the part").count(), 1);
  await press(page, "See why under Check");
  assert.match(await page.locator(":focus").innerText(), /The scan does not match the part/);
  assert.match(await page.locator(".mismatch figcaption").innerText(), /part’s outline: 36 × 24 mm.*scan: \d/s);
  await audit(page, "mismatch");
  await press(page, "Use a pitch of 0.3 × 0.5 mm");
  const digest = await settled(page);
  const flags = ["compensate", scan.name, "--part", part.name, "--pitch", "0.3,0.5"];
  assert.equal(JSON.parse(commandLine([scan, part], flags, ["report.json"])[0]).digest, digest);
  assert.equal(await page.locator(".mismatch").count(), 0);
});

test("a link that names an item by its earlier title still switches it", async () => {
  const sender = await browser.open("#sample=sweep");
  await settled(sender);
  const [head, ...rest] = unpacked((await shared(sender)).hash)
    .toString("latin1")
    .split("\n");
  const link = JSON.parse(head);
  link.sender.view = { switches: { Frames: false } };
  const page = await browser.open(packed(Buffer.from([JSON.stringify(link), ...rest].join("\n"), "latin1")));
  await settled(page);
  await control(page, "checkbox", "Layer axes").and(page.locator(":not(:checked)")).waitFor({ state: "attached" });
  assert.ok(await control(page, "checkbox", "Centreline").isChecked());
});
