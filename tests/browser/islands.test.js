// The islands planner in the page: its table, clicking an island, and recipes.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { commandLine, control, download, drop, isColoured, launch, pixels, set, settled, share } from "./harness.js";
import { ring, stl } from "./parts.js";
import { lookDown } from "./viewing.js";

const browser = await launch();
after(() => browser.close());

const hoop = (name, outer) => stl(name, ring({ outer, inner: outer - 12, height: 1.2 }));

const rows = (page, name) =>
  page
    .getByRole("table", { name, exact: true, includeHidden: true })
    .locator("tbody tr")
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent.trim())));

const saved = async (page, format) => (await download(page, format)).bytes;

/** Clicks the model where the island's number is drawn. */
async function clickIsland(page, number) {
  const { x, y, width, height } = await page
    .locator(".overlay .mark text", { hasText: new RegExp(`^${number}$`) })
    .boundingBox();
  await page.mouse.click(x + width / 2, y + height / 2);
}

test("the sample shows its islands by kind, numbered, beside the grid's flaws", async () => {
  const page = await browser.open("#sample=islands");
  await settled(page);
  const islands = await rows(page, "Islands");
  const count = (kind) => islands.filter((row) => row[1] === kind).length;
  assert.deepEqual(["cross", "tee", "ell", "bulk"].map(count), [4, 7, 4, 1]);
  assert.equal(await page.locator(".overlay .mark text").count(), islands.length);

  const [, slivers, tips] = await rows(page, "Against a square grid");
  assert.deepEqual([slivers[1], tips[1]], ["0", "0"]);
  assert.ok(slivers[2] > 0 && tips[2] > 0);
  for (const name of ["Skeleton", "Junctions"]) assert.ok(await control(page, "checkbox", name).isChecked());
  assert.ok(share(await pixels(page), isColoured) > 0.02);
});

test("a clicked island takes its edit, and recipes alone carry over to another part", async () => {
  const page = await browser.open("#sample=islands");
  await settled(page);
  const part = hoop("hoop.stl", 60);
  await drop(page, part);
  const plain = await settled(page);
  await lookDown(page);
  await settled(page);

  await set(page, { recipe_kind: "tee", recipe_power: 1900 });
  await settled(page);
  await clickIsland(page, 2);
  await set(page, { island_kind: "tee", island_speed: 99 });
  await page.getByText("Speed must be a number from 6 to 16 mm/s.").waitFor();
  await set(page, { island_speed: 11 });
  assert.notEqual(await settled(page), plain);
  assert.equal((await rows(page, "Islands"))[2][1], "tee*");

  const [job, toolpath] = [await saved(page, "job"), await saved(page, "csv")];
  const { recipes, island_edits } = JSON.parse(job).settings;
  assert.deepEqual(recipes, { tee: { power: 1900 } });
  assert.deepEqual(island_edits, [{ at: island_edits[0].at, kind: "tee", speed: 11 }]);
  const beads = String(toolpath)
    .split("\n")
    .map((line) => line.trim().split(","))
    .filter((row) => row[0] === "1" && row[11] === "1");
  assert.ok(beads.length > 0 && beads.every((row) => Number(row[10]) === (row[1] === "2" ? 1900 : 2400)));
  const flags = ["--recipes", JSON.stringify(recipes), "--island-edits", JSON.stringify(island_edits)];
  assert.deepEqual(commandLine([part], ["islands", part.name, ...flags], ["toolpath.csv"]), [toolpath]);

  await drop(page, hoop("wider.stl", 70));
  await page.getByRole("button", { name: "Clear island edits" }).waitFor({ state: "detached" });
  await settled(page);
  const { settings } = JSON.parse(await saved(page, "job"));
  assert.deepEqual([settings.recipes, settings.island_edits], [recipes, []]);
});
