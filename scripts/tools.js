// Finds the tools that the other scripts need, and installs those that are missing.

import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, readdirSync, readFileSync, statSync, utimesSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = dirname(dirname(fileURLToPath(import.meta.url)));
export const WASM = "wasm32-unknown-unknown";
export const WASM_CRATES = ["meltpath-viewer", "meltpath-planner"];

const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "meltpath");
/** Cargo's build folder. */
export const target = process.env.CARGO_TARGET_DIR ?? join(root, "target");

export const executable = (name) => (process.platform === "win32" ? `${name}.exe` : name);

export const sha256 = (path) => createHash("sha256").update(readFileSync(path)).digest("hex");

export function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Runs a command in the open, and ends this script if it fails. */
export function run(command, args, env = {}) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: "inherit", env: { ...process.env, ...env } });
  if (status !== 0) fail(`Failed: ${command} ${args.join(" ")}${error ? `\n${error.message}` : ""}`);
}

/** Runs the tests in tests/FOLDER whose files start with one of the names, or all, `together` files at a time. */
export function runTests(folder, names, { together = 1, env } = {}) {
  const isNamed = (file) => names.length === 0 || names.some((name) => file.startsWith(name));
  const files = readdirSync(join(root, "tests", folder)).filter((file) => file.endsWith(".test.js") && isNamed(file));
  if (files.length === 0) fail(`No test in tests/${folder} starts with ${names.join(" or ")}.`);
  const options = ["--test", `--test-concurrency=${together}`, "--test-reporter=spec"];
  run(process.execPath, [...options, ...files.map((file) => join(root, "tests", folder, file))], env);
}

/** What a command prints, or nothing if it fails or is missing. */
export function output(command, args) {
  const options = { cwd: root, encoding: "utf8", timeout: 600_000, maxBuffer: 2 ** 28 };
  const { status, stdout } = spawnSync(command, args, options);
  return status === 0 ? stdout.trim() : undefined;
}

/** Runs a script that an npm package ships. */
export function runPackage(script, args) {
  installPackages();
  run(process.execPath, [join(root, "node_modules", script), ...args]);
}

/** The command and first arguments that run npm. */
export const npm = process.env.npm_execpath ? [process.execPath, process.env.npm_execpath] : ["npm"];

export function installPackages() {
  const stamp = join(root, "node_modules", ".package-lock.json");
  const locked = (path) => JSON.parse(readFileSync(path, "utf8")).packages;
  const installed = existsSync(stamp) ? locked(stamp) : {};
  const wanted = Object.entries(locked(join(root, "package-lock.json")));
  if (wanted.every(([path, { version, optional }]) => !path || optional || installed[path]?.version === version))
    return;
  run(npm[0], [...npm.slice(1), "ci", "--include=dev", "--no-audit", "--no-fund"]);
}

const isInstalled = (name) => /^Status: .* installed$/m.test(output("dpkg", ["--status", name]) ?? "");

function installDebian(packages, otherwise) {
  const missing = packages.filter((name) => !isInstalled(name));
  if (missing.length === 0) return;
  const install = ["install", "-y", "--no-install-recommends", ...missing];
  if (!output("apt-get", ["--version"])) fail(otherwise);
  if (process.getuid?.() !== 0) {
    fail(`${otherwise}\nOn Debian, this will do:\n  sudo apt-get update && sudo apt-get ${install.join(" ")}`);
  }
  run("apt-get", ["update"]);
  run("apt-get", install, { DEBIAN_FRONTEND: "noninteractive" });
}

export function requireCargo() {
  if (!output("cargo", ["--version"])) fail("Rust is missing. Install it from https://rustup.rs and try again.");
}

/** Debian's own Rust, which can build the standard library for wasm from its packaged source. */
function debianRust() {
  const otherwise = `Rust's wasm target is missing. Add it with:\n  rustup target add ${WASM}`;
  installDebian(["rustc-web", "cargo-web", "rust-web-src", "rust-web-llvm", "rust-web-clippy"], otherwise);
  const cargo = output("dpkg", ["-L", "cargo-web"]).match(/^.*bin\/cargo$/m)[0];
  const llvm = output(join(dirname(cargo), "rustc"), ["-vV"]).match(/LLVM version: (\d+)/)[1];
  installDebian([`lld-${llvm}`], otherwise);
  const env = { PATH: dirname(cargo) + delimiter + process.env.PATH, RUSTC_BOOTSTRAP: "1" };
  return { cargo, flags: ["-Zbuild-std=std,panic_abort"], env };
}

export function wasmRust() {
  requireCargo();
  const hasTarget = () => existsSync(output("rustc", ["--print", "target-libdir", "--target", WASM]) ?? "");
  // Debian's Rust is there only if rustup has failed before, so do not wait for it to fail again.
  if (!hasTarget() && !isInstalled("rust-web-src")) output("rustup", ["target", "add", WASM]);
  return hasTarget() ? { cargo: "cargo", flags: [], env: {} } : debianRust();
}

/** Runs cargo on all wasm crates at once, so that their dependencies are built with one set of features. */
export function wasmCargo(command, args) {
  const { cargo, flags, env } = wasmRust();
  const crates = WASM_CRATES.flatMap((crate) => ["--package", crate]);
  run(cargo, [command, ...crates, "--target-dir", join(target, "wasm"), "--target", WASM, ...flags, ...args], env);
}

/** Our small wasm-bindgen, built once for each version and shared by all checkouts. */
export function bindgen() {
  const version = readFileSync(join(root, "Cargo.lock"), "utf8").match(/name = "wasm-bindgen"\s+version = "(.*)"/)[1];
  const manifest = join(root, "scripts", "bindgen", "Cargo.toml");
  if (!readFileSync(manifest, "utf8").includes(`"=${version}"`)) fail(`${manifest} must ask for version =${version}.`);
  const folder = join(cache, `bindgen-${version}`);
  const source = join(dirname(manifest), "examples", "bindgen.rs");
  const tool = join(folder, executable(sha256(source).slice(0, 16)));
  if (existsSync(tool)) return tool;
  // Cargo judges by file times, and the folder may hold a later build of another checkout.
  utimesSync(source, new Date(), new Date());
  run("cargo", ["build", "--examples", "--manifest-path", manifest, "--target-dir", folder]);
  copyFileSync(join(folder, "debug", "examples", executable("bindgen")), tool);
  return tool;
}

function onPath(names) {
  return process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, executable(name))));
}

/** The path of a program that tests can do without, by any of its names. CI installs it, and fails without it. */
function optional(names, debianPackage) {
  const find = () => onPath(names).find(existsSync);
  if (find() || !process.env.CI) return find();
  const missing = `CI needs ${names[0]}.`;
  installDebian([debianPackage], missing);
  return find() ?? fail(missing);
}

/** Whether LinuxCNC's interpreter is there to check G-code with. */
export const hasInterpreter = () => Boolean(optional(["rs274"], "linuxcnc-uspace"));

/** The programs that drive the browsers other than Chromium, where they are there. */
export const otherBrowsers = () => ({
  firefox: optional(["firefox-esr", "firefox"], "firefox-esr"),
  webkit: optional(["Xvfb"], "xvfb") && optional(["WebKitWebDriver"], "webkit2gtk-driver"),
});

/** The browser to test in: `CHROMIUM`, or the first that is found. */
export function chromium() {
  const places = [
    ...onPath(["chromium", "chromium-browser", "google-chrome", "chrome"]),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
  ];
  const find = () => process.env.CHROMIUM ?? places.find((path) => existsSync(path) && statSync(path).isFile());
  if (!find()) installDebian(["chromium"], "The browser tests need Chromium or Chrome. Set CHROMIUM to its path.");
  return find();
}

/** `PYTHON`, or else a Python of our own with the packages of a requirements file. */
export function python(requirements) {
  if (process.env.PYTHON) return process.env.PYTHON;
  const folder = join(cache, `python-${sha256(requirements).slice(0, 16)}`);
  const own = join(folder, process.platform === "win32" ? "Scripts" : "bin", executable("python"));
  const stamp = join(folder, "requirements.txt");
  if (existsSync(stamp)) return own;
  const system = onPath(["python3", "python"]).find(existsSync) ?? fail("Python 3.11 or later is missing.");
  run(system, ["-m", "venv", folder]);
  run(own, ["-m", "pip", "install", "--quiet", "--requirement", requirements]);
  copyFileSync(requirements, stamp);
  return own;
}
