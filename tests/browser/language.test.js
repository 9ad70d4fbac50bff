// The page and its report in Chinese. catalogue.test.js checks the texts that no sample shows.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { english } from "./audit.js";
import { download, drop, launch, press, set, settled } from "./harness.js";

const browser = await launch();
after(() => browser.close());

const CHINESE = { locale: "zh-CN", viewport: { width: 1280, height: 720 } };

for (const planner of ["fill", "islands", "compensate", "clad", "sweep", "grow", "repair"]) {
  test(`the ${planner} sample and its report leave nothing in English`, async () => {
    const page = await browser.open(`#sample=${planner}`, CHINESE);
    const digest = await settled(page);
    assert.deepEqual(await english(page), []);

    const { bytes } = await download(page, "html");
    const report = await page.context().newPage();
    await report.setContent(bytes.toString());
    assert.equal(await report.locator("html").getAttribute("lang"), "zh-Hans");
    assert.ok((await report.locator("footer").innerText()).includes(digest));
    assert.deepEqual(await english(report), []);
  });
}

test("the first screen is Chinese from the moment it is drawn, and so are refusals", async () => {
  const before = () =>
    new MutationObserver(() => {
      window.firstDrawn ??= document.querySelector(".app")?.textContent;
    }).observe(document, { childList: true, subtree: true });
  const page = await browser.open("", { ...CHINESE, before });
  assert.match(await page.evaluate(() => window.firstDrawn), /扫描间距|示例/);
  assert.equal(await page.locator("html").getAttribute("lang"), "zh-Hans");
  assert.deepEqual(await english(page), []);

  await drop(page, { name: "Speed.stl", bytes: Buffer.from("%PDF-1.7") });
  await page.getByText("Speed.stl：文件类型：PDF 文档。").first().waitFor();
  await set(page, { spacing: -1 });
  await page
    .getByText(/扫描间距必须是数值，范围为 .+ mm，而当前为 -1。/)
    .first()
    .waitFor();
});

test("the catalogue is fetched only once it is chosen, and the page then changes in place", async () => {
  const page = await browser.open("#sample=sweep");
  const digest = await settled(page);
  const fetched = () => page.evaluate(() => performance.getEntries().some(({ name }) => name.includes("zh-Hans")));
  assert.equal(await fetched(), false);
  assert.ok((await english(page)).includes("Layer height"));

  await press(page, "Options");
  await page.getByLabel("Language").selectOption("zh-Hans");
  await page.waitForSelector('html[lang="zh-Hans"]');
  assert.equal(await settled(page), digest);
  assert.equal(await fetched(), true);
  assert.deepEqual(await english(page), []);

  for (const name of ["分享", "项目"]) {
    await page.keyboard.press("Escape");
    await press(page, name);
    await page.getByRole("dialog").waitFor();
    assert.deepEqual(await english(page), []);
  }
  await page.keyboard.press("Escape");
  await press(page, "新建工作站");
  await set(page, { machine: "kr16-2" });
  await page.waitForSelector('.machine[aria-busy="false"] .frame-wanted');
  assert.deepEqual(await english(page), []);
  await set(page, { base: "3000, 0, 400, 0, 0, 0" });
  await page.waitForSelector('.machine[aria-busy="false"] .faults');
  assert.deepEqual(await english(page), []);
});
