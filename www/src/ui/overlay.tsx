// What is drawn flat over the canvas: marks, troubles, the tool's stroke and the keys' cross.

import type { Place } from "../core/types";
import { camera } from "../state/camera";
import { refusal } from "../state/planning";
import { marks, tool } from "../state/tools";
import { shown, sought } from "../state/view";
import { cross } from "../view/keys";
import { type Pixel, stroke } from "../view/strokes";

function pixelOf(place: Place): Pixel {
  const { matrix = [], width = 0, height = 0 } = camera.value ?? {};
  const clip = (row: number) =>
    [...place, 1].reduce((sum, part, column) => sum + part * (matrix[4 * column + row] ?? 0), 0);
  // What lies behind the eye goes far off the screen.
  const w = Math.max(clip(3), 1e-3);
  return [((1 + clip(0) / w) * width) / 2, ((1 - clip(1) / w) * height) / 2];
}

export function Overlay() {
  if (!camera.value || !shown.value) return null;
  const [lines, points] = [
    marks.value.flatMap((each) => each.lines ?? []),
    marks.value.flatMap((each) => each.points ?? []),
  ];
  const troubles = [sought.value, refusal.value?.place].flatMap((place) => (place ? [pixelOf(place)] : []));
  return (
    <svg class="overlay" aria-hidden="true">
      {lines.map((line, index) => (
        <polyline key={index} class="mark" points={line.map(pixelOf).join(" ")} />
      ))}
      {points.map(({ place, label, bare }, index) => (
        <g key={index} class="mark" transform={`translate(${pixelOf(place)})`}>
          {!bare && <circle r="5" />}
          <text {...(bare ? { y: 4, "text-anchor": "middle" } : { x: 8, y: -8 })}>{label}</text>
        </g>
      ))}
      {troubles.map(([x, y], index) => (
        <g key={index} class="trouble" transform={`translate(${x} ${y})`}>
          <circle r="15" />
          <path d="M-24 0h14M10 0h14M0-24v14M0 10v14" />
        </g>
      ))}
      {tool.value && <polygon class="stroke" points={stroke.value.join(" ")} />}
      {cross.value && <path class="cross" d={`M${cross.value}m-12 0h8m8 0h8m-12 -12v8m0 8v8`} />}
    </svg>
  );
}
