// Times the wasm in Chromium: alone on one thread, and in the page as a user meets it.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { launch, set, settled } from "../../tests/browser/harness.js";
import { root } from "../tools.js";
import { median } from "./native.js";

/** Runs in a blank page: all that the command line does, from compiling the module to the written files. */
async function wholeCommand({ address, job }) {
  const files = [...document.querySelector("input").files];
  const started = performance.now();
  const rust = await import(`${address}meltpath_planner.js`);
  globalThis.meltpathHost = { progress() {}, panicked: console.error };
  const { memory } = await rust.default({ module_or_path: `${address}meltpath_planner_bg.wasm` });
  const bytesOf = async (name) => new Uint8Array(await files.find((file) => file.name === name).arrayBuffer());
  let [digest, interpass] = [];
  if (job) {
    const inputs = {};
    for (const [role, { name }] of Object.entries(JSON.parse(job).inputs)) inputs[role] = { name, bytes: await bytesOf(name) };
    ({ digest, interpass } = JSON.parse(rust.package_plan(job, inputs, ["csv", "report", "job"], {}).json));
  } else {
    const session = rust.Session.create();
    session.add_file(0, files[0].name, await bytesOf(files[0].name));
    session.inspect(0, {});
  }
  return { seconds: (performance.now() - started) / 1000, megabytes: memory.buffer.byteLength / 2 ** 20, digest, interpass };
}

/**
 * Plans a `job.json` on these files, or with none reads the file. Each run has a new browser, and so cold code.
 * `warm` is the same once more in that browser, which by then has the module and has optimised its code.
 */
export async function inWasm(job, paths, runs) {
  const all = [];
  while (all.length < runs) {
    const browser = await launch("none");
    try {
      browser.site.folder = join(root, "www", "wasm");
      const page = await browser.open("meltpath_planner.js");
      await page.setContent('<input type="file" multiple>');
      await page.setInputFiles("input", paths);
      const once = () => page.evaluate(wholeCommand, { address: browser.site.address, job });
      all.push({ ...(await once()), warm: (await once()).seconds });
    } finally {
      await browser.close();
    }
  }
  const middle = (key) => ({ seconds: median(all.map((each) => each[key])) });
  return { ...all[0], ...middle("seconds"), warm: middle("warm") };
}

/** Runs ahead of the page: times from the user's last input to a ready plan, and notes long tasks. */
function stopwatch() {
  globalThis.watch = { longest: 0, heat: {} };
  addEventListener("input", ({ timeStamp }) => Object.assign(watch, { asked: timeStamp }), true);
  const note = (list) => {
    for (const { duration } of list.getEntries()) watch.longest = Math.max(watch.longest, duration);
  };
  new PerformanceObserver(note).observe({ type: "longtask" });
  const stop = () => {
    if (document.body.dataset.state === "ready") watch.seconds = (performance.now() - watch.asked) / 1000;
  };
  new MutationObserver(stop).observe(document, { subtree: true, attributeFilter: ["data-state"] });
  const noteHeat = () => (watch.heat[document.body.dataset.heat] ??= performance.now());
  new MutationObserver(noteHeat).observe(document, { subtree: true, attributeFilter: ["data-heat"] });
}

/** The most memory that the page and its workers have held at once. Only Linux tells. */
async function peakMegabytes(page) {
  if (process.platform !== "linux") return Number.NaN;
  const session = await page.context().browser().newBrowserCDPSession();
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  const peak = ({ id }) => Number(readFileSync(`/proc/${id}/status`, "utf8").match(/VmHWM:\s*(\d+)/)[1]) / 1024;
  return Math.max(...processInfo.filter(({ type }) => type === "renderer").map(peak));
}

async function inPage(backend, hash, work) {
  const browser = await launch(backend);
  try {
    return await work(await browser.open(hash, { before: stopwatch }));
  } finally {
    await browser.close();
  }
}

/** From choosing a job's files to its plan. Nothing is drawn, as drawing in software would take the cores. */
export function dropped(paths) {
  return inPage("none", "", async (page) => {
    await page.locator('header [type="file"]').setInputFiles(paths);
    const digest = await settled(page);
    return { ...(await page.evaluate(() => watch)), megabytes: await peakMegabytes(page), digest };
  });
}

/** From a sample's plan to its heat, with the pause before that begins. */
export function heated(planner) {
  return inPage("none", `#sample=${planner}`, async (page) => {
    await page.waitForSelector('body[data-heat="ready"]', { state: "attached" });
    return { seconds: await page.evaluate(() => (watch.heat.ready - watch.heat.predicting) / 1000) };
  });
}

/** The median time to plan a sample again for each setting, which is given its values in turn. */
export function replanned(planner, changes) {
  return inPage("none", `#sample=${planner}`, async (page) => {
    await settled(page);
    const seconds = [];
    for (const [key, values] of Object.entries(changes)) {
      const all = [];
      for (const value of values) {
        await set(page, { [key]: value });
        await settled(page);
      all.push(await page.evaluate(() => watch.seconds));
      }
      seconds.push(median(all));
    }
    return { seconds, longest: await page.evaluate(() => watch.longest) };
  });
}

/**
 * Opens each sample, then draws a job and moves its layer slider. Gives the bytes sent to the GPU, and the longest tasks
 * in CPU time: where drawing is in software, the clock would count the wait for that.
 */
export function displayed(samples, paths) {
  return inPage("WebGL2", "", async (page) => {
    const browser = page.context().browser();
    const longestIn = async (work) => {
      await browser.startTracing(page, { categories: ["disabled-by-default-devtools.timeline"] });
      await work();
      const { traceEvents } = JSON.parse(await browser.stopTracing());
      const main = traceEvents.filter(({ args }) => args?.name === "CrRendererMain");
      const isOnMain = (event) => main.some(({ pid, tid }) => pid === event.pid && tid === event.tid);
      const tasks = traceEvents.filter((event) => event.name === "RunTask" && isOnMain(event));
      return Math.round(tasks.reduce((most, { tdur = 0 }) => Math.max(most, tdur), 0) / 1000);
    };
    const uploaded = async () => {
      await settled(page);
      return Number(await page.locator("canvas").getAttribute("data-uploaded"));
    };
    const ofSamples = await longestIn(async () => {
      await page.reload();
      for (const planner of samples) {
        await page.waitForSelector(".app");
        await page.evaluate((planner) => location.assign(`#sample=${planner}`), planner);
        await settled(page);
      }
    });
    const sent = [await uploaded()];
    const ofPath = await longestIn(async () => {
      await page.locator('header [type="file"]').setInputFiles(paths);
      sent.push(await uploaded());
      for (const layer of ["60", "3"]) await page.getByLabel("Highest layer").fill(layer);
      sent.push(await uploaded());
    });
    const [drawing, slider] = [sent[1] - sent[0], sent[2] - sent[1]];
    return { drawing, slider, ofSamples, ofPath, megabytes: await peakMegabytes(page) };
  });
}
