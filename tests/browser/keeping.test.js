// Work survives reloads, crashes, other tabs, a failing store and updates.

import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { writeServiceWorker } from "../../www/offline/plugin.js";
import { choose, download, drop, launch, press, set, settled, status } from "./harness.js";
import { moved, ring, SMALL, stl, textFile } from "./parts.js";

const browser = await launch("none");
after(() => browser.close());

const field = (page, key) => page.locator(`.field [name="${key}"]`).inputValue();
const stored = (page, store) =>
  page.evaluate(async (store) => {
    const done = (request) =>
      new Promise((resolve) => request.addEventListener("success", () => resolve(request.result)));
    const database = await done(indexedDB.open("meltpath"));
    return (await done(database.transaction(store).objectStore(store).getAll())).map((record) => record.job);
  }, store);

async function planned(settings, options) {
  const page = await browser.open("", options);
  await drop(page, SMALL.fill);
  await settled(page);
  await set(page, settings);
  return [page, await settled(page)];
}

test("a reload keeps the last keystroke, the cell, and a plan that was under way", async () => {
  const [page, digest] = await planned({ spacing: 1.7 });
  await set(page, { spacing: 2 });
  await press(page, "New cell");
  await set(page, { full_power: 3000, spacing: 1.7 });
  await page.reload();
  assert.equal(await settled(page), digest);
  assert.equal(await field(page, "full_power"), "3000");

  const cone = moved(ring({ outer: 150, inner: 20, height: 200 }), ([x, y, z]) => [x * (1 - z / 500), y, z]);
  await drop(page, stl("long.stl", cone));
  await page.waitForFunction(() => document.querySelector("progress")?.value > 0 && history.state.base);
  await page.getByText("long.stl").first().waitFor();
  await page.reload();
  await page.waitForFunction(() => document.querySelector("progress")?.value > 0);
  assert.equal(await page.locator(".slot strong").innerText(), "long.stl");
});

test("an edited sample is reloaded as edited, and its address no longer names the sample", async () => {
  const page = await browser.open("#sample=sweep");
  await settled(page);
  assert.deepEqual([new URL(page.url()).hash, await stored(page, "projects")], ["#sample=sweep", []]);
  await set(page, { speed: 9 });
  const digest = await settled(page);
  assert.equal(new URL(page.url()).hash, "");
  await page.reload();
  assert.equal(await settled(page), digest);
});

test("after a crash, the first screen offers the work", async () => {
  const [page, digest] = await planned({ spacing: 1.7 });
  const session = await page.context().newCDPSession(page);
  session.send("Page.crash").catch(() => {});
  await page.waitForEvent("crash");
  const next = await browser.tab(page);
  await next.locator(".recent").getByText("ring.stl").click();
  assert.equal(await settled(next), digest);
});

test("two tabs that change one project both keep their work", async () => {
  const [one] = await planned({ spacing: 1.7 });
  const other = await browser.tab(one);
  await other.locator(".recent").getByText("ring.stl").click();
  await settled(other);
  await set(other, { spacing: 1.9 });
  await settled(other);
  await set(one, { spacing: 2.1 });
  await one.getByText("Both versions are kept").waitFor();
  await settled(one);
  const spacings = (await stored(one, "projects")).map((job) => JSON.parse(job).settings.spacing);
  assert.deepEqual(spacings.sort(), [1.9, 2.1]);
  for (const [page, spacing] of [
    [one, "2.1"],
    [other, "1.9"],
  ]) {
    await page.reload();
    await settled(page);
    assert.equal(await field(page, "spacing"), spacing);
  }
});

test("projects are named, exported and imported, and deleting one erases its geometry", async () => {
  const [page, digest] = await planned({ spacing: 1.7 });
  await press(page, "Projects");
  await press(page, "Rename");
  await page.getByLabel("Name").fill("Flange 7/B");
  await page.keyboard.press("Enter");
  await page.getByText("Flange 7/B").waitFor();
  const project = await download(page, page.getByRole("button", { name: "Export" }));
  assert.equal(project.name, "Flange-7-B.meltpath");
  await press(page, "Delete");
  await press(page, "Delete");
  await page.getByText("Your work appears here").waitFor();
  assert.deepEqual([await stored(page, "projects"), await stored(page, "files")], [[], []]);
  await page.locator('dialog [type="file"]').setInputFiles({ name: project.name, mimeType: "", buffer: project.bytes });
  assert.equal(await settled(page), digest);
});

test("presets and cells are kept by name, and travel as files", async () => {
  let page = await browser.open();
  await set(page, { power: 1234, spacing: 1.9 });
  await press(page, "New cell");
  await set(page, { full_power: 3000 });
  await press(page, "Projects");
  const files = [];
  for (const shelf of ["Presets", "Cells"]) {
    await press(page, shelf);
    await page.getByLabel("A name for").fill(`${shelf} for job 3`);
    await press(page, "Keep");
    files.push(await download(page, page.getByRole("button", { name: "Export" })));
  }

  page = await browser.open();
  await drop(page, files);
  await settled(page, "empty");
  page = await browser.tab(page);
  await choose(page, "Clad");
  await page.getByLabel("Preset", { exact: true }).selectOption({ label: "Presets for job 3" });
  await page.getByLabel("Your cells").selectOption({ label: "Cells for job 3" });
  assert.deepEqual([await field(page, "power"), await field(page, "full_power")], ["1234", "3000"]);

  const faults = [
    ['{"version":2,"preset":{}}', /newer Meltpath/],
    ['{"version":1,"preset":{"name":"a","sett', /cut off/],
    ['{"version":1,"preset":{"name":"a","settings":{"power":-1}}}', /Power must be/],
    ['{"version":1,"preset":{"name":"a","settings":{"unit":"m"}}}', /cannot hold a setting named unit/],
  ];
  for (const [text, message] of faults) {
    await drop(page, textFile("preset.json", text));
    await settled(page, "error");
    assert.match(await status(page), message);
  }
});

test("undo and redo go through settings, refused values, files and the cell", async () => {
  const [page, first] = await planned({});
  const spacing = page.locator('[name="spacing"]');
  await spacing.selectText();
  await spacing.pressSequentially("2.25");
  const second = await settled(page);
  await drop(page, stl("other.stl", ring({ outer: 9, inner: 4, height: 1.2 })));
  const third = await settled(page);
  await press(page, "New cell");
  await set(page, { speed: "fast" });

  for (const _ of ["the refused value", "the cell"]) await page.keyboard.press("Control+z");
  assert.equal(await settled(page), third);
  assert.equal(await page.locator('[name="full_power"]').count(), 0);
  for (const [button, digest] of [
    ["Undo", second],
    ["Undo", first],
    ["Redo", second],
    ["Redo", third],
  ]) {
    await press(page, button);
    assert.equal(await settled(page), digest);
  }
});

test("with storage denied or full, the page says so and goes on", async () => {
  const deny = () => {
    const refuse = () => {
      throw new DOMException("Denied", "SecurityError");
    };
    for (const name of ["indexedDB", "localStorage"]) Object.defineProperty(globalThis, name, { get: refuse });
  };
  let [page, digest] = await planned({ spacing: 1.7 }, { before: deny });
  await page.getByText("denies storage").waitFor();
  const project = await download(page, page.getByRole("button", { name: "Download the project" }));

  page = await browser.open();
  const [session, origin] = [await page.context().newCDPSession(page), new URL(page.url()).origin];
  await session.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 1 });
  await drop(page, project);
  assert.equal(await settled(page), digest);
  await page.getByText("storage is full").waitFor();
  await session.send("Storage.overrideQuotaForOrigin", { origin });
  await set(page, { spacing: 2 });
  await page.getByText("storage is full").waitFor({ state: "detached" });
});

/** A copy of the site in which every asset has another name, as in a later build. */
async function laterSite(folder) {
  cpSync(browser.site.folder, folder, { recursive: true });
  const assets = readdirSync(join(folder, "assets"));
  for (const path of ["index.html", "fetch.html", ...assets.map((name) => `assets/${name}`)]) {
    if (!/\.(html|js|css)$/.test(path)) continue;
    const text = readFileSync(join(folder, path), "utf8");
    writeFileSync(
      join(folder, path),
      assets.reduce((so, name) => so.replaceAll(name, `later-${name}`), text),
    );
  }
  for (const name of assets) renameSync(join(folder, "assets", name), join(folder, "assets", `later-${name}`));
  await writeServiceWorker(folder);
}

test("an update waits to be asked for, arrives whole, and leaves other tabs on their version", async (context) => {
  const [earlier, later] = [browser.site.folder, mkdtempSync(join(tmpdir(), "meltpath-"))];
  context.after(() => {
    browser.site.folder = earlier;
    rmSync(later, { recursive: true });
  });
  await laterSite(later);
  const versions = (page) =>
    page.evaluate(() => {
      const assets = performance.getEntriesByType("resource").filter(({ name }) => name.includes("/assets/"));
      return [...new Set(assets.map(({ name }) => (name.includes("/later-") ? "later" : "earlier")))];
    });
  const [page, digest] = await planned({ spacing: 1.7 }, { serviceWorkers: "allow" });
  await page.waitForSelector('body[data-offline="ready"]');
  const idle = await browser.tab(page);

  // Half uploaded: the new service worker is there, but not yet the new page.
  const index = readFileSync(join(later, "index.html"));
  cpSync(join(earlier, "index.html"), join(later, "index.html"));
  browser.site.folder = later;
  browser.expected.push(/integrity/);
  const fate = await page.evaluate(async () => {
    const { installing } = await (await navigator.serviceWorker.ready).update();
    return new Promise((resolve) => installing.addEventListener("statechange", () => resolve(installing.state)));
  });
  assert.equal(fate, "redundant");

  writeFileSync(join(later, "index.html"), index);
  for (const _ of ["finds the update", "still does not take it"]) {
    await page.reload();
    await page.getByText("A new version of Meltpath is ready").waitFor();
    assert.deepEqual([await settled(page), await versions(page)], [digest, ["earlier"]]);
  }
  await Promise.all([page.waitForEvent("load"), press(page, "Update now")]);
  assert.deepEqual([await settled(page), await versions(page)], [digest, ["later"]]);

  // The server no longer has the earlier worker's script, which this tab now needs.
  await idle.locator(".recent").getByText("ring.stl").click();
  assert.deepEqual([await settled(idle), await versions(idle)], [digest, ["earlier"]]);
  await idle.close();
  await page.reload();
  await settled(page);
  const count = () => page.evaluate(async () => (await caches.keys()).length);
  for (let wait = 0; wait < 300 && (await count()) > 1; wait++) await page.waitForTimeout(100);
  assert.equal(await count(), 1);
});

test("the page can be installed, and opens a file that the desktop hands it", async () => {
  const launched = () => {
    const setConsumer = (consumer) => Object.assign(globalThis, { consumer });
    Object.defineProperty(globalThis, "launchQueue", { value: { setConsumer } });
  };
  const page = await browser.open("", { serviceWorkers: "allow", before: launched });
  const session = await page.context().newCDPSession(page);
  const { errors, data } = await session.send("Page.getAppManifest");
  assert.deepEqual(errors, []);
  assert.ok(Object.values(JSON.parse(data).file_handlers[0].accept).flat().includes(".meltpath"));
  const { installabilityErrors } = await session.send("Page.getInstallabilityErrors");
  // The test's profiles are all private ones.
  assert.deepEqual(
    installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito"),
    [],
  );
  await page.evaluate(
    (bytes) => consumer({ files: [{ getFile: async () => new File([new Uint8Array(bytes)], "ring.stl") }] }),
    [...SMALL.fill[0].bytes],
  );
  assert.match(await settled(page), /^[0-9a-f]{64}$/);
});
