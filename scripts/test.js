// `npm test`: every test. The page and the npm package are tested as they are shipped. Tests that need the corpus or
// rs274 run where that is to be had. With `-- --lint`, `npm run lint` too.
//
// Much of this work uses one core, so it runs in two lanes.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { basename } from "node:path";
import { chromium, fail, hasInterpreter, installPackages, otherBrowsers, root, wasmRust } from "./tools.js";

/** Runs commands in turn, and gives those that failed. A `quiet` lane prints each one's output when it ends. */
async function lane(commands, { quiet = false } = {}) {
  const failed = [];
  for (const [command, ...args] of commands) {
    const [start, said] = [performance.now(), []];
    const child = spawn(command, args, { cwd: root, stdio: quiet ? ["ignore", "pipe", "pipe"] : "inherit" });
    for (const stream of [child.stdout, child.stderr]) stream?.on("data", (chunk) => said.push(chunk));
    const [status] = await once(child, "close");
    const name = [basename(command), ...args].join(" ");
    console.log(`${Buffer.concat(said)}${name}: ${Math.round((performance.now() - start) / 1000)} s`);
    if (status !== 0) failed.push(name);
  }
  return failed;
}

async function together(main, beside) {
  const failed = (await Promise.all([lane(main), lane(beside, { quiet: true })])).flat();
  if (failed.length > 0) fail(`Failed:\n${failed.join("\n")}`);
}

// Whatever may have to be installed, before two lanes could both try.
const [corpus, interpreter] = [Boolean(process.env.MELTPATH_CORPUS), hasInterpreter()];
wasmRust();
chromium();
otherBrowsers();
installPackages();

const ignored = corpus ? ["--include-ignored", ...(interpreter ? [] : ["--skip", "rs274"])] : [];
const cargoTest = (args, filters = ignored) => [
  "cargo",
  "test",
  "--locked",
  "--no-fail-fast",
  ...args,
  "--",
  ...filters,
];
const script = (name, ...args) => [process.execPath, `scripts/${name}.js`, ...args];

await together(
  [
    cargoTest(["--test", "*"]),
    ...(interpreter && !corpus ? [cargoTest(["--test", "*"], ["--ignored", "rs274"])] : []),
    cargoTest(["--doc"]),
  ],
  [script("test-browser", "--release", "--build-only")],
);
// `cargo test` has built the command line, which the other tests compare with.
await together(
  [script("test-browser", "--no-rust")],
  [
    // Unit tests are light, and need a second build of the core: to optimise it would take longer than they do.
    cargoTest(["--lib", "--config", "profile.dev.package.meltpath.opt-level=0"]),
    script("test-package", "--built-cli"),
    ...(process.argv.includes("--lint") ? [script("lint")] : []),
  ],
);
