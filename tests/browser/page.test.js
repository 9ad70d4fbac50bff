// What the page does for every planner: files in and out, bad input, and stopping.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import {
  choose,
  commandLine,
  download,
  drop,
  launch,
  onCanvas,
  pixels,
  press,
  set,
  settled,
  share,
  status,
} from "./harness.js";
import { cloud, moved, ring, stl, textFile } from "./parts.js";

const RING = ring({ outer: 12, inner: 6, height: 1.8 });
const PART = stl("ring.stl", RING);

const browser = await launch();
after(() => browser.close());

const report = async (page) => JSON.parse((await download(page, "report")).bytes);
const slots = (page) => page.locator(".slot strong").allInnerTexts();
const planner = (page) => page.locator("body").getAttribute("data-planner");

async function planned(from = browser) {
  const page = await from.open();
  await drop(page, PART);
  return [page, await settled(page)];
}

test("the address opens a sample, at the start and when it changes", async () => {
  const page = await browser.open("#sample=fill");
  const digest = await settled(page);
  assert.match(digest, /^[0-9a-f]{64}$/);
  await page.evaluate(() => location.assign("#sample=nothing"));
  await page.waitForSelector('body[data-state="error"]');
  assert.match(await status(page), /no planner named "nothing"/);
  await page.evaluate(() => location.assign("#sample=fill"));
  await page.waitForSelector('body[data-state="ready"]');
  assert.equal(await settled(page), digest);
});

test("a bad file is named with its fault, and the last good plan stays", async () => {
  const [page, digest] = await planned();
  const bad = [
    [textFile("empty.stl", ""), /empty\.stl: .*empty/],
    [{ name: "cut.stl", bytes: PART.bytes.subarray(0, 4000) }, /cut\.stl: .*cut off/],
    [textFile("<img src=x onerror=alert(1)>.stl", "%PDF-1.7\n\0\0\0"), /<img src=x onerror=alert\(1\)>\.stl: /],
    [textFile("job.json", '{"planner": "fill", "version": 99}'), /job\.json: .*version 99/],
    [textFile("old.meltpath", "PK\x03\x04"), /old\.meltpath: .*cut off/],
  ];
  for (const [file, message] of bad) {
    await drop(page, file);
    await settled(page, "error");
    assert.match(await status(page), message);
    assert.deepEqual(await slots(page), [PART.name]);
  }
  assert.equal((await report(page)).digest, digest);
  await press(page, "Dismiss");
  assert.equal(await settled(page), digest);
});

test("an impossible setting is refused at its field, and marks the plan out of date", async () => {
  const [page, digest] = await planned();
  for (const spacing of ["0", "NaN", ""]) {
    await set(page, { spacing });
    assert.equal(await settled(page, "error"), undefined);
    assert.match(await page.locator(".complaint:visible").innerText(), /Spacing must be a number from/);
    assert.ok(await page.locator(".banner").getByText("Out of date").isVisible());
  }
  await set(page, { spacing: 2 });
  assert.notEqual(await settled(page), digest);

  // Only the planner can tell that this one needs another, whose field it then points at.
  await set(page, { bead_height: 0.6 });
  await settled(page, "error");
  assert.equal(await page.locator('[name="width"]').getAttribute("aria-invalid"), "true");
  await press(page, "Go back to its settings");
  await settled(page);
  assert.equal(await page.locator('[name="bead_height"]').inputValue(), "");
});

test("a part that cannot be planned stays in view, with the place of the fault marked", async () => {
  const [page] = await planned();
  const tall = ring({ outer: 12, inner: 6, height: 6, sides: 8 });
  // Or its two open ends would send it to sweep.
  await choose(page, "Fill");
  await drop(page, stl("open.stl", tall.slice(16)));
  await settled(page, "error");
  assert.match(await status(page), /Out of date.*ring\.stl/s);
  assert.match(await page.locator(".details").innerText(), /Triangles\s+48/);
  assert.ok(share(await pixels(page), (...channels) => Math.max(...channels) < 200) > 0.1);
  assert.equal(await page.locator(".overlay .trouble").count(), 1);
});

test("a part in metres is put right with one click, which the next file does not inherit", async () => {
  const page = await browser.open();
  await drop(
    page,
    stl(
      "metres.stl",
      moved(RING, (corner) => corner.map((part) => part / 1000)),
    ),
  );
  await settled(page, null);
  await page
    .locator(".warning")
    .getByRole("button", { name: /metres/ })
    .click();
  await settled(page);
  assert.equal((await report(page)).layers, 3);
  await drop(page, PART);
  await settled(page);
  assert.equal((await report(page)).layers, 3);
});

test("a warning leads to its layer and place", async () => {
  const page = await browser.open();
  await choose(page, "Fill");
  const flared = moved(ring({ outer: 10, inner: 5, height: 3 }), ([x, y, z]) => [x * (1 + z / 4), y * (1 + z / 4), z]);
  await drop(page, stl("flared.stl", flared));
  await settled(page);
  const button = page.locator(".warning", { hasText: /overhang/i }).getByRole("button", { name: /Show in layer/ });
  await button.click();
  assert.equal(await page.locator(".slider output b").innerText(), (await button.innerText()).match(/\d+/)[0]);
  assert.equal(await page.locator(".overlay .trouble").count(), 1);
});

test("a picked face is laid on the plate", async () => {
  const page = await browser.open();
  await choose(page, "Fill");
  await drop(
    page,
    stl(
      "upright.stl",
      moved(RING, ([x, y, z]) => [x, -z, y]),
    ),
  );
  await settled(page);
  assert.equal((await report(page)).layers, 40);
  await press(page, "Lay a face on the plate");
  await press(page, "Front");
  await settled(page);
  await page.mouse.click(...(await onCanvas(page, 0.5, 0.23)));
  await settled(page);
  assert.equal((await report(page)).layers, 3);
});

test("a preset fills the form", async () => {
  const page = await browser.open();
  await page.getByLabel("Preset").selectOption("qin-2021");
  assert.equal(await page.locator('[name="power"]').inputValue(), "2400");
});

test("a project and a job give the same plan again, here and on the command line", async () => {
  let [page] = await planned();
  await set(page, { spacing: 1.7, pattern: "subarea" });
  const digest = await settled(page);
  const project = await download(page, page.getByRole("button", { name: "Save project" }));
  const job = await download(page, "job");
  assert.equal(JSON.parse(commandLine([project], ["run", project.name], ["report.json"])[0]).digest, digest);

  page = await browser.open();
  await drop(page, { ...project, name: "renamed.zip" });
  assert.equal(await settled(page), digest);

  page = await browser.open();
  await drop(page, job);
  await settled(page, "empty");
  assert.match(await status(page), /Waiting for ring\.stl/);
  await drop(page, stl(PART.name, ring({ outer: 13, inner: 6, height: 1.8 })));
  await settled(page, "error");
  assert.match(await status(page), /not the file that the job was saved with/);
  await drop(page, PART);
  assert.equal(await settled(page), digest);
});

test("a scan and a part go to compensate in either order, and follow the user to another planner", async () => {
  const scan = cloud("top.xyz", { side: 30, pitch: 0.5, height: (x, y) => 1.8 - (x * x + y * y) / 2000 });
  for (const files of [
    [scan, PART],
    [PART, scan],
  ]) {
    const page = await browser.open();
    for (const file of files) await drop(page, file);
    await settled(page, null);
    assert.equal(await planner(page), "compensate");
    assert.deepEqual(await slots(page), [scan.name, PART.name]);
    await choose(page, "Fill");
    await settled(page);
    assert.deepEqual(await slots(page), [PART.name]);
  }
});

test("long work shows its progress, and cancelling it loses nothing", async () => {
  const [page, digest] = await planned();
  await drop(
    page,
    stl(
      "long.stl",
      moved(ring({ outer: 150, inner: 20, height: 200 }), ([x, y, z]) => [x * (1 - z / 500), y, z]),
    ),
  );
  await page.waitForFunction(() => document.querySelector("progress")?.value > 0);
  assert.match(await page.locator(".details").innerText(), /Triangles\s+384/);
  await press(page, "Cancel");
  await settled(page, "error");
  assert.match(await status(page), /Cancelled/);
  assert.equal((await report(page)).digest, digest);
  await press(page, /^Go back/);
  assert.equal(await settled(page), digest);
});

test("running out of memory is reported, and the next plan works", async (context) => {
  // 64 MB for each wasm module.
  const cramped = await launch("none", ["--js-flags=--wasm-max-mem-pages=1024"]);
  context.after(() => cramped.close());
  const [page, digest] = await planned(cramped);
  // Made in the page, as sending it there would take far longer than the test.
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["1 2 3\n".repeat(5_000_000)], "huge.xyz"));
    return transfer;
  });
  await page.dispatchEvent(".viewport", "drop", { dataTransfer });
  await settled(page, "error");
  assert.match(await status(page), /ran out of memory/);
  assert.equal((await report(page)).digest, digest);
  await set(page, { spacing: 2 });
  assert.notEqual(await settled(page), digest);
});

test("a panic is reported, and planning again works", async () => {
  const [page, digest] = await planned();
  // No input is known to panic, so one is staged as Rust would raise it: the hook, then a trap.
  const stagePanic = () => {
    meltpathHost.progress = () => {
      meltpathHost.panicked("staged");
      throw new WebAssembly.RuntimeError("unreachable");
    };
  };
  await page.workers()[0].evaluate(stagePanic);
  await set(page, { spacing: 2 });
  await settled(page, "error");
  assert.match(await status(page), /fault in Meltpath \(staged\)/);
  await press(page, "Plan again");
  assert.notEqual(await settled(page), digest);
});

test("a setting that the file needs can be typed to its end", async () => {
  const page = await browser.open();
  const square =
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9" width="9mm"><rect width="9" height="9"/></svg>';
  await drop(page, textFile("square.svg", square));
  await settled(page, "error");
  await page.locator('[name="height"]').pressSequentially("1");
  await settled(page);
  await page.keyboard.type("2");
  await settled(page);
  assert.equal((await report(page)).layers, 20);
});
