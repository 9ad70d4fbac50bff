// The page in Firefox and in WebKit. Every other browser test runs in Chromium.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { otherBrowsers, root } from "../../scripts/tools.js";
import { drive, until } from "./engines/drivers.js";
import { commandLine } from "./harness.js";
import { ring, stl } from "./parts.js";
import { serve } from "./server.js";

const NEEDS = { firefox: "needs Firefox", webkit: "needs WebKitWebDriver and Xvfb" };
const PART = stl("ring.stl", ring({ outer: 12, inner: 6, height: 1.8 }));

const digestOf = (files, args) => JSON.parse(commandLine(files, args, ["report.json"])[0]).digest;
const sampleFiles = (names) =>
  commandLine([], ["sample", "fill"], names).map((bytes, at) => ({ name: names[at], bytes }));

// These run in the page.

/** The digest of a plan other than `earlier`, or why there is none, or nothing while that is open. */
function outcome(earlier) {
  const { state, digest } = document.body.dataset;
  if (state === "error") return (document.querySelector(".status") ?? document.body).textContent;
  return state === "ready" && digest !== earlier && digest;
}

function dropFile(name, bytes) {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  document.querySelector(".viewport").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}

/** The tab's history entry has a `base` once the store has taken its project. */
const isStored = (name) => Boolean(history.state?.base?.includes(name));

for (const [engine, program] of Object.entries(otherBrowsers())) {
  const skip = !program && NEEDS[engine];
  test(`${engine}: a sample has the command line's digest, and a file outlasts a reload`, { skip }, async (context) => {
    const site = await serve(join(root, "www", "dist-test"));
    context.after(() => site.stop());
    const browser = await drive(engine, program);
    context.after(() => browser.stop());
    const planned = (earlier = "") => until(() => browser.run(outcome, earlier));

    await browser.visit(`${site.address}#sample=fill`);
    const sample = await planned();
    assert.equal(sample, digestOf(sampleFiles(["job.json", "bracket.stl"]), ["run", "job.json"]));

    await browser.run(dropFile, PART.name, [...PART.bytes]);
    const own = await planned(sample);
    assert.equal(own, digestOf([PART], ["fill", PART.name]));

    await until(() => browser.run(isStored, PART.name));
    await browser.run(() => Object.assign(document.body.dataset, { state: "left" }).state);
    await browser.reload();
    assert.equal(await planned(), own);
  });
}
