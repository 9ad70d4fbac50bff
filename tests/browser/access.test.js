// Usable by keyboard, by touch, on a small screen and in both themes.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { audit } from "./audit.js";
import { download, drop, launch, pixels, press, set, settled, share } from "./harness.js";
import { SMALL } from "./parts.js";

const browser = await launch();
after(() => browser.close());

const LAPTOP = { width: 1280, height: 720 };

for (const colorScheme of ["light", "dark"]) {
  test(`axe-core finds nothing serious in the ${colorScheme} theme at 1280 × 720`, async () => {
    const page = await browser.open("", { viewport: LAPTOP, colorScheme });
    assert.equal(await page.locator("html").getAttribute("data-theme"), colorScheme);
    await audit(page, "first screen");
    await drop(page, SMALL.islands);
    await settled(page);
    await press(page, "New cell");
    await set(page, { start_code: "M8", speed: "fast" });
    await audit(page, "a cell, a method and a refused value");
    await press(page, "Undo");
    for (const [button, ready] of [
      ["Share", "#link"],
      ["Projects", ".rows li"],
      ["Options", "dialog select"],
    ]) {
      await press(page, button);
      await page.waitForSelector(ready);
      await audit(page, button);
      await page.keyboard.press("Escape");
    }
    // Each planner's own panel is seen in one theme.
    for (const planner of colorScheme === "light" ? ["islands", "clad"] : ["compensate", "sweep"]) {
      await page.evaluate((planner) => location.assign(`#sample=${planner}`), planner);
      await settled(page);
      await audit(page, planner);
    }
  });
}

test("a sample is planned, changed, shared and exported by keyboard alone", async () => {
  const page = await browser.open("", { viewport: LAPTOP });
  const tabTo = async (selector) => {
    for (let presses = 0; presses < 200; presses++) {
      await page.keyboard.press("Tab");
      if (await page.evaluate((selector) => document.activeElement.matches(selector), selector)) return;
    }
    assert.fail(`Tab never reaches ${selector}`);
  };
  await tabTo('[data-sample="sweep"]');
  await page.keyboard.press("Enter");
  const digest = await settled(page);
  await tabTo('[name="speed"]');
  await page.keyboard.type("9");
  assert.notEqual(await settled(page), digest);
  await tabTo(".formats > button");
  await page.keyboard.press("Enter");
  await tabTo('[data-format="csv"]');
  const [saved] = await Promise.all([page.waitForEvent("download"), page.keyboard.press("Enter")]);
  assert.equal(saved.suggestedFilename(), "toolpath.csv");
  await page.waitForSelector('.formats > [aria-expanded="false"]:focus');
  await tabTo("button.share");
  await page.keyboard.press("Enter");
  await page.waitForSelector("#link:focus");
  await page.keyboard.press("Escape");
  await page.waitForSelector("button.share:focus");
});

test("a tablet's user taps through a job, and the theme that they choose is kept", async () => {
  const page = await browser.open("", { viewport: { width: 800, height: 1100 }, hasTouch: true, isMobile: true });
  await page
    .locator('[type="file"]')
    .first()
    .setInputFiles({ name: "ring.stl", mimeType: "", buffer: SMALL.fill[0].bytes });
  await settled(page);
  await audit(page, "tablet");
  await Promise.all([page.waitForEvent("download"), page.locator('[data-format="krl"]').tap()]);
  for (const name of ["Menu", "Options"]) await page.getByRole("button", { name, exact: true }).tap();
  await page.getByLabel("Theme").selectOption("dark");
  await page.reload();
  await page.waitForSelector('html[data-theme="dark"]');
});

test("a menu opens by keyboard, and closes by Escape, by tabbing out and by a press elsewhere", async () => {
  const page = await browser.open("", { viewport: LAPTOP });
  const opener = page.getByRole("button", { name: "Menu", exact: true });
  for (const leave of [
    () => page.keyboard.press("Escape"),
    () => page.keyboard.press("Shift+Tab").then(() => page.keyboard.press("Shift+Tab")),
    () => page.locator(".drop-zone h2").click(),
  ]) {
    await opener.press("Enter");
    await page.locator(".more .menu-panel").waitFor();
    await page.keyboard.press("Tab");
    await leave();
    await page.locator(".more .menu-panel").waitFor({ state: "hidden" });
  }
  await press(page, "Options");
  await page.waitForSelector("dialog[open]");
  await page.keyboard.press("Escape");
  await page.waitForSelector(".more > button:focus");
});

/** Those of these controls that are not wholly on the screen, or that something covers. */
const outOfSight = (page, selector) =>
  page.locator(`:is(${selector}):visible`).evaluateAll((all) =>
    all.flatMap((element) => {
      const { left, top, right, bottom } = element.getBoundingClientRect();
      const isWithin = left >= 0 && top >= 0 && right <= innerWidth && bottom <= innerHeight + 1;
      const found = document.elementFromPoint((left + right) / 2, (top + bottom) / 2);
      return isWithin && element.contains(found) ? [] : [element.outerHTML];
    }),
  );

for (const [name, screen] of Object.entries({
  "1280 × 720": { viewport: LAPTOP },
  "a phone": { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true },
})) {
  test(`at ${name}, the jobs, the model, the verdict and the program are on the first screen`, async () => {
    const page = await browser.open("", screen);
    assert.deepEqual(await outOfSight(page, "header button, .drop-zone button"), []);
    await audit(page, `${name}: first screen`);
    await drop(page, SMALL.compensate);
    // A level top is drawn nearly white, which is lighter than the background.
    assert.ok(share(await pixels(page), (red) => red > 235) > 0.04);
    assert.deepEqual(await outOfSight(page, "header button, .controls button, .headline, .split button"), []);
    await audit(page, `${name}: a plan`);
    for (const menu of [".more", ".display", ".formats"]) {
      await page.locator(`${menu} > button`).click();
      await page.locator(`${menu} .menu-panel`).waitFor();
      assert.deepEqual(await outOfSight(page, `${menu} .menu-panel`), []);
      await audit(page, `${name}: ${menu}`);
      await page.keyboard.press("Escape");
    }
    await set(page, { speed: 7 });
    await settled(page);
    assert.match((await download(page, "rapid")).bytes.toString(), /MoveL/);
  });
}

test("the focus starts near the samples, and follows what a button opens or takes away", async () => {
  const page = await browser.open("", { viewport: LAPTOP });
  const enter = (name) => page.getByRole("button", { name, exact: true }).last().press("Enter");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Tab");
  await page.waitForSelector('[data-sample="fill"]:focus');
  await enter("Skip to the samples");
  await page.waitForSelector('[data-sample="fill"]:focus');

  await enter("Keep…");
  await page.keyboard.type("Ours");
  await page.keyboard.press("Enter");
  await page.locator("dialog .rows").getByText("Ours").waitFor();
  await page.keyboard.press("Escape");
  await enter("New cell");
  await page.waitForSelector('[aria-label="Cell"] .field [name]:focus');
  await enter("Keep…");
  await page.waitForSelector('dialog [type="text"]:focus');
  await page.keyboard.press("Escape");
  await enter("Remove cell");
  await page.waitForSelector(".new-cell:focus");

  await page.locator('[data-sample="sweep"]').press("Enter");
  await settled(page);
  await page.waitForSelector("main:focus");
  await enter("Skip to the result");
  await page.keyboard.press("Tab");
  await page.waitForSelector(".results :focus");
});
