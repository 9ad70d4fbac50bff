// From a scan and a part to a deviation map and a levelling plan.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import {
  choose,
  commandLine,
  download,
  drag,
  drop,
  launch,
  onCanvas,
  pixels,
  press,
  set,
  settled,
  share,
} from "./harness.js";
import { cloud, moved, ring, stl } from "./parts.js";
import { lookDown } from "./viewing.js";

const browser = await launch();
after(() => browser.close());

/** A square frame that stands on its corner, 48 mm across. */
const PART = stl(
  "frame.stl",
  moved(ring({ outer: 24, inner: 6, height: 9, sides: 4 }), ([x, y, z]) => [x, y, z + 50]),
);

function scan(name, top, depth) {
  const onPart = (x, y) => Math.abs(Math.abs(x) + Math.abs(y) - 15) < 8.9;
  const height = (x, y) => (onPart(x, y) ? top - depth * Math.exp(-((x - 14) ** 2 + y ** 2) / 30) : 0);
  return cloud(name, { side: 64, pitch: 0.4, height });
}
const SCAN = scan("scan.xyz", 4.2, 1);

const report = async (page) => JSON.parse((await download(page, "report")).bytes);
const figure = ({ figures }, wanted) => figures.find(({ key }) => key === wanted)?.value;

test("the sample shows before beside after, with a legend, a read-out and a profile of both", async () => {
  const page = await browser.open("#sample=compensate");
  await settled(page);
  assert.ok(figure(await report(page), "reduction") > 85);
  for (const caption of ["Before, measured", "After, simulated"])
    await page.locator(".viewport").getByText(caption).waitFor();
  assert.match(await page.locator(".legend").first().innerText(), /Deviation/);
  await lookDown(page);
  assert.ok(share(await pixels(page), (red, _, blue) => blue > red + 60) > 0.005);

  await page.mouse.move(...(await onCanvas(page, 0.7, 0.5)));
  const [, left] = (await page.locator(".read-out").innerText()).match(/Deviation (\S+) mm/i);
  assert.ok(Math.abs(Number(left.replace("−", "-"))) < 0.15, `${left} mm is left`);
  await press(page, "Profile");
  await drag(page, [
    [0.15, 0.57],
    [0.45, 0.57],
  ]);
  await page.locator(".profile").waitFor();
  assert.equal(await page.locator(".profile .series").count(), 2);
});

test("a scan and a part plan in either order, as on the command line", async () => {
  const [written] = commandLine([SCAN, PART], ["compensate", SCAN.name, "--part", PART.name], ["report.json"]);
  for (const files of [
    [SCAN, PART],
    [PART, SCAN],
  ]) {
    const page = await browser.open();
    for (const file of files) {
      await drop(page, file);
      await settled(page, null);
    }
    assert.equal(await settled(page), JSON.parse(written).digest);
  }
});

test("a scan alone gives its flatness, and a second scan the measured result", async () => {
  const page = await browser.open();
  await choose(page, "Compensate");
  await drop(page, SCAN);
  await settled(page);
  const [, flatness] = (await page.locator("body").innerText()).match(/minimum zone\s+(?:measured\s+)?([\d.]+)/);
  assert.ok(Math.abs(flatness - 0.8) < 0.2, `the flatness is ${flatness}`);

  await drop(page, PART);
  await settled(page);
  await drop(page, scan("second.xyz", 5.4, 0.2), "after");
  await settled(page);
  await page.locator(".viewport").getByText("After, measured").waitFor();
  assert.ok(Math.abs(figure(await report(page), "reduction_measured") - 80) < 3);
});

test("picked pairs choose among the poses of a symmetric part", async () => {
  const page = await browser.open();
  await drop(page, [SCAN, PART]);
  await settled(page);
  await set(page, { at_height: 4.2 });
  await settled(page);
  await page.getByText("the pose is ambiguous").waitFor();

  await press(page, "Align by points");
  // The scan is 64 mm across and the part 48. Its east and west go to the part's north and south.
  const reach = 0.2;
  const { width, height } = await page.locator("canvas").boundingBox();
  const across = (reach * 0.75 * height) / width;
  for (const place of [
    [0.5 + across, 0.5],
    [0.5, 0.5 - reach],
    [0.5 - across, 0.5],
    [0.5, 0.5 + reach],
  ]) {
    await settled(page);
    await lookDown(page);
    await settled(page);
    await page.mouse.click(...(await onCanvas(page, ...place)));
  }
  await page.getByRole("button", { name: "Clear 2 pairs" }).waitFor();
  await settled(page);
  const { dents, warnings, ...rest } = await report(page);
  assert.ok(Math.abs(figure(rest, "turn") - 90) < 0.5 && Math.abs(dents[0].centre[1] - 14) < 1);
  assert.ok(warnings.every((warning) => !warning.includes("ambiguous")));
});
