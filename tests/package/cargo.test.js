// `cargo install`, from a git URL and from the packaged crate, gives a `meltpath` that plans anywhere.

import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { executable, root, target } from "../../scripts/tools.js";
import { folder, meltpath, shell } from "./user.js";

/** Unoptimised, and with the dependencies kept between runs: what is tested is that the sources are whole. */
const kept = join(target, "install");
const QUICK = ["--debug", "--config", "profile.dev.opt-level=0", "--config", "profile.dev.debug=false"];
const REPOSITORY = "meltpath-install-test";

function removeFrom(parent, pattern) {
  const names = existsSync(parent) ? readdirSync(parent).filter((name) => pattern.test(name)) : [];
  for (const name of names) rmSync(join(parent, name), { recursive: true, force: true });
}

// Each run installs from new places, whose builds and clones would pile up.
after(() => {
  for (const part of ["deps", ".fingerprint", "incremental"]) removeFrom(join(kept, "debug", part), /^(lib)?meltpath-/);
  const clones = join(process.env.CARGO_HOME ?? join(homedir(), ".cargo"), "git");
  for (const part of ["db", "checkouts"]) removeFrom(join(clones, part), new RegExp(`^${REPOSITORY}-`));
});

function assertInstalls(name, source) {
  shell(["cargo", "install", ...source, "--locked", "--root", name, "--target-dir", kept, ...QUICK]);
  const installed = join(folder, name, "bin", executable("meltpath"));
  shell([installed, "sample", "fill", "--out", name]);
  const words = ["fill", join(name, "bracket.stl"), "--layer-height", "3", "--pattern", "subarea", "--json"];
  const report = JSON.parse(shell([installed, ...words, "--format", "krl", "--out", join(name, "plan")]));
  assert.ok(report.deposit_length > 1000);
  assert.ok(readdirSync(join(folder, name, "plan")).some((file) => file.endsWith(".src")));
  assert.equal(report.digest, JSON.parse(meltpath(...words)).digest);
}

test("cargo install from a git URL", () => {
  // A repository of the files as they are now, so that changes are tested before they are committed.
  const repository = join(folder, REPOSITORY);
  const files = shell(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"], root).split("\0");
  for (const file of files.filter((file) => file && existsSync(join(root, file)))) {
    cpSync(join(root, file), join(repository, file), { verbatimSymlinks: true });
  }
  const git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  for (const args of ["init", "add --all", "commit --message=Test"]) shell([...git, ...args.split(" ")], repository);
  assertInstalls("from-git", ["--git", pathToFileURL(repository).href]);
});

test("cargo install from the output of cargo package", () => {
  shell(["cargo", "package", "--locked", "--no-verify", "--allow-dirty", "--target-dir", folder], root);
  const packed = readdirSync(join(folder, "package")).find((name) => name.endsWith(".crate"));
  shell(["tar", "-xzf", join("package", packed)]);
  const crate = join(folder, packed.replace(/\.crate$/, ""));
  for (const name of ["LICENSE-MIT", "LICENSE-APACHE"]) {
    assert.equal(readFileSync(join(crate, name), "utf8"), readFileSync(join(root, name), "utf8"));
  }
  for (const name of ["README.md", "job.schema.json", "examples"]) assert.ok(existsSync(join(crate, name)), name);
  assertInstalls("from-crate", ["--path", crate]);
});
