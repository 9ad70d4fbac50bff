// What the user can change of how a table or a drawing was read.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { drop, launch, onCanvas, press, set, settled } from "./harness.js";

const browser = await launch();
after(() => browser.close());

const file = (name, text) => ({ name, bytes: Buffer.from(text, "latin1") });

/** Looks at the file, not the plan, for its size. */
async function shows(page, role, size) {
  await settled(page, null);
  await page.locator(".viewport").getByRole("button", { name: role, exact: true }).click();
  await page.getByText(size).first().waitFor({ state: "attached", timeout: 20_000 });
}

test("a table's columns and units are shown, and can be changed there", async () => {
  const page = await browser.open();
  const row = (at) => `<b>P${at}</b>,${at % 21},${Math.floor(at / 21)},${(at % 3) * 100},${(at % 2) * 4}\n`;
  const rows = Array.from({ length: 231 }, (_, at) => row(at)).join("");
  await drop(page, file("scan.csv", `Name,X (mm),Y (mm),Z (µm),Second\n${rows}`));
  await shows(page, "Surface", "20 × 10 × 0.2 mm");
  await page.getByText("First rows").click();
  const table = page.getByRole("region", { name: "First rows" });
  assert.match(await table.innerText(), /Z \(µm\)[\s\S]*<b>P3<\/b>/);
  assert.equal(await table.getByLabel("Unit of z").inputValue(), "um");
  await table.getByLabel("Column 5").selectOption("z");
  await shows(page, "Surface", "20 × 10 × 4 mm");
  await table.getByLabel("Unit of z").selectOption("cm");
  await shows(page, "Surface", "20 × 10 × 40 mm");
  await table.getByLabel("Column 2").selectOption("y");
  await shows(page, "Surface", "10 × 20 × 40 mm");
});

test("a click leaves a drawing's outline out, and it can be brought back", async () => {
  const page = await browser.open();
  const shapes = '<rect width="60" height="60"/><rect x="20" y="25" width="20" height="10"/>';
  const size = 'width="60mm" height="60mm" viewBox="0 0 60 60"';
  await drop(page, file("plate.svg", `<svg xmlns="http://www.w3.org/2000/svg" ${size}>${shapes}</svg>`));
  await settled(page, null);
  await set(page, { height: 1 });
  const holed = await settled(page);
  await press(page, "Leave out an outline");
  await press(page, "Top");
  await settled(page);
  // A click that meets no line leaves the tool in hand.
  const prompt = page.getByText("Click the outline to leave out.");
  for (let down = 0.06; down < 0.2 && (await prompt.isVisible()); down += 0.005) {
    await page.mouse.click(...(await onCanvas(page, 0.4, down)));
  }
  await shows(page, "Part", "20 × 10 × 1 mm");
  assert.notEqual(await settled(page), holed);
  await press(page, "Bring all back");
  assert.equal(await settled(page), holed);
});

test("a cell in a code page keeps its name", async () => {
  const page = await browser.open("#sample=fill");
  await settled(page);
  await drop(page, file("cell.json", '{"version": 1, "cell": {"name": "Zelle Süd"}}'));
  await page.waitForFunction(() => document.querySelector('[name="name"]')?.value === "Zelle Süd");
});
