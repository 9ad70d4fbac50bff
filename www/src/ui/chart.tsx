// Line and bar charts.

import type { Chart, Series } from "../core/types";
import { say } from "../language";
import { formatNumber } from "./format";

const [WIDTH, HEIGHT] = [296, 158];
const MARGIN = { left: 46, right: 10, top: 20, bottom: 32 };
const STROKES = [
  "var(--accent)",
  "light-dark(#d9660f, #ffa257)",
  "light-dark(#0a8068, #45d0b1)",
  "light-dark(#a1259b, #e887e2)",
  "var(--muted)",
];

interface Axis {
  ticks: number[];
  /** From a value to the chart's own coordinate. */
  at(value: number): number;
}

function axis(values: number[], from: number, to: number): Axis {
  let [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const flat = high - low <= 1e-6 * Math.abs(high) ? 0.1 * Math.abs(high) || 1 : 0;
  [low, high] = [low - flat, high + flat];
  const power = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = [1, 2, 5].map((digit) => digit * power).find((step) => (high - low) / step <= 5) ?? 10 * power;
  const first = Math.ceil(low / step - 1e-6);
  const ticks = Array.from(
    { length: Math.floor(high / step + 1e-6) - first + 1 },
    (_, index) => (first + index) * step,
  );
  return { ticks, at: (value) => from + ((to - from) * (value - low)) / (high - low) };
}

const isKnown = ([x, y]: [number, number]) => Number.isFinite(x) && Number.isFinite(y);

function line({ points }: Series, x: Axis, y: Axis): string {
  const step = (point: [number, number], index: number) => {
    const before = points[index - 1];
    // A line of no length, with its round cap, shows a point that stands alone.
    const place = `${x.at(point[0]).toFixed(1)} ${y.at(point[1]).toFixed(1)}`;
    return isKnown(point) ? (before && isKnown(before) ? `L${place}` : `M${place}h0`) : "";
  };
  return points.map(step).join("");
}

function bars({ points }: Series, x: Axis, y: Axis, width: number): string {
  const bar = ([middle, height]: [number, number]) =>
    `M${x.at(middle - 0.45 * width)} ${y.at(0)}V${y.at(height)}H${x.at(middle + 0.45 * width)}V${y.at(0)}z`;
  return points.filter(isKnown).map(bar).join("");
}

/** Of series that belong to a layer, shows those of `layer`. */
export function ChartView({ chart, layer }: { chart: Chart; layer?: number }) {
  const series = chart.series.filter((each) => each.layer === null || each.layer === layer);
  const points = series.flatMap((each) => each.points.filter(isKnown));
  if (points.length === 0) return <p class="muted">{say("Nothing to plot here.")}</p>;
  const [xs, ys] = [points.map(([x]) => x), points.map(([, y]) => y)];
  const gaps = xs.map((x, index) => Math.abs(x - (xs[index - 1] ?? x))).filter((gap) => gap > 0);
  const width = chart.bars ? gaps.reduce((a, b) => Math.min(a, b), gaps[0] ?? (0.02 * Math.abs(xs[0] ?? 0) || 1)) : 0;
  const x = axis(
    xs.flatMap((each) => [each - width, each + width]),
    MARGIN.left,
    WIDTH - MARGIN.right,
  );
  const y = axis(chart.bars ? [0, ...ys] : ys, HEIGHT - MARGIN.bottom, MARGIN.top);
  const stroke = (index: number) => STROKES[index % STROKES.length];
  const labels = { x: say(chart.x_label), y: say(chart.y_label) };
  return (
    <figure class="chart">
      <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label={say("{y} against {x}", labels)}>
        <text y="10">{labels.y}</text>
        {y.ticks.map((tick) => (
          <g key={tick} transform={`translate(0 ${y.at(tick)})`}>
            <line x1={MARGIN.left} x2={WIDTH - MARGIN.right} />
            <text x={MARGIN.left - 5} y="3.5" text-anchor="end">
              {formatNumber(tick, 5)}
            </text>
          </g>
        ))}
        {x.ticks.map((tick) => (
          <g key={tick} transform={`translate(${x.at(tick)} 0)`}>
            <line y1={MARGIN.top} y2={HEIGHT - MARGIN.bottom + 3} />
            <text y={HEIGHT - MARGIN.bottom + 14} text-anchor="middle">
              {formatNumber(tick, 5)}
            </text>
          </g>
        ))}
        <text x={WIDTH - MARGIN.right} y={HEIGHT - 3} text-anchor="end">
          {labels.x}
        </text>
        {series.map((each, index) =>
          chart.bars ? (
            <path
              key={index}
              d={bars(each, x, y, width)}
              style={{ fill: stroke(index) }}
              opacity={series.length > 1 ? 0.65 : 1}
            />
          ) : (
            <path key={index} d={line(each, x, y)} style={{ stroke: stroke(index) }} class="series" />
          ),
        )}
      </svg>
      {series.length > 1 && (
        <figcaption class="keys">
          {series.map(({ name }, index) => (
            <span key={index}>
              <i class="swatch" style={{ background: stroke(index) }} />
              {say(name)}
            </span>
          ))}
        </figcaption>
      )}
    </figure>
  );
}
