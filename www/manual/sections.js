// The section of the manual that explains each message. A message has that of its source file, or of the nearest
// folder above it, so a new one has a link from the start.

import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { root } from "../../scripts/tools.js";

/** For each section, how the paths of its sources begin. The longest that fits counts. */
const SOURCES = {
  "page#limits": ["crate/src/", "web/", "www/"],
  "workers#cancelling-and-failing": ["base/", "www/src/core/", "web/planner/src/session"],
  "command-line": ["bin/", "model/setting", "plan/planner", "plan/request"],
  "command-line#outputs": ["write/", "job/files"],
  formats: ["read/"],
  "formats#units-and-placement": ["read/place", "read/api"],
  "formats#step": ["read/step", "www/src/importers/"],
  "formats#drawings": ["read/dxf/", "read/svg/", "read/chain", "read/frames", "read/outlines"],
  "formats#slices": ["read/cli/", "read/slc"],
  "formats#tables": ["read/table/", "read/heights", "read/xlsx"],
  "formats#images": ["read/image"],
  "formats#limits": ["read/limits", "read/archive"],
  "sharing#links-are-not-trusted": ["job/link"],
  "sharing#formats": ["job/stored", "job/project"],
  operations: ["job/"],
  "operations#programs": ["model/outcome"],
  "operations#what-is-refused": ["refine/support"],
  "operations#the-predicted-stock": ["simulate/solid"],
  "process#mass-balance": ["model/process"],
  "process#what-every-planner-gets": ["refine/", "model/toolpath/"],
  "process#beads-in-the-air": ["refine/hanging"],
  "process#absurd-plans": ["plan/size"],
  "nozzle#what-happens-where": ["refine/aim/", "refine/bare", "plan/clad/reach"],
  "levelling#the-machines-motion": ["refine/short"],
  "levelling#the-predicted-top": ["refine/top"],
  "beads#the-table": ["read/beads", "read/table/bead"],
  "beads#the-fit": ["model/measured/", "refine/fitted"],
  heat: ["job/heat/", "simulate/heat/"],
  "fill#slicing": ["geometry/solid", "plan/fill/layers"],
  "fill#warnings": ["plan/fill/"],
  "islands#settings": ["plan/islands/"],
  compensate: ["plan/compensate/"],
  "compensate#alignment": ["plan/compensate/align", "plan/compensate/survey", "prepare/align/"],
  "compensate#method": ["plan/compensate/mod", "plan/compensate/courses"],
  "compensate#settings": ["plan/compensate/drape", "plan/compensate/layers"],
  "compensate#flatness": ["plan/compensate/flatness"],
  "clad#settings": ["plan/clad/"],
  "clad#method": ["plan/clad/review"],
  "clad#limits": ["plan/clad/scan/", "plan/clad/skin/", "plan/clad/surface", "prepare/scan/"],
  "sweep#checks": ["plan/sweep/"],
  "sweep#a-loft": ["plan/sweep/loft/"],
  "sweep#a-mesh": ["plan/sweep/mesh/"],
  grow: ["plan/referral"],
  "grow#the-base": ["plan/grow/"],
  "grow#limits": ["plan/grow/findings"],
  "repair#doubts-and-refusals": ["plan/repair/"],
  "repair#with-no-design": ["plan/repair/marked"],
  "machines#the-cell": ["machine/", "web/planner/src/machine", "www/src/machine/"],
  "machines#checks": ["machine/check/", "machine/study"],
  "machines#fixtures": ["machine/fixtures", "job/fixture"],
  "machines#touch-off": ["machine/touch"],
  "programs#assumptions-about-controllers": ["write/program/"],
  "programs#size": ["write/program/size", "write/program/split", "job/program"],
  "programs#restarting-a-build": ["job/portion"],
};

/** For each section, how the ids begin of messages that their source would send elsewhere. */
const IDS = {
  "formats#drawings": ["outlines-need-height"],
  "operations#programs": ["offsets-differ", "builds-on-earlier"],
  "process#mass-balance": ["other-alloy"],
  "process#beads-in-the-air": ["regions-in-mid-air"],
  "levelling#the-machines-motion": ["blend-differs"],
  "beads#power": ["power-changes-beads", "band-holds-speed"],
  "heat#waits": ["not-frozen", "never-cools", "nowhere-to-wait", "interpass-below-ambient"],
  "heat#power-schedule": ["schedule-ignores-beads", "least-power-too-high"],
  "heat#calibrating": ["reading-", "readings-"],
  "fill#limits": ["part-too-", "fill-too-many-moves"],
  "compensate#from-scan-to-deviation": ["top-cleaned-", "top-partly-", "scan-resolution-low", "reflections-dropped"],
  "clad#settings": ["area-empty", "keep-outs-leave-nothing", "margin-leaves-nothing", "faces-away"],
  "sweep#method": ["first-layer-hotter"],
  "sweep#defocus-and-the-pivot": ["pivot-offset", "pivot-not-in-program"],
  "grow#method": ["grow-by-turns"],
  "grow#figures": ["grow-steep"],
  "repair#machining-first": ["repair-too-steep", "repair-machine-first"],
  "repair#verifying": ["repair-under-size", "repair-after-unseen"],
  "machines#frames": ["unchecked-no-tool", "unchecked-base-", "base-suggested", "teach-", "rapid-stand-ins"],
  "machines#checks": ["faults-stop-program"],
  "machines#fixtures": ["fixtures-not-lowered"],
  "programs#outputs": ["outputs-", "output-used-twice", "fanuc-stand-ins", "dry-run-runs-blocks", "tp-signal-"],
  "programs#what-a-program-does": ["table-sense-assumed", "speed-under-step"],
  "programs#size": ["program-shortened", "bead-broken-to-split"],
  "programs#when-a-program-is-stopped": ["stop-"],
};

/** These only frame another message, whose section is the one to read. */
const FRAMES = ["within", "finding-in-layers"];

function longestFit(table, fits) {
  const found = Object.entries(table).flatMap(([section, starts]) => starts.filter(fits).map((at) => [section, at]));
  const length = (start) => start.replace("crate/src/", "").length;
  return found.sort(([, one], [, other]) => length(other) - length(one))[0]?.[0];
}

/** Each message's id, with the path of its source. */
function* messages() {
  for (const folder of ["crate/src", "web/planner/src", "www/src"]) {
    for (const name of readdirSync(join(root, folder), { recursive: true }).sort()) {
      if (!/\.(rs|tsx?)$/.test(name)) continue;
      const source = readFileSync(join(root, folder, name), "utf8");
      const path = `${folder}/${name.replaceAll(sep, "/")}`;
      for (const [, id] of source.matchAll(/(?<!\/\/.*)\bmessage!?\(\s*"([\w-]+)",/g)) yield [id, path];
    }
  }
}

/** @returns {Record<string, string>} By a message's id, the address of its section in the manual. */
export function sections() {
  const found = new Map();
  for (const [id, path] of messages()) {
    const section =
      longestFit(IDS, (start) => id.startsWith(start)) ??
      longestFit(SOURCES, (start) => path.startsWith(start) || path.startsWith(`crate/src/${start}`));
    if (!found.has(id) && !FRAMES.includes(id)) found.set(id, section.replace(/^[\w-]+/, "$&.html"));
  }
  return Object.fromEntries(found);
}
