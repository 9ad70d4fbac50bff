// What comes with a refusal: its fixes, and the outlines of a scan and of the part that it does not fit.

import type { Outlines } from "../core/types";
import { say } from "../language";
import { setSettings } from "../state/job";
import { ownRefusal } from "../state/planning";
import { formatDimensions } from "./format";

type Point = [number, number];

function boxOf(points: Point[]) {
  const [xs, ys] = [points.map(([x]) => x), points.map(([, y]) => y)];
  const [left, top] = [Math.min(...xs), Math.max(...ys)];
  return { left, top, width: Math.max(...xs) - left, height: top - Math.min(...ys) };
}

function Overlaid({ outlines: { part, scan } }: { outlines: Outlines }) {
  const { left, top, width, height } = boxOf([...part.flat(), ...scan]);
  const margin = 0.03 * Math.max(width, height);
  // In SVG, y runs down.
  const place = ([x, y]: Point) => `${x - left + margin} ${top - y + margin}`;
  const sizeOf = (points: Point[]) => formatDimensions([boxOf(points).width, boxOf(points).height]);
  return (
    <figure>
      <svg
        role="img"
        aria-label={say("Both outlines, from above")}
        viewBox={`0 0 ${width + 2 * margin} ${height + 2 * margin}`}
      >
        <path class="part" d={part.map((ring) => `M${ring.map(place).join("L")}Z`).join("")} />
        <path class="scan" d={scan.map((point) => `M${place(point)}h0`).join("")} />
      </svg>
      <figcaption>
        <span class="part">— {say("The part’s outline: {size}", { size: sizeOf(part.flat()) })}</span>
        <span class="scan">··· {say("Edges in the scan: {size}", { size: sizeOf(scan) })}</span>
      </figcaption>
    </figure>
  );
}

export function Remedies() {
  const { fixes = [], outlines } = ownRefusal.value ?? {};
  if (fixes.length === 0 && !outlines) return null;
  return (
    <div class="mismatch">
      <div class="actions">
        {fixes.map(({ label, setting, value }) => (
          <button key={label.english} type="button" onClick={() => setSettings({ [setting]: value })}>
            {say(label)}
          </button>
        ))}
      </div>
      {outlines && <Overlaid outlines={outlines} />}
    </div>
  );
}
