// The user's process follows them across planners and files, and what they have not given is marked as an example.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { choose, download, drop, launch, press, set, settled } from "./harness.js";
import { SMALL } from "./parts.js";

const browser = await launch();
after(() => browser.close());

const MAIN = ["spacing", "layer_height", "speed", "power"];
const TYPED = { spacing: 1.8, speed: 8, power: 1350 };

const examples = (page) =>
  page
    .locator(".field:has(.example) [name]")
    .evaluateAll((all, main) => all.map(({ name }) => name).filter((name) => main.includes(name)), MAIN);

async function assertShown(page, values) {
  const shown = {};
  for (const key of Object.keys(values)) shown[key] = Number(await page.locator(`[name="${key}"]`).inputValue());
  assert.deepEqual(shown, values);
}

test("typed values reach the program of the planner that the file chooses", async () => {
  const page = await browser.open();
  assert.deepEqual(await examples(page), MAIN);
  await set(page, TYPED);
  await drop(page, SMALL.islands);
  await settled(page);
  assert.deepEqual(await examples(page), ["layer_height"]);
  assert.match(
    (await download(page, "krl")).bytes.toString(),
    /islands planner.*spacing=1\.8\b.*speed=8\b.*power=1350\b/s,
  );

  // Back in a planner that was left, it is the latest value that counts.
  await set(page, { power: 1500 });
  await choose(page, "Fill");
  await settled(page);
  await assertShown(page, { ...TYPED, power: 1500 });
});

test("they outlast a planner that lacks them, a reload and a new project", async () => {
  const page = await browser.open();
  // Fill's own speed, which is no example once it is typed.
  const typed = { ...TYPED, speed: 5 };
  await set(page, typed);
  await drop(page, SMALL.clad);
  await settled(page);
  await page.reload();
  await settled(page);
  await assertShown(page, { speed: 5, power: 1350 });
  assert.deepEqual(await examples(page), ["layer_height"]);
  await choose(page, "Islands");
  await assertShown(page, typed);
  await press(page, "Projects");
  await press(page, "New project");
  await assertShown(page, typed);
});

test("an example stays with its planner, and undo makes a value an example again", async () => {
  const page = await browser.open();
  await set(page, { power: 1350 });
  await press(page, "Undo");
  await choose(page, "Islands");
  await assertShown(page, { spacing: 2.3, power: 2400 });
  assert.deepEqual(await examples(page), MAIN);
  await page.getByLabel("Preset").selectOption("bian-2006");
  await choose(page, "Compensate");
  await assertShown(page, { spacing: 1.3, layer_height: 0.6, speed: 5, power: 900 });
  assert.deepEqual(await examples(page), []);
});

test("a sample opens as it was made, and gives the user's values back", async () => {
  const page = await browser.open();
  await set(page, TYPED);
  await page.locator('[data-sample="sweep"]').click();
  await settled(page);
  await assertShown(page, { speed: 8.5, power: 2100 });
  assert.deepEqual(await examples(page), ["layer_height", "speed", "power"]);
  await press(page, "Use my values in this sample");
  await assertShown(page, { speed: 8, power: 1350 });
  await press(page, "Undo");
  await drop(page, SMALL.sweep);
  await settled(page);
  await assertShown(page, { speed: 8, power: 1350 });
});

test("a project's process is its own, and all of it follows", async () => {
  const page = await browser.open();
  await drop(page, SMALL.fill);
  await settled(page);
  const project = await download(page, page.getByRole("button", { name: "Save project" }));
  await set(page, TYPED);
  await drop(page, project);
  await settled(page);
  await choose(page, "Islands");
  await assertShown(page, { spacing: 1.3, speed: 5, power: 900 });
});
