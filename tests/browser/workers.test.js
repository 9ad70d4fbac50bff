// How the page plans: what it redoes, who helps, what it shows early, and what survives a worker's end.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { commandLine, download, drop, launch, press, set, settled, status } from "./harness.js";
import { moved, ring, stl } from "./parts.js";

/** A ring that narrows as it rises, so that every layer is a task of its own. */
const cone = (outer, height) =>
  stl(
    "cone.stl",
    moved(ring({ outer, inner: 6, height }), ([x, y, z]) => [x * (1 - z / 500), y, z]),
  );
const [SHORT, LONG] = [cone(12, 1.8), cone(45, 60)];

const browser = await launch("none");
after(() => browser.close());

/** Runs in the page: claims four cores, and notes what each worker is asked and which stages it reports. */
function watch() {
  Object.defineProperty(navigator, "hardwareConcurrency", { value: 4 });
  const heard = { asked: [], stages: [], ended: [] };
  let started = 0;
  class Watched extends Worker {
    number = started++;
    constructor(...given) {
      super(...given);
      this.addEventListener("message", ({ data }) => data.stage && heard.stages.push(data.stage));
    }
    postMessage(message) {
      heard.asked.push([this.number, message.name]);
      super.postMessage(message);
    }
    terminate() {
      heard.ended.push(this.number);
      super.terminate();
    }
  }
  Object.assign(globalThis, { heard, Worker: Watched });
}

/** What was noted since the last time. `doing(name)` gives the workers that had such a request. */
async function news(page) {
  const { asked, stages, ended } = await page.evaluate(() =>
    Object.fromEntries(Object.entries(heard).map(([name, list]) => [name, list.splice(0)])),
  );
  const doing = (request) => [...new Set(asked.filter(([, name]) => name === request).map(([worker]) => worker))];
  return { doing, stages, ended };
}

async function planned(part, from = browser) {
  const page = await from.open("", { before: watch });
  await drop(page, part);
  return [page, await settled(page)];
}

const native = (part, flags = []) =>
  JSON.parse(commandLine([part], ["fill", part.name, ...flags], ["report.json"])[0]).digest;
const downloaded = async (page) => JSON.parse((await download(page, "report")).bytes).digest;

test("one worker leads every plan, and redoes only the stages after a change", async () => {
  const [page] = await planned(SHORT);
  const [lead] = (await news(page)).doing("beginPlan");
  for (const [settings, slices, fills] of [
    [{ lead_in: 2 }, false, false],
    [{ contours: 2 }, false, true],
    [{ layer_height: 0.45 }, true, true],
  ]) {
    await set(page, settings);
    await settled(page);
    const { doing, stages } = await news(page);
    assert.deepEqual(doing("beginPlan"), [lead]);
    // Whether helpers join in depends on the machine's speed.
    assert.deepEqual([stages.includes("Slicing"), doing("perform").length > 0], [slices, fills]);
  }
  assert.equal(await settled(page), native(SHORT, ["--lead-in=2", "--contours=2", "--layer-height=0.45"]));
});

test("helpers share a long plan without its file, and it has the command line's digest", async () => {
  const [page, digest] = await planned(LONG);
  const { doing } = await news(page);
  assert.ok(doing("perform").length > 1 && doing("perform").length <= 4, `${doing("perform").length} workers`);
  assert.deepEqual(doing("inspect"), doing("beginPlan"));
  assert.equal(digest, native(LONG));
});

test("the slider's layer is previewed first, and cancelling keeps the worker and the last plan", async (context) => {
  const drawing = await launch();
  context.after(() => drawing.close());
  const [page, digest] = await planned(cone(12, 60), drawing);
  const [lead] = (await news(page)).doing("beginPlan");
  await page.getByRole("slider", { name: "Highest layer" }).fill("40");
  await set(page, { spacing: 0.12 });
  await page.getByText("Preview of layer 40 only.").waitFor();
  assert.ok(await page.locator('[data-format="csv"]').isDisabled());
  await press(page, "Cancel");
  await settled(page, "error");
  assert.equal(await page.getByText("Preview of layer").count(), 0);
  assert.equal(await downloaded(page), digest);
  await press(page, /Go back/);
  assert.equal(await settled(page), digest);
  const { ended, stages } = await news(page);
  assert.ok(!ended.includes(lead) && !stages.includes("Slicing"));
});

test("a helper that fails changes nothing", async () => {
  const page = await browser.open("", { before: watch });
  // Helpers are the workers that are asked whether they are ready.
  await page.evaluate(() => {
    const send = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
      this.helps ||= message.name === "ready";
      if (this.helps && message.name === "perform") this.onerror({ message: "staged" });
      else send.call(this, message);
    };
  });
  await drop(page, LONG);
  assert.equal(await settled(page), native(LONG));
  const { doing, ended } = await news(page);
  assert.ok(doing("ready").some((helper) => ended.includes(helper)));
});

test("a plan that exhausts the memory is reported, and the last one can still be downloaded", async (context) => {
  // 64 MB for each wasm module.
  const cramped = await launch("none", ["--js-flags=--wasm-max-mem-pages=1024"]);
  context.after(() => cramped.close());
  const [page, digest] = await planned(cone(45, 1.2), cramped);
  const [lead] = (await news(page)).doing("beginPlan");
  await set(page, { spacing: 0.1 });
  await settled(page, "error");
  assert.match(await status(page), /ran out of memory/);
  assert.ok((await news(page)).ended.includes(lead));
  assert.equal(await page.locator('.field [name="spacing"]').inputValue(), "0.1");
  assert.equal(await downloaded(page), digest);
  await set(page, { spacing: 2 });
  assert.equal(await settled(page), native(cone(45, 1.2), ["--spacing=2"]));
  assert.equal(await downloaded(page), await settled(page));
});
