// `npm run lint`: rustfmt, clippy, rustdoc, Biome and the TypeScript compiler. With `-- --no-rust`, only the last two.

import { buildWasm, holdsRelease } from "./page.js";
import { run, runPackage, wasmCargo } from "./tools.js";

if (!process.argv.includes("--no-rust")) {
  run("cargo", ["fmt", "--all", "--check"]);
  run("cargo", ["fmt", "--check", "--manifest-path", "scripts/bindgen/Cargo.toml"]);
  run("cargo", ["clippy", "--locked", "--all-targets", "--", "-D", "warnings"]);
  wasmCargo("clippy", ["--", "-D", "warnings"]);
  run("cargo", ["doc", "--locked", "--no-deps", "--lib"], { RUSTDOCFLAGS: "-D warnings" });
  // The page's source imports the declarations that wasm-bindgen writes.
  buildWasm({ release: holdsRelease() });
}
runPackage("@biomejs/biome/bin/biome", ["ci", "--error-on-warnings"]);
for (const project of [".", "www/offline"]) runPackage("typescript/bin/tsc", ["--strict", "--project", project]);
