// What the viewer shows: which drawing, which layer, which items and which colours.

import { batch, computed, effect, signal } from "@preact/signals";
import type { Drawing, Item, Job, Path, Place, Scale } from "../core/types";
import { say } from "../language";
import type { PlannerModule } from "../planners/module";
import { pose } from "./camera";
import { withHeat } from "./heat";
import { job, operation, operationAt, selected } from "./job";
import { moduleOf } from "./modules";
import { narrowed } from "./narrowing";
import { firstReadRole, mishap, readings, result, viewedRole } from "./planning";
import { playhead } from "./playback";
import { sketch, wantedLayer } from "./sketch";

export const BEAD_STYLES = ["solid", "lines", "off"] as const;
export type BeadStyle = (typeof BEAD_STYLES)[number];

export interface Colouring {
  title: string;
  values: Float32Array;
  /** Without one, the values are the numbers of regions. */
  scale?: Scale;
}

const plannersOf = ({ operations }: Job) => operations.map(({ planner }) => planner);

/** The result, unless it is of other planners altogether. */
export const ownResult = computed(() => {
  const planners = plannersOf(job.value);
  return result.value && plannersOf(result.value.job).some((each) => planners.includes(each))
    ? result.value
    : undefined;
});

/** Where an operation of the result stands in the job as it is now, if it still does. */
export function indexNow(index: number): number | undefined {
  const [then, now] = [ownResult.value?.job.operations ?? [], job.value.operations];
  if (then.length === 1 && now.length === 1) return 0;
  const found = now.findIndex(({ id }) => id === then[index]?.id);
  return found < 0 ? undefined : found;
}

const ownBuilt = computed(() =>
  ownResult.value?.drawing.operations.find(({ index }) => indexNow(index) === selected.value),
);

/** The result of the operation in the form. */
export const ownPlan = computed(() => {
  const [whole, built] = [ownResult.value?.drawing, ownBuilt.value];
  if (!whole?.path || (built && whole.operations.length === 1)) return whole;
  return built && narrowed(whole, built);
});

/** Whether the user asked to see the operation in the form alone. */
export const alone = signal(false);

/** The result, or the part of it that was asked for. */
export const shownPlan = computed(() => (alone.value && ownPlan.value) || ownResult.value?.drawing);

/** What is told of that: the same, or once its heat has followed, a drawing that has that too but no shapes. */
export const toldPlan = computed(() => {
  const [plan, warm] = [shownPlan.value, withHeat.value];
  if (!plan || !warm) return plan;
  if (plan === ownResult.value?.drawing) return warm;
  const built = warm.operations.find(({ index }) => index === plan.operations[0]?.index);
  return built ? narrowed(warm, built) : plan;
});

export const readingOf = (role: string | undefined) => readings.value[operation.value.files[role ?? ""]?.number ?? -1];

/** The role of the file in the viewer, if it shows a file. */
export const shownRole = computed(() => {
  if (readingOf(viewedRole.value)?.drawing) return viewedRole.value;
  return ownResult.value || sketch.value ? undefined : firstReadRole.value;
});

export const shown = computed<Drawing | undefined>(
  () => readingOf(shownRole.value)?.drawing ?? sketch.value?.drawing ?? shownPlan.value,
);

/** Shows the file in a role as it was read, or with none, the result. */
export function showFile(role: string | undefined): void {
  viewedRole.value = role;
}

const isTogether = computed(() => (shownPlan.value?.operations.length ?? 0) > 1);
/** Whose first view applies. No planner's suits several operations. */
const planner = computed(() => (isTogether.value ? "" : operation.value.planner));
const options = computed((): PlannerModule => moduleOf(planner.value));

/** The highest and the lowest layer drawn, numbered as in `toolpath.csv`. */
export const chosenLayer = signal<number | undefined>(undefined);
export const chosenLowest = signal<number | undefined>(undefined);
export const chosenSwitches = signal<Record<string, boolean>>({});
export const chosenStyle = signal<BeadStyle | undefined>(undefined);
export const chosenColouring = signal<string | undefined>(undefined);
export const onlyLayer = signal(false);

/** Shows the plan: the operation in the form alone, or all of them. */
export function showAlone(isAlone: boolean): void {
  batch(() => {
    if (isAlone !== alone.value)
      [chosenLayer.value, chosenLowest.value, playhead.value] = [undefined, undefined, undefined];
    [alone.value, viewedRole.value] = [isAlone, undefined];
  });
}

/** The place of the warning that the user asked to see. */
export const sought = signal<Place | undefined>(undefined);

/** The place among the path's layers of the one that holds a move. */
export const layerOfMove = (path: Path, move: number): number =>
  path.layerStarts.findLastIndex((start) => start <= move);

const layers = computed(() => shown.value?.path?.layers ?? []);

/** The place among the path's layers of this one, or of the nearest below it that deposits anything. */
const indexOfLayer = (number: number) =>
  Math.max(
    0,
    layers.value.findLastIndex((each) => each <= number),
  );

/** The slider's place among the path's layers: that of the highest one drawn. */
export const layerIndex = computed(() => {
  const path = shown.value?.path;
  if (path && playhead.value !== undefined) return Math.min(layerOfMove(path, playhead.value), path.layers.length - 1);
  return indexOfLayer(chosenLayer.value ?? (options.value.firstLayer ? 0 : Infinity));
});

export const lowestIndex = computed(() =>
  onlyLayer.value ? layerIndex.value : Math.min(indexOfLayer(chosenLowest.value ?? 0), layerIndex.value),
);

/** The slider's layer, numbered as in `toolpath.csv`. */
export const layer = computed(() => layers.value[layerIndex.value]);

export function chooseLayer(index: number): void {
  batch(() => {
    [chosenLayer.value, playhead.value] = [layers.value[index], undefined];
  });
}

/** Pushes the highest layer ahead of it. */
export function chooseLowest(index: number): void {
  batch(() => {
    if (index > layerIndex.value) chooseLayer(index);
    [chosenLowest.value, onlyLayer.value] = [index > 0 ? layers.value[index] : undefined, false];
  });
}

/** Goes to a layer of the result by its number. */
export function goToLayer(number: number): void {
  batch(() => {
    showAlone(alone.value && Boolean(ownPlan.value?.path?.layers.includes(number)));
    chooseLayer(indexOfLayer(number));
  });
}

/** The worker's items for the slider's layer. Those of the last layer or plan stay until the next arrive. */
export const layerItems = signal<{ drawing: Drawing; items: Item[] } | undefined>(undefined);

const pathItems = (path: Path | null): Item[] => (path ? [path.travel, path.starts, path.stops, path.nozzleAxes] : []);

function itemsWith(ofLayer: Item[] | undefined): Item[] {
  const drawing = shown.value;
  return drawing ? [...drawing.items, ...(ofLayer ?? []), ...pathItems(drawing.path)] : [];
}

/** All that can be drawn now. */
export const items = computed(() =>
  itemsWith(layerItems.value?.drawing === shown.value ? layerItems.value?.items : []),
);
/** All that has a switch. The list holds still while a new plan's layer is being fetched. */
export const listedItems = computed(() => itemsWith(shown.value?.path ? layerItems.value?.items : []));

/** The names of the items that the user or the planner's page has turned on. */
export const switchedOn = computed(() => {
  const switches = { ...options.value.switches, ...chosenSwitches.value };
  return Object.keys(switches).filter((name) => switches[name]);
});

/** Among several operations, one's colour map would hide the others' beads, so it starts off. */
export function isOn(item: Item): boolean {
  const isCrowding = isTogether.value && !shownRole.value && isMap(item);
  return chosenSwitches.value[item.name] ?? options.value.switches?.[item.name] ?? (item.visible && !isCrowding);
}

/** Turns the items of one name on or off. */
export function flipSwitch(name: string, on: boolean): void {
  batch(() => {
    chosenSwitches.value = { ...chosenSwitches.value, [name]: on };
    if (items.value.some((item) => item.name === name && isMap(item))) chosenStyle.value = undefined;
  });
}

const isMap = (item: Item) => item.scale !== null && (item.shape === "surface" || item.shape === "points");

/** The colour maps that are on. */
export const maps = computed(() => items.value.filter((item) => isMap(item) && isOn(item)));

/** Solid beads would hide a map, so with one on the path is drawn as lines. */
export const beadStyle = computed<BeadStyle>(
  () => chosenStyle.value ?? options.value.beads ?? (maps.value.length > 0 ? "lines" : "solid"),
);

export function chooseBeadStyle(style: BeadStyle): void {
  chosenStyle.value = style;
}

function ranged(title: string, unit: string, values: Float32Array, [low, high]: [number, number]): Colouring {
  // One value throughout, give or take rounding, takes the middle of the scale.
  const margin = high - low < 1e-3 * high ? 0.1 * high : 0;
  return { title, values, scale: { title, unit, palette: "sequential", low: low - margin, high: high + margin } };
}

/** An operation's number and planner, as the list, the legend and the figures name it. */
export const titleOf = (of: Job, index: number): string =>
  `${index + 1} ${say(moduleOf(operationAt(of, index).planner).title)}`;

const byOperation = computed((): Colouring[] => {
  const { job: planned, drawing } = result.value ?? {};
  if (!planned || !drawing?.path || drawing.operations.length < 2) return [];
  const values = new Float32Array(drawing.path.speeds.length);
  for (const [place, { moves }] of drawing.operations.entries()) values.fill(place, ...moves);
  const categories = drawing.operations.map(({ index }) => titleOf(planned, index));
  return [
    { title: "Operation", values, scale: { title: "Operation", unit: "", palette: { categories }, low: 0, high: 0 } },
  ];
});

const colouringsOf = (drawing: Drawing | undefined): Colouring[] =>
  drawing?.colourings.map(({ scale, values }) => ({ title: scale.title, values, scale })) ?? [];
const isHeat = ({ scale }: Colouring) => scale?.unit === "°C";

const pathColourings = computed<Colouring[]>(() => {
  const path = shown.value?.path;
  if (!path) return [];
  const own = colouringsOf(shown.value);
  const common: Colouring[] = [
    { title: options.value.regionName, values: path.regions },
    {
      title: "Role",
      values: path.roles,
      scale: { title: "Role", unit: "", palette: { categories: path.roleNames }, low: 0, high: 0 },
    },
    ranged("Speed", "mm/s", path.speeds, path.speedRange),
    ranged("Power", "W", path.powers, path.powerRange),
  ];
  const isNew = ({ title }: Colouring) => own.every((other) => other.title !== title);
  return [
    ...(isTogether.value ? byOperation.value : []),
    ...own.filter((each) => !isHeat(each)),
    ...common.filter(isNew),
  ];
});

/** Temperatures come last, so that the path keeps its colours when they arrive. */
export const colourings = computed<Colouring[]>(() => {
  const told = shown.value === shownPlan.value && shown.value?.path ? toldPlan.value : undefined;
  return [...pathColourings.value, ...colouringsOf(told).filter(isHeat)];
});

export const colouring = computed(
  () => colourings.value.find(({ title }) => title === chosenColouring.value) ?? colourings.value[0],
);

/** Changes when the job is about something else, and not when only its settings change. */
export const subject = computed(() =>
  job.value.operations
    .flatMap(({ planner, enabled, files }) => [planner, enabled, Object.values(files).map((file) => file.number)])
    .join(),
);

function hasMoved(before: Drawing["bounds"], [low, high]: Drawing["bounds"]): boolean {
  const size = Math.max(high[0] - low[0], high[1] - low[1]) + high[2] - low[2];
  return [...low, ...high].some((side, at) => Math.abs(side - (before.flat()[at] ?? 0)) > 0.25 * size);
}

export function keepViewInStep(): void {
  effect(() => {
    wantedLayer.value = chosenLayer.value ?? (options.value.firstLayer ? 0 : Infinity);
  });
  effect(() => {
    subject.value;
    [chosenLayer.value, chosenLowest.value] = [undefined, undefined];
  });
  selected.subscribe(() => {
    viewedRole.value = undefined;
    if (alone.peek()) [chosenLayer.value, chosenLowest.value] = [undefined, undefined];
  });
  // Playback runs through the whole job.
  playhead.subscribe((move) => {
    if (move !== undefined) alone.value = false;
  });
  effect(() => {
    planner.value;
    [chosenSwitches.value, chosenStyle.value, chosenColouring.value] = [{}, undefined, undefined];
    layerItems.value = undefined;
  });
  effect(() => {
    job.value;
    [sought.value, mishap.value, playhead.value] = [undefined, undefined, undefined];
  });

  // The camera stays across a change of settings, unless the scene has moved out from under it.
  let before: { subject: string; bounds: Drawing["bounds"] } | undefined;
  shown.subscribe((drawing) => {
    if (!drawing) return;
    if (before?.subject !== subject.value || hasMoved(before.bounds, drawing.bounds)) pose.value = undefined;
    before = { subject: subject.value, bounds: drawing.bounds };
  });
}
