// `npm run test:browser -- [--no-rust] [--release] [NAME...]`: builds the page and runs tests/browser/NAME*.test.js.

import { parseArgs } from "node:util";
import { buildWasm, vite } from "./page.js";
import { chromium, run, runTests } from "./tools.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { "no-rust": { type: "boolean" }, release: { type: "boolean" }, "build-only": { type: "boolean" } },
});

if (!values["no-rust"]) buildWasm({ release: values.release });
vite(["build", "--outDir", "dist-test", "--logLevel", "warn"]);

if (!values["build-only"]) {
  if (!values["no-rust"]) run("cargo", ["build"]);
  // A test often waits on one thread, but drawing in software takes what cores there are.
  runTests("browser", positionals, { together: 2, env: { CHROMIUM: chromium() } });
}
