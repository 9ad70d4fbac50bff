// What crosses from web/planner, whose types.rs lists it, and what the page makes of that.

import type { Guess, InputReference, Value } from "../../wasm/meltpath_planner";

export type * from "../../wasm/meltpath_planner";

export type Settings = Record<string, Value>;
export type Place = [number, number, number];

/** What a job was when it came from someone else, to say whether it still gives their plan. */
export interface Origin {
  /** By key. */
  references: Record<string, InputReference>;
  /** The first operation's settings, with its `planner` and `enabled` unless it was stored before there were several. */
  settings: Settings;
  /** The same of each further operation. */
  later?: Settings[];
  release?: string;
  digest?: string;
}

export type FileKind = "mesh" | "contours" | "slices" | "cloud" | "heights";

/** A file that the page holds. Workers know it by its number. */
export interface SourceFile {
  number: number;
  name: string;
  blob: Blob;
  sha256: string;
  /** Of a dropped file that could be read. */
  guess?: Guess;
  /** Unknown while the file cannot be read without a further setting. */
  kind?: FileKind;
}

/** Why files went to a planner: their shape, or what the plan of another showed. */
export type Reason = Guess | "overhangs" | "intricate" | "uneven" | "finished";

export interface Operation {
  /** The same for all edits of it, until it is given another part or planner. */
  id: number;
  planner: string;
  enabled: boolean;
  settings: Settings;
  /** The process values that the user gave, also those that this planner lacks. The others are examples. */
  given: Settings;
  /** By role. */
  files: Record<string, SourceFile>;
  /** Files that an opened job names, and that the user has yet to give. */
  wanted: Record<string, InputReference>;
  /** Whether it began as a sample, and has been given no file since. */
  sample?: boolean;
  /** Whether the user named the method that builds its part. If not, each file chooses one. */
  isPinned?: boolean;
  /** Whether it is to add to a part, though it may have no base yet. */
  adds?: boolean;
  reason?: Reason;
}

/** Never changed in place, so a result is up to date exactly when it is of this same object. */
export interface Job {
  /** The same for all edits of one piece of work, which is saved under it. */
  project: string;
  /** Of the project file that it came from, until the user gives another. */
  name?: string;
  origin?: Origin;
  /** In the order of building. Never empty. */
  operations: Operation[];
}
