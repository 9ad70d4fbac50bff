// `npm run figures -- [--binary PATH] [NAME...]`: prints the README's headline figures and the manual's tables.

import { join } from "node:path";
import { executable, python, requireCargo, root, run, target } from "./tools.js";

const words = process.argv.slice(2);
if (!words.some((word) => /^(--binary|--help|-h)/.test(word))) {
  requireCargo();
  run("cargo", ["build", "--release", "--locked"]);
  words.push("--binary", join(target, "release", executable("meltpath")));
}
const env = { PYTHONPATH: join(root, "scripts"), PYTHONDONTWRITEBYTECODE: "1" };
run(python(join(root, "scripts", "figures", "requirements.txt")), ["-m", "figures", ...words], env);
