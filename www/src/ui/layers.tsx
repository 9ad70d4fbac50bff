// The range of layers that is drawn.

import { say } from "../language";
import * as view from "../state/view";

export function LayerRange() {
  const layers = view.shown.value?.path?.layers ?? [];
  if (layers.length < 2) return null;
  const [lowest, highest, last] = [view.lowestIndex.value, view.layerIndex.value, layers.length - 1];
  const thumb = (id: string, label: string, index: number, choose: (index: number) => void) => (
    <input
      id={id}
      type="range"
      max={last}
      value={index}
      aria-label={label}
      aria-valuetext={String(layers[index])}
      onInput={(event) => choose(event.currentTarget.valueAsNumber)}
    />
  );
  const isolate = () => {
    view.onlyLayer.value = !view.onlyLayer.value;
  };
  return (
    <div class="slider layers">
      <span>{say("Layers")}</span>
      <div class="range" style={{ "--from": lowest / last, "--to": highest / last }}>
        {thumb("lowest-layer", say("Lowest layer"), lowest, view.chooseLowest)}
        {thumb("layer", say("Highest layer"), highest, view.chooseLayer)}
      </div>
      <output for="lowest-layer layer" aria-live="off" title={say("Layers count from 0, as in toolpath.csv")}>
        {lowest < highest && `${layers[lowest]}–`}
        <b>{layers[highest]}</b> / {layers[last]}
      </output>
      <label>
        <input type="checkbox" checked={view.onlyLayer.value} onChange={isolate} />
        {say("One layer")}
      </label>
    </div>
  );
}
