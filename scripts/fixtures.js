// `node scripts/fixtures.js NAME`: adds what today's page stores and sends to crate/tests/stored/released/NAME.
// Run it for each release that changes a format. It uses the page that the browser tests last built.

import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  choose,
  display,
  download,
  drag,
  drop,
  launch,
  press,
  set,
  settled,
  shared,
} from "../tests/browser/harness.js";
import { box, cloud, SMALL, stl, textFile } from "../tests/browser/parts.js";
import { fail, root } from "./tools.js";

const folder = join(root, "crate/tests/stored/released", process.argv[2] ?? "");
if (existsSync(folder)) fail("Give a new name. What a release has stored is never changed.");
mkdirSync(folder, { recursive: true });
const keep = (name, content) => writeFileSync(join(folder, name), content);

const dent = (x, y) => -1.5 * Math.max(0, 1 - (x * x + y * y) / 25);
const [BASE, BOSS] = [stl("base.stl", box([0, 0, 0], [30, 20, 1.8])), stl("boss.stl", box([8, 5, 1.8], [20, 15, 3]))];
const BEADS =
  "Power (W),Speed (mm/s),Feed (g/min),Width (mm),Height (mm)\n900,10,6,2.1,0.5\n700,5,4,2.3,0.7\n1100,20,8,1.8,0.3\n700,20,8,1.6,0.26\n1100,5,8,2.7,1.45\n";
const FILES = {
  grow: [stl("lug.stl", box([20, 5, 10], [24, 15, 20]))],
  repair: [cloud("dent.xyz", { side: 30, pitch: 0.5, height: dent })],
  ...SMALL,
};
const SETTINGS = { compensate: { at_height: 3, align: "none" } };

/** What a planner needs besides its first files. */
const FURTHER = {
  grow: (page) => drop(page, stl("post.stl", box([0, 0, 0], [20, 20, 30])), "on"),
  async repair(page) {
    await press(page, "Top");
    await press(page, "Mark by box");
    await drag(page, [
      [0.33, 0.33],
      [0.67, 0.67],
    ]);
  },
};

/** Runs in the page: all that it has stored, with blobs as base64. */
async function storage() {
  const done = (request) =>
    new Promise((resolve) => request.addEventListener("success", () => resolve(request.result)));
  const database = await done(indexedDB.open("meltpath"));
  const stores = {};
  for (const name of database.objectStoreNames) {
    const store = database.transaction(name).objectStore(name);
    const [keys, values] = await Promise.all([done(store.getAllKeys()), done(store.getAll())]);
    const plain = async (value) => (value instanceof Blob ? { blob: (await value.bytes()).toBase64() } : value);
    stores[name] = { keyPath: store.keyPath, keys, values: await Promise.all(values.map(plain)) };
  }
  return { version: database.version, stores, local: { ...localStorage }, tab: history.state };
}

async function keepWork(page, name) {
  await settled(page);
  keep(`${name}.link`, `${(await shared(page)).hash}\n`);
  keep(`${name}.job.json`, (await download(page, "job")).bytes);
}

async function keepProject(page, name) {
  await keepWork(page, name);
  keep(`${name}.meltpath`, (await download(page, page.getByRole("button", { name: "Save project" }))).bytes);
}

/** Exports what the page now has as an entry of one of the library's shelves. */
async function keepEntry(page, shelf, title, name) {
  await press(page, "Projects");
  await press(page, shelf);
  await page.getByLabel("A name for").fill(title);
  await press(page, "Keep");
  const row = page.locator(".rows li", { hasText: title });
  keep(name, (await download(page, row.getByRole("button", { name: "Export" }))).bytes);
  await page.keyboard.press("Escape");
}

/** Two operations, measured beads, waits and power from heat, and a cell with a fixture. */
async function keepOperations(page) {
  await drop(page, BASE);
  await settled(page);
  await set(page, { power: 900, speed: 10, feed: 6 });
  await drop(page, textFile("beads.csv", BEADS));
  await page.getByRole("dialog").getByText("It proposes a spacing").waitFor();
  await page.keyboard.press("Escape");
  await set(page, { layer_height: 0.6, max_interpass: 300 });
  await settled(page);
  await keepEntry(page, "Presets", "Test beads", "beads.preset.json");
  await page.locator(".add-operation summary").click();
  await page.locator(".add-operation").getByRole("button", { name: "Build a part" }).click();
  await settled(page, "empty");
  await drop(page, BOSS);
  await settled(page);
  await set(page, { power_schedule: true });
  await press(page, "New cell");
  await drop(page, stl("jaw.stl", box([60, 0, 0], [70, 20, 15])), "#fixture");
  await page.locator(".fixture").getByText("jaw.stl").waitFor();
  await keepProject(page, "operations");
  await keepEntry(page, "Cells", "Vice", "vice.cell.json");
  await page.close();
}

const browser = await launch();
try {
  const first = await browser.open();
  await keepOperations(await browser.tab(first));
  for (const [planner, files] of Object.entries(FILES)) {
    const sample = await browser.tab(first, `#sample=${planner}`);
    await keepWork(sample, `${planner}-sample`);
    await sample.close();

    const page = await browser.tab(first);
    await choose(page, planner);
    await drop(page, files);
    await settled(page, null);
    await FURTHER[planner]?.(page);
    await settled(page, null);
    await set(page, { speed: 7, ...SETTINGS[planner] });
    await settled(page);
    await display(page, { Colour: "Speed" });
    await press(page, "Front");
    if (planner === "sweep") {
      // Every field of a view.
      await display(page, { Perspective: true, Travel: false });
      await press(page, "Lines");
      await page.getByLabel("Lowest layer").fill("2");
      await page.getByLabel("Highest layer").fill("20");
      await page.getByLabel("One layer").click();
      await press(page, "New cell");
      await set(page, { full_power: 6000, start_code: "M8" });
    }
    await keepProject(page, planner);
    if (planner !== "sweep") await page.close();
  }

  const page = first.context().pages().at(-1);
  await keepEntry(page, "Presets", "Hall 3", "hall.preset.json");
  await keepEntry(page, "Cells", "Hall 3", "hall.cell.json");
  await press(page, "Options");
  await page.getByLabel("Theme").selectOption("dark");
  await settled(page);
  keep("browser.json", `${JSON.stringify(await page.evaluate(storage), null, 1)}\n`);
} finally {
  await browser.close();
}
