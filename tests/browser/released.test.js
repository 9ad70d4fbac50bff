// What earlier releases stored in the browser or sent from it opens whole. The native tests open every link and project.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { after, test } from "node:test";
import { download, drop, launch, press, settled, shared } from "./harness.js";
import { unpacked } from "./links.js";

const browser = await launch();
after(() => browser.close());

const RELEASED = new URL("../../crate/tests/stored/released/", import.meta.url);

/** Runs in a page of the site's origin, before Meltpath has ever run there. */
async function restore({ version, stores, local }) {
  Object.assign(localStorage, local);
  const request = indexedDB.open("meltpath", version);
  request.onupgradeneeded = () => {
    for (const [name, { keyPath, keys, values }] of Object.entries(stores)) {
      const store = request.result.createObjectStore(name, { keyPath });
      for (const [at, value] of values.entries()) {
        store.put(value.blob ? new Blob([Uint8Array.fromBase64(value.blob)]) : value, keyPath ? undefined : keys[at]);
      }
    }
  };
  await new Promise((opened) => request.addEventListener("success", opened));
  request.result.close();
}

/** Later versions may add settings. */
function assertHolds(now, then) {
  for (const part of ["inputs", "settings", "cell"])
    assert.deepEqual({ ...now[part], ...then[part] }, { ...now[part] });
  for (const [at, operation] of (then.operations ?? []).entries()) {
    assert.deepEqual([now.operations[at].planner, now.operations[at].enabled], [operation.planner, operation.enabled]);
    assertHolds(now.operations[at], operation);
  }
}

const jobOf = async (page) => JSON.parse((await download(page, "job")).bytes);
const value = (page, key) => page.locator(`.field [name="${key}"]`).inputValue();

for (const release of readdirSync(RELEASED)) {
  const read = (name) => readFileSync(new URL(`${release}/${name}`, RELEASED));
  const has = (name) => readdirSync(new URL(release, RELEASED)).includes(name);

  test(`release ${release}: links open with their files, cell and view`, async () => {
    for (const name of ["sweep", "clad-sample", "operations"].filter((name) => has(`${name}.link`))) {
      const hash = read(`${name}.link`).toString().trim();
      const page = await browser.open(hash);
      await settled(page);
      assertHolds(await jobOf(page), JSON.parse(read(`${name}.job.json`)));
      const viewIn = (hash) => JSON.parse(unpacked(hash).toString("latin1").split("\n")[0]).sender.view;
      const now = viewIn((await shared(page)).hash);
      assert.deepEqual({ ...now, ...viewIn(hash) }, now);
    }
  });

  test(`release ${release}: a preset and a cell open`, async () => {
    const page = await browser.open();
    await drop(
      page,
      ["hall.preset.json", "hall.cell.json"].map((name) => ({ name, bytes: read(name) })),
    );
    await settled(page, "empty");
    assert.deepEqual([await value(page, "speed"), await value(page, "full_power")], ["7", "6000"]);
  });

  if (has("beads.preset.json")) {
    test(`release ${release}: a preset brings its measured beads, and a cell its fixture`, async () => {
      const page = await browser.open("#sample=fill");
      await settled(page);
      for (const name of ["beads.preset.json", "vice.cell.json"]) {
        await drop(page, { name, bytes: read(name) });
        await settled(page);
      }
      const [{ settings, cell }, { preset }] = [await jobOf(page), JSON.parse(read("beads.preset.json"))];
      assert.equal(settings.beads.length, 5);
      assert.deepEqual(settings.beads, preset.settings.beads);
      assert.deepEqual(cell.fixtures, JSON.parse(read("vice.cell.json")).cell.fixtures);
    });
  }

  test(`release ${release}: the browser's store and a tab's own work open`, async () => {
    const stored = JSON.parse(read("browser.json"));
    const page = await browser.open("icon.svg");
    await page.evaluate(restore, stored);
    await page.goto(browser.site.address);
    await page.evaluate((tab) => history.replaceState(tab, ""), stored.tab);
    await page.reload();
    await page.waitForSelector('html[data-theme="dark"] .app');
    await settled(page);
    assertHolds(await jobOf(page), JSON.parse(stored.tab.project.job));
    for (const list of ["Preset", "Your cells"]) {
      assert.ok((await page.getByLabel(list, { exact: true }).innerText()).includes("Hall 3"));
    }
    for (const { job, references } of stored.stores.projects.values) {
      await press(page, "Projects");
      await page.locator(".rows .entry", { hasText: Object.values(references)[0].name }).click();
      await settled(page);
      assertHolds(await jobOf(page), JSON.parse(job));
    }
  });
}
