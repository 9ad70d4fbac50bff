// The manual in the site: that every link into it and within it has a target, and that it works offline.

import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { runInNewContext } from "node:vm";
import { root } from "../../scripts/tools.js";
import { audit } from "./audit.js";
import { drop, launch, set, settled } from "./harness.js";
import { pageTexts, rustTexts } from "./language/texts.js";
import { moved, ring, stl } from "./parts.js";

const browser = await launch("none");
after(() => browser.close());

const FOLDER = join(root, "www", "dist-test", "manual");
const read = (name) => readFileSync(join(FOLDER, name), "utf8");
const PAGES = readdirSync(FOLDER).filter((name) => name.endsWith(".html"));

/** Whether an address, as one of the manual's pages would give it, leads to a file and to an anchor in that. */
function leadsSomewhere(address, from) {
  const [path, anchor] = address.split("#");
  const name = path || from;
  return existsSync(join(FOLDER, name)) && (anchor === undefined || read(name).includes(` id="${anchor}"`));
}

/** Where explain.html goes on to, for these ids. */
function sectionOf(ids) {
  const location = { hash: `#${ids}`, replace: (to) => Object.assign(location, { to }) };
  runInNewContext(read("explain.js"), { location });
  return location.to;
}

test("every link and picture of the manual has its target, and every page is in the contents", () => {
  const links = PAGES.flatMap((name) => [...read(name).matchAll(/ (?:href|src)="(.*?)"/g)].map(([, to]) => [to, name]));
  const own = links.filter(([to]) => !to.startsWith("https://"));
  assert.ok(own.filter(([to]) => to.includes("#")).length > 50);
  assert.deepEqual(
    own.filter((link) => !leadsSomewhere(...link)),
    [],
  );
  const docs = readdirSync(join(root, "docs")).filter((name) => name.endsWith(".md"));
  assert.deepEqual(
    docs.filter((name) => !read("index.html").includes(`"${name.replace(/md$/, "html")}"`)),
    [],
  );
});

test("every message leads to a section, and every planner has a page", () => {
  const ids = new Set([...rustTexts(), ...pageTexts()].flatMap(({ id }) => id ?? []));
  assert.ok(ids.size > 500);
  const lost = [...ids].filter((id) => !leadsSomewhere(sectionOf(id) ?? "nowhere"));
  // These two only frame another message.
  assert.deepEqual(lost.sort(), ["finding-in-layers", "within"]);
  assert.equal(sectionOf("within,constructor,stop-krl"), "programs.html#when-a-program-is-stopped");
  const folders = readdirSync(join(root, "www", "src", "planners"), { withFileTypes: true });
  for (const { name } of folders.filter((entry) => entry.isDirectory()))
    assert.ok(PAGES.includes(`${name}.html`), name);
});

/** Clicks a link, and gives the tab that it opens once that shows a page whose address ends so. */
async function follow(page, link, ending) {
  const [tab] = await Promise.all([page.context().waitForEvent("page"), link.click()]);
  await tab.locator(`nav [aria-current][href="${ending.replace(/#.*/, "")}"]`).waitFor({ state: "attached" });
  await tab.waitForLoadState();
  assert.equal(tab.url(), `${browser.site.address}manual/${ending}`);
  return tab;
}

test("with no network, a warning, a refusal and a planner each lead to their section", async (context) => {
  const page = await browser.open("", { serviceWorkers: "allow" });
  await page.waitForSelector('body[data-offline="ready"]');
  await browser.site.stop();
  context.after(() => browser.site.start());

  const leaning = moved(ring({ outer: 12, inner: 6, height: 3 }), ([x, y, z]) => [x + 0.9 * z, y, z]);
  await drop(page, stl("leaning.stl", leaning));
  await page.waitForSelector("body[data-digest]");
  await settled(page);
  const explain = (note) => note.getByRole("link", { name: "Explain" });
  await follow(page, explain(page.locator(".warning", { hasText: "Overhangs past" })), "fill.html#warnings");
  const tab = await follow(page, page.getByRole("link", { name: "How this planner works" }), "fill.html");
  assert.ok(await tab.locator("main img").evaluate((image) => image.naturalWidth > 0));

  await set(page, { spacing: 0.01 });
  await settled(page, "error");
  await follow(page, explain(page.locator(".status")), "process.html#absurd-plans");
});

test("the manual is fetched only when asked for, and suits a phone and the dark", async () => {
  browser.site.requests.length = 0;
  const page = await browser.open("", { viewport: { width: 360, height: 740 }, colorScheme: "dark" });
  assert.doesNotMatch(browser.site.requests.join(), /manual\//);
  const link = page.getByRole("link", { name: "Manual", exact: true });
  const [tab] = await Promise.all([page.context().waitForEvent("page"), link.click()]);
  await tab.getByRole("heading", { name: "Contents" }).waitFor();
  for (const name of ["index.html", "tutorial.html", "programs.html"]) {
    await tab.goto(`${browser.site.address}manual/${name}`);
    assert.equal(await tab.getAttribute("html", "data-theme"), "dark");
    await audit(tab, name);
  }
});
