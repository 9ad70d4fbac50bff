// `node scripts/fixtures.js NAME`: adds what today's page stores and sends to crate/tests/stored/released/NAME.
// Run it for each release that changes a format. It uses the page that the browser tests last built.

import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { choose, display, download, drop, launch, press, set, settled, shared } from "../tests/browser/harness.js";
import { SMALL } from "../tests/browser/parts.js";
import { fail, root } from "./tools.js";

const folder = join(root, "crate/tests/stored/released", process.argv[2] ?? "");
if (existsSync(folder)) fail("Give a new name. What a release has stored is never changed.");
mkdirSync(folder, { recursive: true });
const keep = (name, content) => writeFileSync(join(folder, name), content);

const SETTINGS = { compensate: { at_height: 3, align: "none" } };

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

const browser = await launch();
try {
  const first = await browser.open();
  for (const [planner, files] of Object.entries(SMALL)) {
    const sample = await browser.tab(first, `#sample=${planner}`);
    await keepWork(sample, `${planner}-sample`);
    await sample.close();

    const page = await browser.tab(first);
    await choose(page, planner);
    await drop(page, files);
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
    await keepWork(page, planner);
    keep(`${planner}.meltpath`, (await download(page, page.getByRole("button", { name: "Save project" }))).bytes);
    if (planner !== "sweep") await page.close();
  }

  const page = first.context().pages().at(-1);
  await press(page, "Projects");
  for (const [shelf, kind] of Object.entries({ Presets: "preset", Cells: "cell" })) {
    await press(page, shelf);
    await page.getByLabel("A name for").fill("Hall 3");
    await press(page, "Keep");
    keep(`hall.${kind}.json`, (await download(page, page.getByRole("button", { name: "Export" }))).bytes);
  }
  await page.keyboard.press("Escape");
  await press(page, "Options");
  await page.getByLabel("Theme").selectOption("dark");
  await settled(page);
  keep("browser.json", `${JSON.stringify(await page.evaluate(storage), null, 1)}\n`);
} finally {
  await browser.close();
}
