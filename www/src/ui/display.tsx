// The viewer's menu that chooses what is drawn.

import type { Item } from "../core/types";
import { say } from "../language";
import { perspective } from "../state/camera";
import * as view from "../state/view";
import { gradient, scheme } from "../view/colours";
import { inPerspective } from "../view/frames";
import { colourOf } from "../view/passes";
import { Menu } from "./menu";

function Swatch({ item }: { item: Item }) {
  const path = view.shown.value?.path ?? null;
  if (item === path?.starts) {
    return (
      <>
        <i class="swatch triangle" style={{ background: scheme.value.start }} />
        <i class="swatch" style={{ background: scheme.value.fault }} />
      </>
    );
  }
  const ramp = item.scale && gradient(item.scale);
  return (
    <i class={`swatch ${item.shape} ${ramp ? "" : item.tone}`} style={{ background: ramp ?? colourOf(item, path) }} />
  );
}

function PathStyle() {
  const recolour = ({ currentTarget }: { currentTarget: HTMLSelectElement }) => {
    view.chosenColouring.value = currentTarget.value;
    // Over a map the lines have no colour, so the choice would not show.
    if (view.beadStyle.value === "off" || view.maps.value.length > 0) view.chooseBeadStyle("solid");
  };
  const names = { solid: say("Beads"), lines: say("Lines"), off: say("Off") };
  return (
    <>
      <fieldset class="segmented" aria-label={say("Draw the path as")}>
        {view.BEAD_STYLES.map((style) => (
          <button
            key={style}
            type="button"
            aria-pressed={view.beadStyle.value === style}
            onClick={() => view.chooseBeadStyle(style)}
          >
            {names[style]}
          </button>
        ))}
      </fieldset>
      <label class="colour-by">
        {say("Colour")}
        <select value={view.colouring.value?.title} onChange={recolour}>
          {view.colourings.value.map(({ title }) => (
            <option key={title} value={title}>
              {say(title)}
            </option>
          ))}
        </select>
      </label>
    </>
  );
}

function Projection() {
  const flip = () => {
    perspective.value = !perspective.value;
  };
  return (
    <label class="projection">
      <input
        type="checkbox"
        checked={inPerspective.value}
        disabled={inPerspective.value !== perspective.value}
        onChange={flip}
      />
      {say("Perspective")}
    </label>
  );
}

export function Display() {
  const named = Map.groupBy(view.listedItems.value, ({ name }) => name);
  const switches = [...named.values()].flatMap((group) => group.slice(0, 1));
  return (
    <Menu class="display" label={say("Display")} stays>
      {view.shown.value?.path && <PathStyle />}
      {switches.map((item) => (
        <label key={item.name}>
          <input
            type="checkbox"
            checked={view.isOn(item)}
            onChange={() => view.flipSwitch(item.name, !view.isOn(item))}
          />
          <span>{say(item.name)}</span>
          <Swatch item={item} />
        </label>
      ))}
      <Projection />
    </Menu>
  );
}
