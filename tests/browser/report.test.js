// The page and the command line draw the report's pictures with the same code, to the same bytes.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { commandLine, download, launch, settled } from "./harness.js";

const browser = await launch("none");
after(() => browser.close());

// Between them, these two have every kind of picture.
for (const planner of ["clad", "compensate"]) {
  test(`with no GPU, the ${planner} sample's report is that of the command line`, async () => {
    const page = await browser.open(`#sample=${planner}`);
    await settled(page);
    const [job, report] = [await download(page, "job"), await download(page, "html")];
    const [written] = commandLine([job], ["run", job.name, "--format", "html"], ["report.html"]);
    assert.ok(report.bytes.equals(written));
  });
}
