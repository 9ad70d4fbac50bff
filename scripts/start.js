// `npm start`: builds and serves the whole page. With `-- --live`, edits under www/ show at once, but it does not work
// offline. Further arguments go to vite.

import { buildWasm, vite } from "./page.js";

const words = process.argv.slice(2);
const others = words.filter((word) => word !== "--live");

buildWasm();
if (words.includes("--live")) vite(others);
else {
  vite(["build", "--outDir", "dist-test", "--logLevel", "warn"]);
  vite(["preview", "--outDir", "dist-test", ...others]);
}
