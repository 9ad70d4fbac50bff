// Gathers the licences of the Rust crates that wasm modules are built from.

import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fail, output, WASM } from "./tools.js";

const cargo = (args) => output("cargo", [...args, "--locked"]) ?? fail(`Failed: cargo ${args.join(" ")}`);

/** Other people's crates that these are linked with. */
function linked(crates) {
  const tree = ["tree", "--target", WASM, "--edges", "normal,no-proc-macro", "--prefix", "none"];
  const lines = cargo([...tree, ...crates.flatMap((crate) => ["--package", crate])]).split("\n");
  const used = new Set(lines.map((line) => line.split(" ", 2).join(" ")));
  const { packages } = JSON.parse(cargo(["metadata", "--format-version", "1", "--filter-platform", WASM]));
  return packages.filter(({ name, version, source }) => source && used.has(`${name} v${version}`));
}

function texts({ manifest_path }) {
  const files = readdirSync(dirname(manifest_path), { withFileTypes: true });
  const notices = files.filter((file) => file.isFile() && /^(licen[cs]e|copying|copyright|notice)/i.test(file.name));
  const names = notices.map(({ name }) => name).sort();
  return names.map((name) => readFileSync(join(dirname(manifest_path), name), "utf8").trim());
}

/** Lists each crate, and gives each text once. */
export function writeLicences(crates, path) {
  const known = new Map();
  const numberOf = (text) => {
    const words = text.split(/\s+/).join(" ");
    if (!known.has(words)) known.set(words, { number: known.size + 1, text });
    return known.get(words).number;
  };
  const rows = linked(crates).map((crate) => {
    const authors = crate.authors.map((author) => author.replace(/\s*<.*/, "")).join(", ");
    const numbers = texts(crate).map(numberOf).join(", ") || "It ships none: the standard text applies.";
    return `| ${crate.name} ${crate.version} | ${crate.license ?? "See its text"} | ${authors} | ${numbers} |`;
  });
  const page = [
    "# Licences of the Rust crates",
    "The wasm modules are built from these crates, and from Rust's standard library (MIT OR Apache-2.0, © The Rust Project Developers).",
    ["| Crate | Licence | Authors | Texts |", "|---|---|---|---|", ...rows].join("\n"),
    ...[...known.values()].map(({ number, text }) => `## Text ${number}\n\n~~~~\n${text}\n~~~~`),
  ];
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `${page.join("\n\n")}\n`);
}
