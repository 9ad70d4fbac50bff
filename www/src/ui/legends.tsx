import type { Scale } from "../core/types";
import { say } from "../language";
import { CATEGORIES, categoriesOf, gradient, UNKNOWN } from "../view/colours";
import { passes } from "../view/passes";
import { capitalised, formatNumber } from "./format";

function Ramp({ scale, gaps }: { scale: Scale; gaps: boolean }) {
  const { title, unit, low, high } = scale;
  // As many digits as tell the ends apart.
  const digits = 3 + Math.max(0, Math.floor(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low || 1))));
  return (
    <figure class="card legend">
      <figcaption>
        {say(title)} <span class="muted">{unit}</span>
        {gaps && (
          <span class="muted unknown">
            <i class="swatch" style={{ background: UNKNOWN }} />
            {say("unknown")}
          </span>
        )}
      </figcaption>
      <div class="ramp" style={{ background: gradient(scale) }} />
      <div class="ticks">
        {[low, (low + high) / 2, high].map((tick, index) => (
          <span key={index}>{formatNumber(tick, digits)}</span>
        ))}
      </div>
    </figure>
  );
}

const gapsFound = new WeakMap<Float32Array, boolean>();

function hasGaps(values: Float32Array): boolean {
  if (!gapsFound.has(values)) gapsFound.set(values, values.includes(Number.NaN));
  return gapsFound.get(values) === true;
}

function Keys({ names }: { names: string[] }) {
  return (
    <div class="card legend keys">
      {names.map((name, index) => (
        <span key={name}>
          <i class="swatch" style={{ background: CATEGORIES[index % CATEGORIES.length] }} />
          {capitalised(say(name))}
        </span>
      ))}
    </div>
  );
}

/** One legend for each scale that colours anything now. */
export function Legends() {
  const scaled = passes.value.filter(({ scale, style }) => scale && style.palette && style.fade !== 1);
  return (
    <div class="legends">
      {[...Map.groupBy(scaled, ({ scale }) => JSON.stringify(scale))].map(([key, group]) => {
        const [scale, names] = [group[0]?.scale, categoriesOf(group[0]?.scale)];
        const gaps = group.some(({ geometry }) => !geometry.layerStarts && geometry.values && hasGaps(geometry.values));
        return names ? <Keys key={key} names={names} /> : scale && <Ramp key={key} scale={scale} gaps={gaps} />;
      })}
    </div>
  );
}
