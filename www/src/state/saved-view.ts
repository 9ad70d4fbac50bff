// The view as plain data, for links and saved work.

import { batch, computed, effect, signal } from "@preact/signals";
import type { Job, Place } from "../core/types";
import { type Pose, perspective, pose } from "./camera";
import { job, select, selected } from "./job";
import { isCurrent, result } from "./planning";
import { presentName } from "./renamed";
import * as view from "./view";

/**
 * A stored format, which every later version must read. Fields may be added, but never renamed or given another
 * meaning. One that is missing means "as the plan first shows". Names are English, whatever the page's language.
 */
export interface SavedView {
  /** Without one, the view is fitted to the plan. */
  camera?: Pose;
  /** Without one, the view is orthographic. */
  projection?: "perspective";
  /** The place in the job of the operation in the form, from 0. */
  operation?: number;
  /** Whether that operation is drawn without the others. */
  alone?: true;
  /** The lowest layer drawn, numbered as in `toolpath.csv`. */
  from?: number;
  /** The highest layer drawn. */
  to?: number;
  /** Whether the highest layer is drawn alone, whatever `from` says. */
  only?: true;
  /** The title of the path's colouring, such as "Speed". */
  colouring?: string;
  beads?: "solid" | "lines" | "off";
  /** The items that the user turned on or off, by name. */
  switches?: Record<string, boolean>;
}

const MOST_SWITCHES = 64;
const LONGEST_NAME = 100;
/** In mm. */
const FARTHEST = 1e9;

const fieldsOf = (value: unknown) =>
  (typeof value === "object" && value !== null && !Array.isArray(value) ? value : {}) as Record<string, unknown>;
const isWithin = (value: unknown, low: number, high: number): value is number =>
  typeof value === "number" && value >= low && value <= high;
const isName = (value: unknown): value is string => typeof value === "string" && value.length <= LONGEST_NAME;
const isPlace = (value: unknown): value is Place =>
  Array.isArray(value) && value.length === 3 && [...value].every((part) => isWithin(part, -FARTHEST, FARTHEST));
const wholeNumber = (value: unknown) => (isWithin(value, 0, 2 ** 32) && Number.isInteger(value) ? value : undefined);

/** Rounded to well under a pixel, to keep links short. */
function poseOf(value: unknown): Pose | undefined {
  const { target, bearing, elevation, span } = fieldsOf(value);
  const isAimed = isPlace(target) && isWithin(bearing, -360, 360) && isWithin(elevation, -90, 90);
  if (!isAimed || !isWithin(span, 1e-9, FARTHEST)) return undefined;
  const decimals = Math.max(0, 5 - Math.floor(Math.log10(span)));
  const rounded = (part: number, places = decimals) => Number(part.toFixed(places));
  return {
    target: target.map((part) => rounded(part)) as Place,
    bearing: rounded(bearing, 3),
    elevation: rounded(elevation, 3),
    span: rounded(span),
  };
}

/** Those fields of anything at all that make a valid view. */
function valid(value: unknown): SavedView {
  const { camera, projection, operation, alone, from, to, only, colouring, beads, switches } = fieldsOf(value);
  const flipped = Object.entries(fieldsOf(switches))
    .filter(([name, on]) => isName(name) && typeof on === "boolean")
    .map(([name, on]) => [presentName(name), on]);
  const fields = {
    camera: poseOf(camera),
    projection: projection === "perspective" ? projection : undefined,
    operation: wholeNumber(operation) || undefined,
    alone: alone === true || undefined,
    from: wholeNumber(from),
    to: wholeNumber(to),
    only: only === true || undefined,
    colouring: isName(colouring) ? colouring : undefined,
    beads: view.BEAD_STYLES.find((style) => style === beads),
    switches: flipped.length > 0 ? Object.fromEntries(flipped.slice(0, MOST_SWITCHES)) : undefined,
  };
  return Object.fromEntries(Object.entries(fields).filter(([, field]) => field !== undefined));
}

/** A restored view that waits for its job's plan. */
const waiting = signal<{ job: Job; saved: SavedView } | undefined>(undefined);

export function captureView(): SavedView {
  return (
    waiting.value?.saved ??
    valid({
      camera: pose.value,
      projection: perspective.value && "perspective",
      operation: selected.value,
      alone: view.alone.value,
      from: view.chosenLowest.value,
      to: view.chosenLayer.value,
      only: view.onlyLayer.value,
      colouring: view.chosenColouring.value,
      beads: view.chosenStyle.value,
      switches: view.chosenSwitches.value,
    })
  );
}

/** The captured view as JSON, so it tells its subscribers only of real changes. A drag changes it at every step. */
export const viewText = computed(() => JSON.stringify(captureView()));

/** Shows the present job's plan in this view, as soon as there is one. What is not valid in it is ignored. */
export function restoreView(saved: unknown): void {
  const fields = valid(saved);
  batch(() => {
    waiting.value = { job: job.peek(), saved: fields };
    select(fields.operation ?? 0);
    view.alone.value = fields.alone === true;
  });
}

function apply(saved: SavedView): void {
  batch(() => {
    waiting.value = undefined;
    pose.value = saved.camera;
    perspective.value = saved.projection === "perspective";
    view.chosenLowest.value = saved.from;
    view.chosenLayer.value = saved.to;
    view.onlyLayer.value = saved.only === true;
    view.chosenColouring.value = saved.colouring;
    view.chosenStyle.value = saved.beads;
    view.chosenSwitches.value = saved.switches ?? {};
  });
}

/** A job that is given the files that it waits for is still the same job. */
const continues = (before: Job, now: Job) =>
  now.operations.length === before.operations.length &&
  before.operations.every(({ planner, files, settings }, index) => {
    const own = now.operations[index];
    const hasFiles = Object.entries(files).every(([role, file]) => own?.files[role] === file);
    return own?.planner === planner && hasFiles && JSON.stringify(own.settings) === JSON.stringify(settings);
  });

effect(() => {
  const restored = waiting.value;
  if (!restored) return;
  if (!continues(restored.job, job.value)) waiting.value = undefined;
  // Put off until the effects that reset the view for a new plan have run.
  else if (isCurrent(result.value)) queueMicrotask(() => waiting.value === restored && apply(restored.saved));
});
