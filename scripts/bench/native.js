// Times whole processes: ours and the peers'.

import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { PROCESS } from "./cases.js";

/** GNU time, which also gives the peak memory. */
const TIME = process.platform === "linux" && existsSync("/usr/bin/time") ? ["/usr/bin/time", "-f", "%M"] : [];

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];

/** Seconds, megabytes and what was printed, or nothing if the program is not installed. */
export function timed(words, folder, runs, env = {}) {
  const once = () => {
    const [program, ...args] = [...TIME, ...words];
    const started = performance.now();
    const options = { cwd: folder, encoding: "utf8", env: { ...process.env, ...env }, maxBuffer: 2 ** 30 };
    const { status, error, stdout, stderr } = spawnSync(program, args, options);
    if (status === 127 || error?.code === "ENOENT") return undefined;
    if (status !== 0) throw new Error(`${words.join(" ")}\n${stderr.slice(-2000)}`);
    const megabytes = TIME.length > 0 ? Number(stderr.trim().split("\n").at(-1)) / 1024 : Number.NaN;
    return { seconds: (performance.now() - started) / 1000, megabytes, stdout };
  };
  const all = Array.from({ length: runs }, once);
  return all[0] && { ...all[0], seconds: median(all.map(({ seconds }) => seconds)) };
}

/** Solid concentric infill inside one perimeter, with lines a bead apart. */
export function prusaSlicer() {
  const { spacing, height } = PROCESS;
  // It measures a line across its rounded sides.
  const width = spacing + height * (1 - Math.PI / 4);
  const lines = ["", "first-layer-", "perimeter-", "external-perimeter-", "infill-", "solid-infill-", "top-infill-"];
  const settings = {
    ...Object.fromEntries(lines.map((kind) => [`${kind}extrusion-width`, width])),
    ...Object.fromEntries(["layer-height", "first-layer-height"].map((key) => [key, height])),
    ...Object.fromEntries(
      ["fill-angle", "infill-overlap", "top-solid-layers", "bottom-solid-layers", "skirts", "retract-length"].map((key) => [key, 0]),
    ),
    "nozzle-diameter": spacing,
    "filament-diameter": 1.75,
    perimeters: 1,
    "perimeter-generator": "arachne",
    "fill-density": "100%",
    "fill-pattern": "concentric",
    "gcode-flavor": "reprapfirmware",
    "layer-gcode": "G92E0",
    "max-print-height": 1200,
    "bed-shape": "-900x-900,900x-900,900x900,-900x900",
  };
  const switches = ["--dont-arrange", "--use-relative-e-distances", "--no-thick-bridges"];
  const flags = Object.entries(settings).map(([key, value]) => `--${key}=${value}`);
  return ["prusa-slicer", "-g", "part.stl", "-o", "prusa.gcode", ...switches, ...flags];
}

/** Solid zigzag inside one wall. It needs Cura's printer definitions, and gives nothing without them. */
export function curaEngine() {
  const folder = process.env.CURA_ENGINE_SEARCH_PATH ?? "/usr/share/cura/resources/definitions";
  const [printer, extruder] = ["fdmprinter", "fdmextruder"].map((name) => join(folder, `${name}.def.json`));
  if (!existsSync(printer)) return undefined;
  const all = (value, keys) => keys.split(" ").map((key) => `${key}=${value}`);
  const settings = [
    ...all(PROCESS.spacing, "machine_nozzle_size line_width wall_line_width_0 wall_line_width_x"),
    ...all(PROCESS.spacing, "skin_line_width infill_line_width infill_line_distance"),
    ...all(PROCESS.height, "layer_height layer_height_0 infill_sparse_thickness"),
    ...all(0, "top_layers bottom_layers initial_bottom_layers infill_overlap_mm infill_wipe_dist wall_0_wipe_dist"),
    ...all(2000, "machine_width machine_depth machine_height"),
    ...all(true, "relative_extrusion machine_center_is_zero"),
    ...["wall_line_count=1", "infill_pattern=zigzag", "infill_angles=[0,90]", "adhesion_type=none"],
    ...["retraction_enable=false", "retraction_combing=off", "material_diameter=1.75", "machine_start_gcode=;"],
  ].flatMap((setting) => ["-s", setting]);
  const stacks = ["-j", printer, ...settings, "-e0", "-j", extruder, ...settings];
  return ["CuraEngine", "slice", ...stacks, "-l", "part.stl", "-o", "cura.gcode"];
}
