// From a dropped part to a picture and a download.

import assert from "node:assert/strict";
import { after, describe, test } from "node:test";
import { commandLine, difference, download, drop, isColoured, launch, pixels, set, settled, share } from "./harness.js";
import { ring, stl } from "./parts.js";
import { seenFromAbove } from "./viewing.js";

const PART = stl("ring.stl", ring({ outer: 20, inner: 10, height: 2.4 }));

/** How often the top layer's beads cross the negative x axis. */
function beadsAcrossLeftWall(csv) {
  const rows = String(csv).trim().split("\n").slice(1);
  const moves = rows.map((row) => row.split(",").map(Number));
  const top = moves.at(-1)[0];
  const crosses = ([layer, , , x, y, ...rest], index) =>
    layer === top && rest.at(-1) === 1 && x < 0 && y > 0 !== moves[index - 1][4] > 0;
  return moves.filter(crosses).length;
}

const pictures = {};

for (const backend of ["WebGL2", "WebGPU"]) {
  describe(backend, () => {
    let browser;
    after(() => browser?.close());

    test("a dropped part is drawn at its true bead width, and downloads as the command line writes it", async () => {
      browser = await launch(backend);
      const page = await browser.open();
      await settled(page, "empty");
      await drop(page, PART);
      await settled(page);
      await set(page, { spacing: 2, width: 3 });
      const digest = await settled(page);
      assert.equal(await page.locator("canvas").getAttribute("data-backend"), backend);

      const formats = {
        cli: "toolpath.cli",
        "cli-binary": "toolpath-binary.cli",
        csv: "toolpath.csv",
        report: "report.json",
      };
      const flags = ["fill", PART.name, "--spacing", "2", "--width", "3", "--format", "cli,cli-binary"];
      const written = commandLine([PART], flags, Object.values(formats));
      for (const [index, [format, name]] of Object.entries(formats).entries()) {
        const file = await download(page, format);
        assert.equal(file.name, name);
        assert.ok(file.bytes.equals(written[index]), `${name} differs from the command line's`);
      }
      assert.equal(digest, JSON.parse(written[3]).digest);

      pictures[backend] = await pixels(page);
      assert.ok(share(pictures[backend], isColoured) > 0.1);
      // Contours run half a spacing inside the outline, so beads 3 mm wide reach 0.5 mm past it on each side.
      const { wall, whole } = await seenFromAbove(page);
      assert.ok(Math.abs(wall.length / whole - 11 / 41) < 0.008, `the wall is ${wall.length} of ${whole} pixels`);
      // Each bead that the file has across the wall is a bright crest between dark grooves.
      const light = wall.map(([red, green, blue]) => red + green + blue);
      const bright = light.map((each) => each > 0.85 * Math.max(...light));
      assert.equal(bright.filter((each, x) => each && !bright[x - 1]).length, beadsAcrossLeftWall(written[2]));
    });
  });
}

test("both back ends draw the same picture", () => {
  assert.ok(difference(pictures.WebGL2, pictures.WebGPU) < 0.01);
});
