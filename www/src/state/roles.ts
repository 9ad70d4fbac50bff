// Which planner and role a file goes to, and which settings go with it.

import { checkSettings } from "../core/module";
import type { Guess, Operation, Settings, SourceFile } from "../core/types";
import { formOf, group, newId, newOperation, without } from "./job";
import { moduleOf } from "./modules";
import { withProcess } from "./process";
import { taskOf } from "./tasks";

/** The planner made for each shape. */
export const SUITED: Record<Guess, string> = {
  solid: "fill",
  frame: "islands",
  duct: "sweep",
  tube: "sweep",
  surface: "clad",
  cloud: "clad",
  heights: "compensate",
};

export const firstFile = (operation: Operation) => operation.files[formOf(operation.planner).inputs[0]?.key ?? ""];
export const ownFiles = (operation: Operation) => (operation.sample ? [] : Object.values(operation.files));

export const isScan = ({ kind }: SourceFile): boolean => kind === "cloud" || kind === "heights";

function roleFor(planner: string, { kind }: SourceFile): string | undefined {
  const { accepts } = moduleOf(planner);
  // A file that needs a setting before it can be read goes where the import settings apply.
  return formOf(planner).inputs.find(({ key }) => !kind || accepts[key]?.includes(kind))?.key;
}

/** What describes one file, and would silently misread or misplace another. */
function fileSettingsReset(planner: string): Settings {
  const { ofThePart = [] } = moduleOf(planner);
  const bound = formOf(planner).settings.filter(({ key, group }) => group === "Import" || ofThePart.includes(key));
  return Object.fromEntries(bound.map((setting) => [setting.key, setting.default]));
}

/** A STEP file is tessellated as it is dropped, so the tolerance has to outlast the file before it. */
const chord = ({ settings: { chord_tolerance } }: Operation): Settings =>
  chord_tolerance === undefined ? {} : { chord_tolerance };

/** The operation with a file in a role, or with that role empty. */
export function withFile(operation: Operation, role: string, file: SourceFile | undefined): Operation {
  const { planner, enabled } = operation;
  const files = file ? { ...operation.files, [role]: file } : without(operation.files, role);
  const wanted = without(operation.wanted, role);
  if (file && operation.sample) {
    // A sample's files and placements have nothing to do with the user's own.
    const blank = newOperation(planner);
    const settings = { ...blank.settings, ...group(operation, "Process"), ...chord(operation) };
    const marks = { isPinned: operation.isPinned, adds: taskOf(operation) === "add" };
    return withProcess({ ...blank, ...marks, enabled, settings, files: { [role]: file } }, operation.given);
  }
  if (!operation.files[role] || operation.files[role] !== firstFile(operation)) return { ...operation, files, wanted };
  const settings = { ...operation.settings, ...fileSettingsReset(planner), ...chord(operation) };
  return { ...operation, id: newId(), settings, files, wanted: file ? {} : wanted };
}

/** A new operation, with the user's process as `source` has it. */
export const following = (source: Operation, planner: string): Operation =>
  withProcess(newOperation(planner), source.given);

/** `target`, with the user's process, and those of the user's files from `source` that fit it. */
export function carry(source: Operation, target: Operation): Operation {
  let next = withProcess(target, source.given);
  for (const file of ownFiles(source)) {
    const role = roleFor(target.planner, file);
    const isPlaced = Object.values(next.files).includes(file);
    const isTaken = role && ownFiles(source).some((other) => other === next.files[role]);
    if (role && !isPlaced && !isTaken) next = withFile(next, role, file);
  }
  if (!firstFile(next) || firstFile(next) !== firstFile(source)) return next;
  const shared = Object.entries(group(source, "Import")).filter(([key]) => key in next.settings);
  return { ...next, settings: checkSettings(next.planner, { ...next.settings, ...Object.fromEntries(shared) }) };
}

/** The method that builds a part of this shape. Of the four, only grow takes an open surface. */
export function methodFor(file: SourceFile): string {
  const suited = file.guess === "surface" ? "grow" : SUITED[file.guess ?? "solid"];
  return roleFor(suited, file) ? suited : SUITED.solid;
}

/** The planner that fits a dropped file. A task that the user has `chosen` stays if it can take the file. */
export function plannerFor(operation: Operation, chosen: boolean, file: SourceFile): string {
  const task = taskOf(operation);
  const fits = roleFor(operation.planner, file) !== undefined;
  const pairsFiles = task === "level" || task === "repair";
  if (!file.kind) return operation.planner;
  if (task === "build" && (chosen || operation.isPinned) && !isScan(file))
    return fits && operation.isPinned ? operation.planner : methodFor(file);
  if (fits && (chosen || pairsFiles)) return operation.planner;
  // A scan and a part are for levelling or for repair. Levelling is the quicker to tell that they are not for it.
  const roles = [file, ...ownFiles(operation)].filter(({ kind }) => kind).map((each) => roleFor("compensate", each));
  if (new Set(roles).size > 1) return "compensate";
  if (isScan(file)) return SUITED[file.kind as Guess];
  return file.guess === "surface" ? SUITED.surface : methodFor(file);
}

export function withFileByKind(operation: Operation, file: SourceFile): Operation {
  const role = roleFor(operation.planner, file);
  return role ? withFile(operation, role, file) : operation;
}
