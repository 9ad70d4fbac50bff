// The user's process: the values that they gave, which follow them from planner to planner and from file to file.

import { applyPreset, catalogue, checkSettings } from "../core/module";
import type { Operation, Setting, Settings } from "../core/types";
import {
  formOf,
  isOfProcess,
  job,
  operation,
  processIn,
  replaceJob,
  selected,
  setSettings,
  withOperation,
  without,
} from "./job";

/** With none of these, a layer height that is left open is only the usual one. */
const GIVE_HEIGHT = ["feed", "bead_height", "beads"];

const isSame = (one: unknown, other: unknown): boolean => JSON.stringify(one) === JSON.stringify(other);

/** Those of these values that a planner has. One that it must be given stays as it is if there is none. */
export function fitting(settings: Settings, declared: Setting[]): Settings {
  const fits = ({ key, optional }: Setting) => Object.hasOwn(settings, key) && (optional || settings[key] !== null);
  return Object.fromEntries(declared.filter(fits).map(({ key }) => [key, settings[key] ?? null]));
}

/** The operation with this process in place of the one that it was given before. */
export function withProcess(target: Operation, given: Settings): Operation {
  const declared = formOf(target.planner).settings;
  const dropped = declared.filter(({ key }) => key in target.given && !(key in given));
  const usual = Object.fromEntries(dropped.map((setting) => [setting.key, setting.default]));
  const settings = checkSettings(target.planner, { ...target.settings, ...usual, ...fitting(given, declared) });
  return { ...target, settings, given };
}

/** A stored job does not say which of its values were typed. Someone kept them all, so none may be replaced. */
export function storedProcess(planner: string, settings: Settings): Settings {
  return Object.fromEntries(Object.entries(processIn(planner, settings)).filter(([, value]) => value !== null));
}

/** Whether the value in the form is a planner's or a sample's, and so says nothing of the user's machine. */
export function isExample(setting: Setting): boolean {
  const [{ key }, { settings, given }] = [setting, operation.value];
  if (settings[key] === null) return key === "layer_height" && !GIVE_HEIGHT.some((other) => settings[other]);
  return isOfProcess(setting) && !isSame(settings[key], given[key]);
}

/** Whether a sample's values stand in the form where the user has given others. */
export function isSetAside(): boolean {
  const { planner, settings, given } = operation.value;
  return Object.entries(fitting(given, formOf(planner).settings)).some(([key, own]) => !isSame(own, settings[key]));
}

export function restoreProcess(): void {
  replaceJob(withOperation(job.value, selected.value, withProcess(operation.value, operation.value.given)));
}

/** What a paper's preset states becomes the user's. What it only resets is an example again. */
export function choosePreset(name: string): void {
  const { planner, settings, given } = operation.value;
  const next: Settings = applyPreset(planner, settings, name);
  const stated = Object.fromEntries(catalogue.presets.find((preset) => preset.name === name)?.values ?? []);
  const changed = Object.keys(next).filter((key) => !isSame(next[key], settings[key]));
  setSettings(next, { ...without(given, ...changed), ...stated });
}
