// Names the maps that stand side by side, so that a prediction is never taken for a measurement.

import { useComputed } from "@preact/signals";
import { type Drawing, formatNumber, type Place, say, shown, useMarks } from "../kit";

/** For each map: its caption, and the figure that gives its flatness. */
const CAPTIONS: Record<string, [string, string]> = {
  "Scanned top": ["Before, measured", "flatness_before"],
  "Predicted top, beside": ["After, simulated", "flatness_after"],
  "Second scan, beside": ["After, measured", "flatness_measured"],
};

/** A place in front of the middle of an item. */
function inFront(nodes: Float32Array, origin: Place): Place {
  let [left, right, front, back] = [Infinity, -Infinity, Infinity, -Infinity];
  for (let at = 0; at < nodes.length; at += 4) {
    const [x = 0, y = 0] = [nodes[at], nodes[at + 1]];
    [left, right, front, back] = [Math.min(left, x), Math.max(right, x), Math.min(front, y), Math.max(back, y)];
  }
  return [origin[0] + (left + right) / 2, origin[1] + front - 0.2 * (back - front), origin[2] + (nodes[2] ?? 0)];
}

function labels({ items, figures, origin }: Drawing) {
  return items.flatMap(({ name, nodes }) => {
    const [caption = "", key] = CAPTIONS[name] ?? [];
    const flatness = [...figures.lead, ...figures.rest].find((figure) => figure.key === key)?.value;
    if (flatness === undefined) return [];
    return [{ place: inFront(nodes, origin), label: `${say(caption)}: ${formatNumber(flatness)} mm`, bare: true }];
  });
}

export function Labels() {
  useMarks({ points: useComputed(() => (shown.value ? labels(shown.value) : [])).value });
  return null;
}
