// What the page fetches before its first plan is drawn, and what it leaves for later.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { gzipSync } from "node:zlib";
import { holdsRelease } from "../../scripts/page.js";
import { root } from "../../scripts/tools.js";
import { svg } from "./formats/files.js";
import { commandLine, drop, launch, set, settled } from "./harness.js";

const MOST_BYTES = 2_500_000;
const skip = !holdsRelease() && "needs the release build";
const built = (name) => readFileSync(join(root, "www", "dist-test", name));

/** The site's files that the page and its workers have fetched, by the browser's own record. */
async function fetched(page) {
  const record = () => performance.getEntriesByType("resource").map(({ name }) => name);
  const addresses = await Promise.all([page, ...page.workers()].map((each) => each.evaluate(record)));
  const base = new URL(".", page.url()).href;
  const files = addresses.flat().filter((address) => !/^(blob|data):/.test(address));
  return [...new Set(["index.html", ...files.map((address) => address.replace(base, ""))])];
}

let browser;
let page;
let first;
before(async () => {
  browser = await launch();
  page = await browser.open("#sample=clad");
  await settled(page);
  first = await fetched(page);
});
after(() => browser.close());

test("the first load is under 2.5 MB gzipped", { skip }, (context) => {
  for (const part of [/planner.*wasm/, /viewer.*wasm/, /worker.*js/, /woff2/]) assert.match(first.join("\n"), part);
  const sizes = first.map((name) => [name, gzipSync(built(name)).length]);
  const total = sizes.reduce((sum, [, size]) => sum + size, 0);
  context.diagnostic(`${total} bytes: ${sizes.map((pair) => pair.join(" ")).join(", ")}`);
  assert.ok(total < MOST_BYTES, `${total} bytes`);
});

test("the site carries the licences of its crates", { skip }, () => {
  assert.match(built("licenses/rust.md").toString(), /\| usvg [\s\S]*\| wgpu [\s\S]*Permission is hereby granted/);
});

test("importers are fetched when a file needs them, and read it as the command line does", async () => {
  assert.doesNotMatch(first.join(), /extras|occt/);
  await page.locator("nav").getByText("fill").click();
  await drop(page, svg);
  await page.locator('.field [name="height"]').waitFor();
  await set(page, { height: 1.2 });
  const [report] = commandLine([svg], ["fill", svg.name, "--height", "1.2"], ["report.json"]);
  await page.waitForSelector(`body[data-digest="${JSON.parse(report).digest}"]`);
  assert.match((await fetched(page)).join(), /extras.*wasm/);
});
