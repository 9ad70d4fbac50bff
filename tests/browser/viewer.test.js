// The viewer: its camera, layers, colours and read-out, what it uploads and draws, and life without a GPU.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import axe from "axe-core";
import { PNG } from "pngjs";
import {
  atRest,
  difference,
  display,
  download,
  drag,
  drop,
  isColoured,
  launch,
  onCanvas,
  pixels,
  press,
  set,
  settled,
  share,
  shared,
} from "./harness.js";
import { packed, unpacked } from "./links.js";
import { moved, ring, stl } from "./parts.js";
import { acrossRing, lookDown, onBeads, seenFromAbove } from "./viewing.js";

const RING = ring({ outer: 20, inner: 10, height: 2.4, sides: 24 });
const PART = stl("ring.stl", RING);
const SCREEN = { viewport: { width: 1280, height: 720 }, hasTouch: true };

const browser = await launch();
after(() => browser.close());

const counter = async (page, name) => Number(await page.locator("canvas").getAttribute(`data-${name}`));

async function planned(part = PART, from = browser) {
  const page = await from.open("", SCREEN);
  await drop(page, part);
  await atRest(page);
  return page;
}

/** The place that the read-out gives. */
async function readPlace(page) {
  const [, ...parts] = (await page.locator(".read-out").innerText()).match(/X (\S+)\s+Y (\S+)\s+Z (\S+)/);
  return parts.map(Number);
}

test("the range of layers changes the picture and uploads nothing, and nothing else draws a frame", async () => {
  const page = await planned();
  await press(page, "Front");
  const [whole, uploaded, frames] = [
    await pixels(page),
    await counter(page, "uploaded"),
    await counter(page, "frames"),
  ];
  await page.mouse.move(...(await onCanvas(page, 0.5, 0.5)), { steps: 3 });
  await press(page, "Front");
  await page.waitForTimeout(300);
  assert.equal(await counter(page, "frames"), frames);

  await page.getByLabel("Highest layer").press("ArrowLeft");
  const lower = await pixels(page);
  assert.equal(await counter(page, "frames"), frames + 1);
  await page.getByLabel("Lowest layer").press("ArrowRight");
  assert.equal(await page.locator(".layers output").innerText(), "1–2 / 3");
  assert.ok(difference(whole, lower) > 0.002 && difference(lower, await pixels(page)) > 0.002);
  assert.equal(await counter(page, "uploaded"), uploaded);

  // Each layer has a thickness map of its own, which is fetched ahead.
  await display(page, { "Predicted thickness": true });
  await settled(page);
  await page.waitForSelector('canvas[data-layers-ready="true"]');
  const withMaps = await counter(page, "uploaded");
  for (const layer of ["0", "3"]) {
    await page.getByLabel("Highest layer").fill(layer);
    await settled(page);
    assert.ok(await page.locator(".legend").isVisible());
  }
  assert.ok(withMaps > uploaded);
  assert.equal(await counter(page, "uploaded"), withMaps);
});

test("the model is fitted clear of the cards, and comes back after orbit, pan and zoom", async () => {
  const page = await planned();
  const home = await pixels(page);
  const stroke = [
    [0.5, 0.5],
    [0.6, 0.4],
  ];
  for (const move of [
    () => drag(page, stroke),
    () => drag(page, stroke, "right"),
    () => page.locator("canvas").press("+"),
  ]) {
    await move();
    assert.ok(difference(home, await pixels(page)) > 0.04);
    await press(page, "3D");
  }
  assert.equal(difference(home, await pixels(page)), 0);

  await press(page, "Top");
  const { data, width } = await pixels(page);
  const canvas = await page.locator("canvas").boundingBox();
  for (const part of [".top", ".legend-room", ".dock"]) {
    const box = await page.locator(`.controls ${part}`).boundingBox();
    const [left, top] = [Math.ceil(box.x - canvas.x), Math.ceil(box.y - canvas.y)];
    for (let y = top; y < top + box.height - 1; y += 1) {
      const row = data.subarray(4 * (width * y + left), 4 * (width * y + left + Math.floor(box.width)));
      assert.equal(share({ data: row }, isColoured), 0, part);
    }
  }
});

/** Runs in the page: holds back the request for heat until `letHeatGo()`. */
function holdHeat() {
  const released = new Promise((resolve) => {
    globalThis.letHeatGo = resolve;
  });
  const post = Worker.prototype.postMessage;
  Worker.prototype.postMessage = function (...message) {
    if (message[0]?.name === "heat") released.then(() => post.apply(this, message));
    else post.apply(this, message);
  };
}

test("the camera is the same before and after heat, and whatever Display holds", async () => {
  const page = await browser.open("", { ...SCREEN, before: holdHeat });
  await drop(page, PART);
  await settled(page);
  // Where the axes point, the scale, and the place under one pixel.
  const camera = async () => {
    await settled(page);
    for (const across of [0.2, 0.3]) await page.mouse.move(...(await onCanvas(page, across, 0.5)));
    const drawn = await page.locator(".compass, .scale-bar").evaluateAll((all) => all.map((each) => each.outerHTML));
    return [drawn, await readPlace(page)];
  };
  const [before, frames] = [await camera(), await counter(page, "frames")];
  assert.equal(await page.getAttribute("body", "data-heat"), "predicting");
  assert.ok(await page.locator(".display .menu-panel").isHidden());

  await page.evaluate(() => letHeatGo());
  await atRest(page);
  assert.equal(await page.getAttribute("body", "data-heat"), "ready");
  assert.deepEqual(await camera(), before);
  assert.equal(await counter(page, "frames"), frames);

  // Fitted anew, with a layer's map and two legends on.
  await display(page, { Colour: "Speed", "Temperature after this layer": true });
  await settled(page);
  await press(page, "3D");
  await settled(page);
  await display(page, { "Temperature after this layer": false });
  assert.deepEqual(await camera(), before);
});

test("the scale bar is true, also far from the origin, and perspective enlarges what is near", async () => {
  const page = await planned(
    stl(
      "far.stl",
      moved(RING, ([x, y, z]) => [x + 5e4, y - 5e4, 4 * z]),
    ),
  );
  await set(page, { layer_height: 1.2, spacing: 2, width: 3 });
  await atRest(page);
  const flat = await seenFromAbove(page);
  const bar = page.locator(".scale-bar");
  const pixel = Number.parseFloat(await bar.innerText()) / (await bar.boundingBox()).width;
  // The beads reach 0.5 mm past the ring on each side.
  assert.ok(Math.abs(flat.whole * pixel - 41) < 0.6, `the ring is ${flat.whole * pixel} mm across`);

  const { width } = await page.locator("canvas").boundingBox();
  // The x that is read 14 mm to the left and to the right of the ring's middle, by the bar.
  const pointAtWalls = async () => {
    await settled(page);
    const read = [];
    for (const offset of [-14, 14]) {
      await page.mouse.move(...(await onCanvas(page, (flat.middle + offset / pixel) / width, 0.5)));
      read.push((await readPlace(page))[0] - 5e4);
    }
    return read;
  };
  await display(page, { Part: true });
  await press(page, "Off");
  const [left, right] = await pointAtWalls();
  assert.ok(Math.abs(left + 14) < 0.2 && Math.abs(right - 14) < 0.2, `x is ${left} and ${right}`);
  // The eye is four radii of the bounds from their middle, and the top is 4.8 mm nearer.
  await display(page, { Perspective: true });
  const nearer = 1 - 4.8 / (2 * Math.hypot(40, 40, 9.6));
  const near = await pointAtWalls();
  assert.ok(Math.abs((near[1] - near[0]) / (right - left) - nearer) < 0.005, `x is ${near}`);
  await press(page, "Beads");
  await display(page, { Part: false });
  assert.ok((await acrossRing(page)).whole > 1.02 * flat.whole);
});

test("the thickness map has a legend, a read-out and a profile, by pointer and by keys", async () => {
  const page = await planned();
  // An even layer lies near the scale's neutral middle, which is lighter than the beads and the background.
  const light = async () => share(await pixels(page), (red, green) => red > 225 && green > 215);
  assert.ok((await light()) < 0.01);
  await display(page, { "Predicted thickness": true });
  await settled(page);
  await lookDown(page);
  // The ring covers a third of the view.
  assert.ok((await light()) > 0.2);
  assert.match(await page.locator(".legend").innerText(), /thickness error.*−30\s+0\s+30/is);

  await page.mouse.move(...(await onCanvas(page, 0.23, 0.5)));
  const [, error, x] = (await page.locator(".read-out").innerText()).match(/error.* −?([\d.]+) %.*X (\S+)/is);
  assert.ok(Number(error) < 15 && Math.abs(Number(x) + 15) < 4, `${error}% off at x = ${x}`);

  const crossings = async () => (await page.locator(".profile .series").getAttribute("d")).match(/M/g).length;
  await press(page, "Profile");
  await drag(page, [
    [0.05, 0.5],
    [0.95, 0.5],
  ]);
  // The line crosses the wall twice, with the hole between.
  assert.equal(await crossings(), 2);

  await press(page, "Close the profile");
  await page.getByRole("button", { name: "Profile", exact: true }).press("Enter");
  await page.waitForSelector("canvas:focus");
  for (const key of ["Enter", ...Array(14).fill("ArrowRight"), "Enter"]) await page.keyboard.press(key);
  assert.equal(await crossings(), 1);
});

test("subareas differ in colour, the canvas follows the theme, and axe finds nothing serious", async () => {
  const page = await planned();
  await set(page, { pattern: "subarea" });
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    await page.waitForSelector(`html[data-theme="${colorScheme}"]`);
    const picture = await pixels(page);
    assert.ok(share(picture, (red, _, blue) => blue > red + 60) > 0.015);
    assert.ok(share(picture, (red, _, blue) => red > blue + 60) > 0.015);
    assert.equal(picture.data[0] < 50, colorScheme === "dark");
    await page.evaluate(axe.source);
    const { violations } = await page.evaluate(() =>
      axe.run(".viewport", { rules: { "target-size": { enabled: true } } }),
    );
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    assert.deepEqual(
      serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
      [],
    );
  }
});

test("a view made by touch travels in a link, and what is not valid in one is ignored", async () => {
  let page = await planned();
  const [home, session] = [await pixels(page), await page.context().newCDPSession(page)];
  const touch = async (...steps) => {
    for (const [step, places] of [...steps, []].entries()) {
      const type = step === 0 ? "touchStart" : places.length > 0 ? "touchMove" : "touchEnd";
      const touchPoints = places.map(([x, y], id) => ({ x, y, id }));
      await session.send("Input.dispatchTouchEvent", { type, touchPoints });
    }
  };
  const { x, y, width } = await page.locator(".range").boundingBox();
  await touch(...[12, 40, width / 3].map((along) => [[x + along, y + 12]]));
  await touch(...[0, 30].map((spread) => [600 - spread, 760 + spread].map((across) => [across, 400])));
  await touch([await onBeads(page)]);
  await page.locator(".read-out").getByText("mm/s").waitFor();
  await display(page, { Perspective: true, Colour: "Speed", Travel: false });
  const [picture, { hash }] = [await pixels(page), await shared(page)];

  const bytes = unpacked(hash);
  const head = JSON.parse(bytes.subarray(0, bytes.indexOf("\n")));
  const { camera, ...rest } = head.sender.view;
  assert.deepEqual(Object.keys(camera).sort(), ["bearing", "elevation", "span", "target"]);
  assert.deepEqual(rest, { projection: "perspective", from: 1, colouring: "Speed", switches: { Travel: false } });
  page = await browser.open(hash, SCREEN);
  assert.ok(difference(picture, await pixels(page)) < 0.001);

  head.sender.view = { camera: { ...camera, span: 0 }, from: -1, to: "2", beads: 7, switches: { Part: 0 }, later: 1 };
  const damaged = Buffer.concat([Buffer.from(JSON.stringify(head)), bytes.subarray(bytes.indexOf("\n"))]);
  page = await browser.open(packed(damaged), SCREEN);
  assert.equal(difference(home, await pixels(page)), 0);
});

/** A colour in Oklab, times 100. A step of about 2 can just be seen. */
function oklab(channels) {
  const linear = channels.map((part) => (part < 10.31 ? part / 3294.6 : ((part / 255 + 0.055) / 1.055) ** 2.4));
  const times = (matrix, vector) => matrix.map((row) => row.reduce((sum, part, at) => sum + part * vector[at], 0));
  const cones = [
    [0.4122, 0.5363, 0.0514],
    [0.2119, 0.6807, 0.1074],
    [0.0883, 0.2817, 0.63],
  ];
  const opponents = [
    [21.05, 79.36, -0.41],
    [197.8, -242.86, 45.06],
    [2.59, 78.28, -80.87],
  ];
  return times(opponents, times(cones, linear).map(Math.cbrt));
}

test("categories and markers stay apart under Chromium's simulations of colour blindness", async () => {
  const source = readFileSync(new URL("../../www/src/view/colours.ts", import.meta.url), "utf8");
  const sets = [/CATEGORIES = .*?\]/s, /LIGHT = .*?substrate/s, /DARK: .*?substrate/s].map((part) =>
    source.match(part)[0].match(/#\w{6}/g),
  );
  const page = await browser.open();
  await page.goto("about:blank");
  const patch = (colour, x, y) => `<rect x="${8 * x}" y="${8 * y}" width="8" height="8" fill="${colour}"/>`;
  await page.setContent(`<svg>${sets.flatMap((set, y) => set.map((colour, x) => patch(colour, x, y))).join("")}</svg>`);
  const session = await page.context().newCDPSession(page);
  const seen = new Set();
  for (const type of ["none", "deuteranopia", "protanopia", "tritanopia"]) {
    await session.send("Emulation.setEmulatedVisionDeficiency", { type });
    const { data, width } = PNG.sync.read(await page.locator("svg").screenshot());
    seen.add(data.toString("hex"));
    for (const [y, set] of sets.entries()) {
      const starts = set.map((_, x) => 4 * (width * (8 * y + 4) + 8 * x + 4));
      const colours = starts.map((start) => oklab([...data.subarray(start, start + 3)]));
      for (const [x, one] of colours.entries()) {
        for (const other of colours.slice(0, x)) {
          const step = Math.hypot(...one.map((part, at) => part - other[at]));
          assert.ok(step > 7, `${set[x]} is ${step} from another with ${type}`);
        }
      }
    }
  }
  assert.equal(seen.size, 4);
});

const LOSSES = {
  WebGL2: (canvas) => canvas.getContext("webgl2").getExtension("WEBGL_lose_context").loseContext(),
  WebGPU: (canvas) => canvas.getContext("webgpu").getConfiguration().device.destroy(),
};

for (const [backend, lose] of Object.entries(LOSSES)) {
  test(`the picture and the camera come back after ${backend} is lost`, async (context) => {
    const own = backend === "WebGL2" ? browser : await launch(backend);
    if (own !== browser) context.after(() => own.close());
    const page = await planned(PART, own);
    await page.locator("canvas").press("+");
    await page.locator("canvas").blur();
    const before = await pixels(page);
    const canvas = await page.locator("canvas").elementHandle();
    await canvas.evaluate(lose);
    await page.waitForFunction((canvas) => !canvas.isConnected, canvas);
    assert.equal(difference(before, await pixels(page)), 0);
    assert.ok(share(before, isColoured) > 0.1);
    assert.equal(await page.locator("canvas").getAttribute("data-backend"), backend);
  });
}

test("with no GPU, the page says so, and still plans and exports", async (context) => {
  const blind = await launch("none");
  context.after(() => blind.close());
  const page = await planned(PART, blind);
  assert.match(await page.locator(".no-view").innerText(), /neither WebGPU nor WebGL2/);
  assert.equal(JSON.parse((await download(page, "report")).bytes).digest, await settled(page));
});
