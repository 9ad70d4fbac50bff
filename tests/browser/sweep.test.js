import assert from "node:assert/strict";
import { after, test } from "node:test";
import {
  choose,
  commandLine,
  download,
  drop,
  isColoured,
  launch,
  onCanvas,
  pixels,
  set,
  settled,
  share,
} from "./harness.js";

const browser = await launch();
after(() => browser.close());

/** An upright tube, 30 mm across and 120 mm high, as an open surface. */
function tube() {
  const count = 48;
  const rim = (z) =>
    Array.from({ length: count }, (_, at) => {
      const angle = (2 * Math.PI * at) / count;
      return `v ${15 * Math.cos(angle)} ${15 * Math.sin(angle)} ${z}`;
    });
  const faces = Array.from({ length: count }, (_, at) => {
    const [here, next] = [at + 1, ((at + 1) % count) + 1];
    return `f ${here} ${next} ${next + count} ${here + count}`;
  });
  return { name: "tube.obj", bytes: Buffer.from([...rim(0), ...rim(120), ...faces, ""].join("\n")) };
}

async function openSweep() {
  const page = await browser.open();
  await choose(page, "Sweep");
  await settled(page, "empty");
  return page;
}

/** The height and the axis's z of the first wall move. */
async function firstWall(page) {
  const rows = (await download(page, "csv")).bytes.toString().split("\n");
  const cells = rows.find((row) => row.includes(",wall,")).split(",");
  return [Number(cells[5]), Number(cells[8])];
}

test("the sample is drawn with its centreline and charts, and equals the command line's", async () => {
  const page = await browser.open("#sample=sweep");
  await page.getByRole("button", { name: "Display" }).click();
  const digest = await settled(page);
  assert.ok(share(await pixels(page), isColoured) > 0.05);
  const text = await page.locator(".app").innerText();
  for (const words of [/Centreline/, /Layer axes/, /Speed round the layer/i, /Power by layer/i])
    assert.match(text, words);
  const [report] = commandLine([await download(page, "job")], ["run", "job.json"], ["report.json"]);
  assert.equal(JSON.parse(report).digest, digest);
});

test("a loft made in the editor equals the one given by flags", async () => {
  const page = await openSweep();
  await page.getByRole("button", { name: "Start a loft" }).click();
  const card = (name) => page.getByRole("group", { name });
  await card("First section").getByLabel("Diameter").fill("40,5");
  await card("Last section").getByLabel("Shape").selectOption("Regular polygon");
  await card("Last section").getByLabel("Diameter").fill("44");
  await page.getByRole("button", { name: "Add a section" }).click();
  await card("Section 2").getByLabel("Shape").selectOption("Ellipse");
  await card("Section 2").getByLabel("Width").fill("46");
  await card("Section 2").getByLabel("At").fill("40");
  await card("Centreline").getByLabel("Shape").selectOption("Spline");
  await card("Centreline").getByRole("button", { name: "Remove point 3" }).click();
  await set(page, { twist: 20, layer_height: 2 });
  const digest = await settled(page);
  const flags =
    "sweep --section circle:40.5 --section ellipse:46,40@40 --section polygon:6,44 " +
    "--centreline spline:10,0,60,35,0,120 --twist 20 --layer-height 2";
  assert.equal(JSON.parse(commandLine([], flags.split(" "), ["report.json"])[0]).digest, digest);

  await card("First section").getByLabel("Diameter").fill("0");
  await settled(page, "error");
  assert.match(await page.locator(".status").innerText(), /positive diameter/);
});

test("the starting end of a mesh can be picked and swapped", async () => {
  const page = await openSweep();
  await set(page, { layer_height: 2 });
  await drop(page, tube());
  await settled(page);
  assert.deepEqual(await firstWall(page), [0, 1]);

  await page.getByRole("button", { name: "Pick the starting end" }).click();
  await settled(page);
  await page.mouse.click(...(await onCanvas(page, 0.5, 0.33)));
  await page.getByRole("button", { name: "Use the lowest" }).waitFor();
  await settled(page);
  assert.deepEqual(await firstWall(page), [120, -1]);

  await page.getByRole("button", { name: "Swap ends" }).click();
  await settled(page);
  assert.deepEqual(await firstWall(page), [0, 1]);
});
