// What the page does when the wasm traps with no panic and with memory to spare.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { commandLine, drop, launch, press, settled, status } from "./harness.js";
import { ring, stl } from "./parts.js";

const PART = stl("ring.stl", ring({ outer: 12, inner: 6, height: 1.8 }));
const { digest } = JSON.parse(commandLine([PART], ["fill", PART.name], ["report.json"])[0]);

const browser = await launch("none");
after(() => browser.close());

/** Runs in the page. No input is known to trap, so workers throw `error` as they slice, until `left` have done so. */
function stage({ error, left }) {
  const trap = `if (self.name) meltpathHost.progress = (stage) => { if (stage === "Slicing") throw new ${error}; };`;
  const address = URL.createObjectURL;
  URL.createObjectURL = (blob) => address(blob.type === "text/javascript" ? new Blob([blob, trap], blob) : blob);
  globalThis.staged = { left };
  globalThis.Worker = class extends Worker {
    constructor(script, options) {
      super(script, { ...options, name: staged.left > 0 ? "trapping" : "" });
      this.addEventListener("message", ({ data }) => data.fatal && staged.left--);
    }
  };
}

async function dropped(error, left) {
  const page = await browser.open("", { before: `(${stage})(${JSON.stringify({ error, left })})` });
  await drop(page, PART);
  return page;
}

const OUT_OF_BOUNDS = 'WebAssembly.RuntimeError("Out of bounds memory access")';

test("one trap costs the user nothing", async () => {
  const page = await dropped(OUT_OF_BOUNDS, 1);
  assert.equal(await settled(page), digest);
  assert.equal(await page.evaluate(() => staged.left), 0);
});

test("a trap that comes again is told as it is, and not as a lack of memory", async () => {
  for (const error of [OUT_OF_BOUNDS, 'RangeError("Maximum call stack size exceeded")']) {
    const page = await dropped(error, 2);
    await settled(page, "error");
    assert.ok((await status(page)).includes(`a fault in Meltpath or in this browser (${error.split('"')[1]})`));
    await press(page, "Plan again");
    assert.equal(await settled(page), digest);
  }
});
