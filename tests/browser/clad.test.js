import assert from "node:assert/strict";
import { after, test } from "node:test";
import {
  commandLine,
  difference,
  download,
  drag,
  drop,
  launch,
  onCanvas,
  pixels,
  press,
  settled,
  unfold,
} from "./harness.js";

const browser = await launch();
after(() => browser.close());

const saved = async (page, format) => JSON.parse((await download(page, format)).bytes);
const figure = async (page, key) => (await saved(page, "report")).figures.find((each) => each.key === key).value;

async function click(page, across, down) {
  await page.mouse.click(...(await onCanvas(page, across, down)));
}

/** Does something that changes the job, and gives the new plan's digest. */
async function replanned(page, action) {
  const before = await settled(page);
  await action();
  await page.waitForSelector(`body:not([data-digest="${before}"])`);
  return settled(page);
}

/** A scan of a barrel roof, 60 mm square, with a little repeatable roughness. */
function roof() {
  const rows = [];
  for (let x = -30; x <= 30; x += 0.6) {
    for (let y = -30; y <= 30; y += 0.6) {
      rows.push(
        [x, y, 10 - (x * x) / 150 + 0.03 * Math.sin(977 * x + 613 * y)].map((value) => value.toFixed(3)).join(" "),
      );
    }
  }
  return { name: "roof.xyz", bytes: Buffer.from(rows.join("\n")) };
}

test("the dome is even, and plane cuts show how uneven it would be", async () => {
  const page = await browser.open("#sample=clad");
  await settled(page);
  assert.ok((await figure(page, "uneven")) < 2);
  await unfold(page, "Actual spacing");
  await page.getByText("Spacing (mm)").first().waitFor();
  const even = await pixels(page);
  await replanned(page, () => press(page, "Compare with plane cuts"));
  assert.ok((await figure(page, "uneven")) > 40);
  assert.ok(difference(even, await pixels(page)) > 0.005);
});

test("what is drawn and picked is stored in the job, and the command line plans it alike", async () => {
  const page = await browser.open("#sample=clad");
  const file = roof();
  const whole = await replanned(page, () => drop(page, file, "surface"));
  const areas = [await figure(page, "area")];

  await press(page, "Lasso");
  const loop = [
    [0.38, 0.38],
    [0.62, 0.38],
    [0.64, 0.58],
    [0.5, 0.62],
    [0.36, 0.58],
  ];
  await replanned(page, () => drag(page, loop));
  areas.push(await figure(page, "area"));

  await page.getByRole("radio", { name: "Keep out" }).check();
  await press(page, "Box");
  const corners = [
    [0.48, 0.47],
    [0.52, 0.51],
  ];
  await replanned(page, () => drag(page, corners));
  areas.push(await figure(page, "area"));
  assert.ok(areas[0] > 1.3 * areas[1] && areas[1] > areas[2] + 20, String(areas));

  await press(page, "Pick two points");
  await click(page, 0.41, 0.43);
  await page.getByText("Click a second point").waitFor();
  const digest = await replanned(page, () => click(page, 0.59, 0.55));

  const job = await download(page, "job");
  const { area, keep_out, through } = JSON.parse(job.bytes).settings;
  assert.deepEqual([area.length, keep_out.length, through.length], [1, 1, 6]);
  const flags = ["--area", JSON.stringify(area), "--keep-out", JSON.stringify(keep_out), "--through", through.join()];
  const height = String(JSON.parse(job.bytes).settings.layer_height ?? "");
  const [report] = commandLine([file], ["clad", file.name, "--layer-height", height, ...flags], ["report.json"]);
  assert.equal(JSON.parse(report).digest, digest);

  for (const name of ["Use the middle", "Remove Keep out: outline 1", "Remove Clad: outline 1"]) {
    await replanned(page, () => press(page, name));
  }
  assert.equal(await settled(page), whole);
});
