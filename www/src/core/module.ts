// The planner's wasm module: compiled once, for the form here and for every worker.

import start, * as rust from "../../wasm/meltpath_planner";
import address from "../../wasm/meltpath_planner_bg.wasm?url";
import { compile } from "./compile";
import { pause } from "./pause";
import type { Catalogue, Place, Settings, Value } from "./types";

Object.assign(globalThis, { meltpathHost: { progress() {}, panicked: console.error } });

export const compiled = await compile(address);
await start({ module_or_path: compiled });
await pause();

export const catalogue: Catalogue = rust.catalogue();
await pause();

export const parseSetting: (planner: string, key: string, typed: string) => Value = rust.parse_setting;
export const checkSettings: (planner: string, settings: Settings) => Settings = rust.check_settings;
export const idleSettings: (planner: string, settings: Settings) => string[] = rust.idle_settings;
export const applyPreset: (planner: string, settings: Settings, name: string) => Settings = rust.apply_preset;
export const savedText: (bytes: Uint8Array) => string = rust.saved_text;
export const layFlat: (planner: string, settings: Settings, normal: Place) => Settings = rust.lay_flat;
