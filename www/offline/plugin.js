// Writes sw.js once the rest of the site is on disk, with the hash of every file.

import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { transformWithOxc } from "vite";

/** @param {string | Buffer} content */
const sha256 = (content) => createHash("sha256").update(content);

/** @param {string} folder The built site. */
export async function writeServiceWorker(folder) {
  const found = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = found.map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll(sep, "/"));
  const hashed = (path) => [path, `sha256-${sha256(readFileSync(join(folder, path))).digest("base64")}`];
  const files = Object.fromEntries(
    paths
      .filter((path) => path !== "sw.js")
      .sort()
      .map(hashed),
  );
  const source = join(import.meta.dirname, "service-worker.ts");
  const { code } = await transformWithOxc(readFileSync(source, "utf8"), source);
  const version = sha256(JSON.stringify(files) + code)
    .digest("hex")
    .slice(0, 16);
  const script = code.replace(/^export \{\};?$/m, "");
  writeFileSync(join(folder, "sw.js"), `const SITE = ${JSON.stringify({ version, files })};\n${script}`);
}

/** @type {import("vite").Plugin} */
export const serviceWorker = {
  name: "service-worker",
  writeBundle: { order: "post", sequential: true, handler: ({ dir }) => writeServiceWorker(dir) },
};
