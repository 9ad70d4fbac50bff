// `npm run test:package -- [NAME...]`: runs tests/package/NAME*.test.js, which install what is shipped and use it.

import { parseArgs } from "node:util";
import { installPackages, run, runTests } from "./tools.js";

const { values, positionals } = parseArgs({ allowPositionals: true, options: { "built-cli": { type: "boolean" } } });

installPackages();
if (!values["built-cli"]) run("cargo", ["build"]);
runTests("package", positionals);
