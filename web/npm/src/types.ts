import type { Cell, Settings } from "../generated/job.js";

export type Planner = keyof Settings;

/** A planner with its settings. Those that it leaves out take their defaults. */
export type Operation<Name extends Planner = Planner> = {
  [Each in Name]: {
    planner: Each;
    settings?: Settings[Each];
    /** The files that a stored job was made with. `plan` uses those that it is given. */
    inputs?: Record<string, { name: string; sha256: string; path?: string | null }>;
  };
}[Name];

/** A job of several operations. */
export interface Sequence {
  $schema?: string;
  /** Without it, the latest. */
  version?: number;
  /** Built in order, each on the metal that the earlier ones leave. */
  operations: (Operation & { enabled?: boolean })[];
  /** The machine that programs are written and checked for. Its nozzle and fixtures shape the toolpath. */
  cell?: Cell | null;
}

/**
 * A `job.json`, as `job.schema.json` describes it. A stored job of one operation has it at its top level and in
 * `operations`, and `checksum` tells which was changed. One of several has only the first's `planner` at its top level.
 */
export type Job<Name extends Planner = Planner> = Operation<Name> & Partial<Sequence> & { checksum?: string };

export interface File {
  /** An input's format is told from its bytes, so its name is only for messages and records. */
  name: string;
  bytes: Uint8Array;
}

/**
 * A job's files by role: `part` for fill and islands; `scan`, `part` and optionally `after` for compensate;
 * `surface` for clad; optionally `mesh` or `outline` for sweep; `part` and optionally `on` for grow;
 * `scan` and optionally `part` and `after` for repair.
 * A later operation's have its number before them:
 * `2/mesh`.
 */
export type Inputs = Record<string, File>;

export interface Project<Name extends Planner = Planner> {
  job: Job<Name>;
  inputs: Inputs;
}

/** `csv`, `report` and `job` are `toolpath.csv`, `report.json` and `job.json`. The rest are as in `--format`. */
export type Format =
  | "csv"
  | "report"
  | "job"
  | "html"
  | "cli"
  | "cli-binary"
  | "slc"
  | "pivot"
  | "pocket"
  | "stl"
  | "krl"
  | "rapid"
  | "gcode"
  | "ls"
  | "jbi";

/** Hears the current stage and its finished share, from 0 to 1. */
export type OnProgress = (stage: string, share: number) => void;

export interface Options {
  /** What to write. Without it, nothing. */
  formats?: readonly Format[];
  /** Write programs that make every move, and never turn laser, powder or gas on. */
  dryRun?: boolean;
  /** Write programs although the cell's checks found faults. */
  allowFaults?: boolean;
  /** Write a program for each operation, in place of one for all. */
  programEach?: boolean;
  /** The first and the last layer of the programs, counted from 0: to restart a build. */
  fromLayer?: number;
  toLayer?: number;
  /** Past the controller's size budget, write several programs that are each whole and fit. */
  fit?: boolean;
  /** To cancel, throw from it: `plan` then rejects with what was thrown. */
  onProgress?: OnProgress;
}

/** `report.json`. Each planner adds keys of its own. */
export interface Report extends Record<string, unknown> {
  digest: string;
  layers: number;
  laser_starts: number;
  deposit_length: number;
  travel_length: number;
  time_s: number;
  /** What the engineer should know before running the path. */
  warnings: string[];
  figures: { key: string; label: string; value: number; unit: string; basis: "geometric" | "simulated" | "measured" }[];
}

export interface Plan {
  /** A hash of the toolpath, the same here, in the page and on the command line. */
  digest: string;
  report: Report;
  /** Those of the formats that were asked for. A program may come as several, the main one first. */
  files: File[];
}
