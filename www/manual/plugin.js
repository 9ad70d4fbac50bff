// Puts the manual into the site, as plain pages under manual/. The planner's page loads none of them.

import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { root } from "../../scripts/tools.js";
import { pages } from "./pages.js";
import { sections } from "./sections.js";

const own = (path) => readFileSync(join(import.meta.dirname, path), "utf8");

/**
 * The manual's files, by their paths in the site.
 * @param {string} font The path of the page's typeface in the site.
 * @returns {[string, string | Buffer][]}
 */
function files(font) {
  const colours = own("../src/styles/base.css").replace(/url\(".*\.woff2"\)/, `url("../${font}")`);
  const inFolder = (folder) => readdirSync(join(root, "docs", folder)).map((name) => `${folder}/${name}`);
  return [
    ...pages(),
    ...["images", "files"].flatMap(inFolder).map((path) => [path, readFileSync(join(root, "docs", path))]),
    ["manual.css", colours + own("manual.css")],
    ["theme.js", own("theme.js")],
    ["explain.js", `const SECTIONS = ${JSON.stringify(sections())};\n${own("explain.js")}`],
  ].map(([path, content]) => [`manual/${path}`, content]);
}

const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".png": "image/png" };

/** @type {import("vite").Plugin} */
export const manual = {
  name: "manual",
  generateBundle(_options, bundle) {
    const font = Object.keys(bundle).find((path) => path.endsWith(".woff2"));
    for (const [fileName, source] of files(font)) this.emitFile({ type: "asset", fileName, source });
  },
  configureServer({ middlewares }) {
    middlewares.use("/manual", ({ url }, response, next) => {
      const content = new Map(files("")).get(`manual${url}`);
      if (content) response.writeHead(200, { "content-type": TYPES[extname(url)] ?? "text/plain" }).end(content);
      else next();
    });
  },
};
