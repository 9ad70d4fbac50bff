// The line under the view: what is being pointed at, or else how to steer.

import type { Drawing } from "../core/types";
import { say } from "../language";
import { camera } from "../state/camera";
import { plannerModule } from "../state/job";
import { type Pick, tool } from "../state/tools";
import { shown } from "../state/view";
import { categoriesOf } from "../view/colours";
import { thinning } from "../view/frames";
import { cross } from "../view/keys";
import { PATH } from "../view/passes";
import { hovered } from "../view/strokes";
import { capitalised, formatNumber } from "./format";

const byTouch = matchMedia("(pointer: coarse)");

function describe({ item, scale, region, value = Number.NaN }: Pick): string {
  if (!scale) return region === undefined ? say(item) : `${say(plannerModule.value.regionName)} ${region}`;
  const name = categoriesOf(scale)?.[Math.round(value)];
  if (name) return capitalised(say(name));
  return `${say(scale.title)} ${formatNumber(value)} ${Number.isFinite(value) ? scale.unit : ""}`;
}

function hint(): string {
  if (thinning.value > 1) {
    return say("Drawing 1 layer in {count}. Zoom in or narrow the range to see all.", { count: thinning.value });
  }
  if (cross.value && tool.value) return say("Arrows move the cross, and Enter sets a point");
  if (cross.value) return say("Arrows orbit, Shift and arrows pan, + and − zoom");
  return byTouch.matches ? say("Two fingers pan and zoom") : say("Drag to orbit, right-drag to pan, scroll to zoom");
}

function Picked({ pick, drawing: { path } }: { pick: Pick; drawing: Drawing }) {
  const { item, index, position, scale, layer } = pick;
  const own = (title: string, values: Float32Array | undefined) =>
    item === PATH && scale?.title !== title ? values?.[index] : undefined;
  const [speed, power] = [own("Speed", path?.speeds), own("Power", path?.powers)];
  return (
    <p class="read-out" role={cross.value && "status"}>
      <b>{describe(pick)}</b>
      {layer !== undefined && <span>{say("Layer {layer}", { layer })}</span>}
      {speed !== undefined && <span>{formatNumber(speed, 3)} mm/s</span>}
      {power !== undefined && <span>{formatNumber(power, 3)} W</span>}
      <span>{position.map((part, axis) => `${"XYZ"[axis]} ${part.toFixed(2)}`).join("\u2002")} mm</span>
    </p>
  );
}

export function ReadOut() {
  const [pick, drawing] = [hovered.value, shown.value];
  if (!drawing) return null;
  if (pick) return <Picked pick={pick} drawing={drawing} />;
  const step = formatNumber(drawing.gridStep);
  return (
    <p class="read-out idle">
      <span>{drawing.details?.needs ? say("Not to scale") : say("Grid {step} mm", { step })}</span>
      <span>{camera.value ? hint() : say("Loading the 3D view…")}</span>
    </p>
  );
}
