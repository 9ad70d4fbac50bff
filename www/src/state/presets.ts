// The user's own process presets, as files: `{ "version": 1, "preset": { "name", "settings" } }`.

import { catalogue, checkSettings } from "../core/module";
import type { Settings } from "../core/types";
import { say } from "../language";
import { form, isOfProcess, operation, processIn, setSettings } from "./job";
import { fitting } from "./process";

const VERSION = 1;

const isObject = (value: unknown) => typeof value === "object" && value !== null && !Array.isArray(value);

/** The process in the form, spelled out. */
export function presetFile(name: string): string {
  const settings = processIn(operation.value.planner, operation.value.settings);
  return `${JSON.stringify({ version: VERSION, preset: { name, settings } }, null, 2)}\n`;
}

/** Throws if the text is no preset, or holds a value that no planner allows. */
export function readPreset(text: string): { name: string; settings: Settings } {
  let file: { version?: unknown; preset?: { name?: unknown; settings?: Settings } } | null;
  try {
    file = JSON.parse(text);
  } catch {
    throw new Error(say("This preset is cut off, or is not JSON."));
  }
  if (typeof file?.version === "number" && file.version > VERSION) {
    throw new Error(say("This preset is from a newer Meltpath. Update Meltpath to open it."));
  }
  const { name, settings } = file?.preset ?? {};
  if (file?.version !== VERSION || typeof name !== "string" || !settings || !isObject(settings)) {
    throw new Error(say("This is not a Meltpath preset: it needs a version, a name and settings."));
  }
  for (const [key, value] of Object.entries(settings)) {
    const owner = catalogue.planners.find((each) => each.settings.some((own) => own.key === key && isOfProcess(own)));
    if (!owner) throw new Error(say("A preset cannot hold a setting named {key}.", { key: key.slice(0, 60) }));
    checkSettings(owner.name, fitting({ [key]: value }, owner.settings));
  }
  return { name, settings };
}

export function applyOwnPreset(text: string): void {
  const { settings } = readPreset(text);
  setSettings(fitting(settings, form.value.settings), { ...operation.value.given, ...settings });
}
