// The axes and the scale bar.

import { say } from "../language";
import { camera } from "../state/camera";
import { shown } from "../state/view";
import { inPerspective } from "../view/frames";
import { formatNumber } from "./format";

/** In pixels. */
const [AXIS, LONGEST_BAR] = [26, 110];

function Axis({ name, x, y }: { name: string; x: number; y: number }) {
  const length = Math.hypot(x, y);
  // One that points at the eye has no direction on the screen.
  if (length < 0.05) return null;
  const label = AXIS + 8 / length;
  return (
    <g class={`axis-${name.toLowerCase()}`}>
      <line x2={AXIS * x} y2={AXIS * y} />
      <text x={label * x} y={label * y + 4}>
        {name}
      </text>
    </g>
  );
}

export function ScaleBar() {
  const millimetresPerPixel = camera.value?.millimetresPerPixel;
  // A file that still needs a pitch or the like is drawn at a stand-in scale.
  if (!millimetresPerPixel || shown.value?.details?.needs) return null;
  const most = LONGEST_BAR * millimetresPerPixel;
  const decade = 10 ** Math.floor(Math.log10(most));
  const length = decade * ([5, 2].find((digit) => digit * decade <= most) ?? 1);
  const values = { length: formatNumber(length) };
  return (
    <p class="scale-bar" style={{ width: `${length / millimetresPerPixel}px` }}>
      {inPerspective.value ? say("≈ {length} mm", values) : say("{length} mm", values)}
    </p>
  );
}

export function Compass() {
  const axes = camera.value?.axes ?? [];
  return (
    <svg class="compass" viewBox="-40 -40 80 80" aria-hidden="true">
      {[..."XYZ"].map((name, axis) => (
        <Axis key={name} name={name} x={axes[axis] ?? 0} y={-(axes[3 + axis] ?? 0)} />
      ))}
    </svg>
  );
}
