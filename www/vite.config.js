import { readFileSync } from "node:fs";
import { join } from "node:path";
import { defineConfig } from "vite";
import { manual } from "./manual/plugin.js";
import { serviceWorker } from "./offline/plugin.js";

/** Licences that must travel with the site, and that vite's own list misses. */
const LICENCES = {
  "occt.txt": "occt-import-js/dist/license.occt.txt",
  "occt-import-js.txt": "occt-import-js/dist/license.occt-import-js.txt",
  "inter.txt": "@fontsource-variable/inter/LICENSE",
};

const licences = {
  name: "licences",
  generateBundle() {
    for (const [name, path] of Object.entries(LICENCES)) {
      const source = readFileSync(new URL(`../node_modules/${path}`, import.meta.url));
      this.emitFile({ type: "asset", fileName: `licenses/${name}`, source });
    }
  },
};

/** Each page's content security policy. docs/hosting.md gives the reasons. */
const POLICIES = {
  "/index.html": [
    "script-src 'self' 'wasm-unsafe-eval' 'unsafe-eval'",
    "worker-src 'self' blob:",
    ...["connect", "style", "img", "font", "manifest", "frame"].map((kind) => `${kind}-src 'self'`),
  ],
  "/fetch.html": ["script-src 'self'", "connect-src http: https:"],
};

const policy = {
  name: "policy",
  // The development server works by inline styles and a socket.
  apply: "build",
  transformIndexHtml(html, { path }) {
    const content = ["default-src 'none'", ...POLICIES[path], "base-uri 'none'", "form-action 'none'"].join("; ");
    return html.replace(
      /<meta charset.*>/,
      `$&\n    <meta http-equiv="Content-Security-Policy" content="${content}" />`,
    );
  },
};

export default defineConfig({
  root: import.meta.dirname,
  // Relative addresses, so that the site works from any sub-path.
  base: "./",
  plugins: [licences, policy, manual, serviceWorker],
  worker: { format: "es" },
  build: {
    target: "es2023",
    reportCompressedSize: false,
    license: { fileName: "licenses/packages.md" },
    // The policy allows no data addresses.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    rolldownOptions: {
      input: Object.keys(POLICIES).map((page) => join(import.meta.dirname, page)),
      checks: { bundlerTimings: false },
    },
  },
});
