// A user's folder, outside the checkout.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { executable, target } from "../../scripts/tools.js";

export const folder = mkdtempSync(join(tmpdir(), "meltpath-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

/** What a command prints. If it fails, this throws with what it said. */
export function shell([command, ...args], cwd = folder) {
  try {
    return execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe", maxBuffer: 2 ** 28 });
  } catch (failure) {
    throw new Error(`${failure.message}\n${failure.stdout}`);
  }
}

/** The command line of this checkout. */
export const meltpath = (...args) => shell([join(target, "debug", executable("meltpath")), ...args]);
