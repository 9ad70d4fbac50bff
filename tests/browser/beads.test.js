// Measured beads in the page: the table, its proposal, where it is kept, and the plate of test beads.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { audit } from "./audit.js";
import { commandLine, download, drop, launch, press, set, settled, shared } from "./harness.js";
import { box, stl } from "./parts.js";

const browser = await launch();
after(() => browser.close());

const part = stl("block.stl", box([0, 0, 0], [20, 9, 1.5]));
const rows = [
  [900, 600, 6, 2.1, 0.5],
  [700, 300, 4, 2.3, 0.7],
  [1100, 1200, 8, 1.8, 0.3],
  [700, 1200, 8, 1.6, 0.26],
  [1100, 300, 8, 2.7, 1.45],
];
const header = ["Power (W)", "Speed (mm/min)", "Feed (g/min)", "Width (mm)", "Height (mm)"];
const table = { name: "beads.csv", bytes: [header, ...rows].map((row) => row.join(",")).join("\n") };

async function withPart() {
  const page = await browser.open();
  await drop(page, part);
  await set(page, { power: 900, speed: 10, feed: 6 });
  await settled(page);
  return page;
}

test("a pasted table plans as on the command line, and stays in a link and a preset", async () => {
  const page = await withPart();
  await press(page, "Measured beads…");
  const text = page.getByRole("textbox", { name: "Table of beads" });
  await text.fill([header, ...rows].map((row) => row.join("\t").replaceAll(".", ",")).join("\n"));
  await press(page, "Use these");
  assert.match(await page.getByRole("row", { name: /^Bead height/ }).innerText(), /−1\.\d\d.*\d%/s);
  await audit(page, "beads");

  const typed = `${await text.inputValue()}\n900\t600\t6\t2100\t500`;
  await text.fill(typed);
  assert.match(await page.getByRole("dialog").getByRole("alert").innerText(), /^Line 7: Bead width is 2100 mm/);
  await page.keyboard.press("Escape");
  const digest = await settled(page);
  const height = await page.locator('.field [name="layer_height"]').inputValue();
  const words = `fill block.stl --beads beads.csv --power 900 --speed 10 --feed 6 --layer-height ${height}`;
  assert.equal(digest, JSON.parse(commandLine([part, table], words.split(" "), ["report.json"])[0]).digest);

  await press(page, "Keep…");
  await page.getByRole("textbox", { name: "A name for the present process settings" }).fill("Ours");
  await page.keyboard.press("Enter");
  await page.getByRole("dialog").getByText("Ours").waitFor();
  await page.keyboard.press("Escape");
  const { hash } = await shared(page);
  await press(page, "Measured beads…");
  assert.equal(await text.inputValue(), typed);
  await press(page, "Plan without them");
  await page.keyboard.press("Escape");
  assert.notEqual(await settled(page), digest);
  await page.getByRole("combobox", { name: "Preset" }).selectOption("own Ours");
  assert.equal(await settled(page), digest);
  assert.equal(await settled(await browser.open(hash)), digest);
});

test("a dropped table is taken for beads, and not for a scan", async () => {
  const page = await withPart();
  await drop(page, table);
  await page.getByRole("dialog").getByText("It proposes a spacing").waitFor();
  await page.keyboard.press("Escape");
  await settled(page);
  assert.match(await page.locator(".settings").innerText(), /block\.stl.*5 in use/s);
});

test("the plate's program comes with its table, which can be filled in on the spot", async () => {
  const page = await withPart();
  const digest = await settled(page);
  await press(page, "Measured beads…");
  const saved = await download(page, page.getByRole("dialog").getByRole("button", { name: "KUKA KRL" }));
  assert.ok(saved.bytes.includes("mp_beads.src") && saved.bytes.includes("beads.csv"));
  await press(page, "Fill in the table here");
  const text = page.getByRole("textbox", { name: "Table of beads" });
  const [written] = commandLine([], "test-beads --power 900 --speed 10 --feed 6".split(" "), ["beads.csv"]);
  assert.deepEqual([await text.inputValue(), await settled(page)], [String(written), digest]);
  await text.fill(String(written).replace(",,", ",2.1,0.5"));
  await page.getByText("the fit gives a bead 2.1 mm wide and 0.5 mm high").waitFor();
});
