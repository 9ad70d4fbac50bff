// What the worker makes for one layer at a time, such as a thickness map or the islands' outlines.
//
// While any such item is on, those of the other layers are fetched ahead, so that the slider finds them ready.

import { computed, effect, signal } from "@preact/signals";
import { asRefusal } from "../core/refusal";
import type { Drawing, Item } from "../core/types";
import { heatKeeper, withHeat } from "./heat";
import { mishap, state } from "./planning";
import { playhead } from "./playback";
import { isOn, layer, layerItems, shown, switchedOn } from "./view";
import { planKeeper } from "./workers";

/** Fetching ahead stops at half of this, and past it the farthest layers are forgotten. */
const MOST_BYTES = 256 << 20;

const held = signal<{ drawing?: Drawing; layers: Map<number, Item[]>; failed?: boolean }>({ layers: new Map() });
const layers = computed(() => (held.value.drawing === shown.value ? held.value.layers : new Map<number, Item[]>()));

/** Items that were off when they came, of which only what their switches need is kept. */
const stubs = new WeakSet<Item>();

function stub(item: Item): Item {
  const none = new Float32Array();
  const made = { ...item, nodes: none, edges: none, values: none, triangles: new Uint32Array() };
  stubs.add(made);
  return made;
}

const lacks = (number: number) => layers.value.get(number)?.some((item) => stubs.has(item) && isOn(item)) ?? true;
const bytesOf = (items: Item[]) =>
  items.reduce((sum, item) => sum + 4 * (item.nodes.length + item.triangles.length + item.values.length), 0);
const byNearness = (numbers: number[], to: number) => numbers.toSorted((a, b) => Math.abs(a - to) - Math.abs(b - to));

export const heldLayerItems = computed(() => [...layers.value.values()].flat());
export const awaitsLayerItems = computed(() => layer.value !== undefined && lacks(layer.value));

/** The next layer to fetch ahead. Planning and playback come first. */
export const layerAhead = computed(() => {
  const isIdle = state.value !== "planning" && playhead.value === undefined && !held.value.failed;
  if (!isIdle || !heldLayerItems.value.some(isOn) || bytesOf(heldLayerItems.value) > MOST_BYTES / 2) return undefined;
  return byNearness(shown.value?.path?.layers ?? [], layer.value ?? 0).find(lacks);
});

function store(drawing: Drawing, number: number, items: Item[], asked: string[] = []): void {
  const all = new Map(layers.value).set(
    number,
    items.map((item) => (isOn(item) && (item.visible || asked.includes(item.name)) ? item : stub(item))),
  );
  let bytes = 0;
  for (const each of byNearness([...all.keys()], layer.value ?? 0)) {
    bytes += bytesOf(all.get(each) ?? []);
    if (bytes > MOST_BYTES && each !== layer.value) all.delete(each);
  }
  held.value = { drawing, layers: all, failed: held.value.drawing === drawing && held.value.failed };
}

async function fetchLayer(drawing: Drawing, number: number): Promise<void> {
  try {
    const [warm, asked] = [withHeat.peek(), switchedOn.peek()];
    const items = await (heatKeeper() ?? planKeeper()).ask("layerItems", number, drawing.origin, asked);
    if (drawing === shown.value && warm === withHeat.peek()) store(drawing, number, items, asked);
  } catch (thrown) {
    if (drawing !== shown.value) return;
    if (number === layer.value) {
      mishap.value = asRefusal(thrown);
      store(drawing, number, []);
    }
    held.value = { ...held.value, failed: true };
  }
}

export function fetchLayerItems(): void {
  // Each layer gains its temperatures.
  withHeat.subscribe((warm) => {
    if (warm) held.value = { layers: new Map() };
  });
  // One request at a time: a dragged slider passes many layers, and only the last matters.
  const fetching = signal(false);
  effect(() => {
    const [drawing, number] = [shown.value, awaitsLayerItems.value ? layer.value : layerAhead.value];
    if (fetching.value || !drawing || number === undefined) return;
    fetching.value = true;
    fetchLayer(drawing, number).then(() => {
      fetching.value = false;
    });
  });
  effect(() => {
    const [drawing, items] = [shown.value, layers.value.get(layer.value ?? -1)];
    if (drawing && items && items !== layerItems.peek()?.items) layerItems.value = { drawing, items };
  });
}
