import type { ComponentChildren, ComponentType } from "preact";
import type { FileKind, Operation, Settings } from "../core/types";
import type { CallName } from "../core/worker";
import type { Pick } from "../state/tools";

/** What a planner adds to the page. Its form, inputs and scene need nothing here: they come from Rust. */
export interface PlannerModule {
  title: string;
  /** The kinds of file that a drop puts in each role. A role left out is filled only from its own slot. */
  accepts: Record<string, FileKind[]>;
  /** What this planner calls a region. */
  regionName: string;
  /** Shown under the input slots. */
  Panel?: ComponentType;
  /** Shown under the figures. */
  Results?: ComponentType;
  /** Whether the form leaves a setting out, as the panel edits it or it does not apply to this operation. */
  hides?(key: string, operation: Operation): boolean;
  /** Settings that hold places on one part. Like import settings, they are reset when it is replaced. */
  ofThePart?: string[];
  /** Whether there is nothing to plan yet, though no required file is missing. */
  isEmpty?(operation: Operation): boolean;
  /** Whether the settings themselves are geometry, which a link then gives away. */
  isShape?(operation: Operation): boolean;
  /** Whether its part is lowered to z = 0 when it is built first. */
  standsOnPlate?: boolean;
  /** Whether it starts with the part built before it as its file, when it is added to a job. */
  takesEarlierPart?: boolean;
  /** A call that returns a preview, to show in place of a plan in a job of this operation alone. */
  preview?(operation: Operation): CallName | undefined;
  /** The import settings under which a file other than the first is read, if not the defaults. */
  importSettings?(role: string, operation: Operation): Settings;
  /** Hears a click on the plan while no tool is in hand. */
  onClick?(pick: Pick | undefined): void;
  /** Switches, by name, that start otherwise than their items say. */
  switches?: Record<string, boolean>;
  /** How the path is drawn at first. By default it is solid, or lines while a colour map is on. */
  beads?: "solid" | "lines" | "off";
  /** Whether the slider starts on the first layer, not the last. */
  firstLayer?: boolean;
}

/** What the machine layer adds to the page, for every planner. */
export interface MachineModule {
  /** Shown under the settings. */
  Panel?: ComponentType;
  /** Shown under a plan's lead figures and warnings. */
  Results?: ComponentType;
  /** Whether those hold the worst finding, and so go before the warnings. */
  isWorst?(): boolean;
  /** Shown under the layer slider. */
  Controls?: ComponentType;
  /** Offers the programs, and the buttons of the other files as its children. */
  Export?: ComponentType<{ children?: ComponentChildren }>;
  /** The formats that `Export` offers, which get no plain download button. */
  formats?: string[];
  /** Whether the form leaves a setting out. */
  hides?(key: string, operation: Operation): boolean;
}
