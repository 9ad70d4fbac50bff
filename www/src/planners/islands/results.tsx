// The slider's layer: its islands, numbered in the viewer and listed, beside the square grid's counts.

import {
  CATEGORIES,
  type Counts,
  Folded,
  formatNumber,
  type Island,
  Listing,
  operation,
  type Place,
  say,
  useMarks,
} from "../kit";
import { chosen, chosenPlace, firstLayer, islandsIn, KINDS, type Point, shownLayer, summaries, top } from "./islands";

/** More numbers than this would hide the islands. */
const MOST_NUMBERS = 300;

const COUNTS: [keyof Counts, string][] = [
  ["islands", "Islands"],
  ["slivers", "Slivers"],
  ["sharp_tips", "Sharp tips"],
];

const headings = (first: string[], numeric: string[]) =>
  [...first, ...numeric].map((name): [string, boolean] => [name, numeric.includes(name)]);

function Comparison({ columns }: { columns: [string, Counts][] }) {
  return (
    <Listing
      label={say("Against a square grid")}
      columns={headings(
        ["Count"],
        columns.map(([name]) => name),
      )}
    >
      {COUNTS.map(([key, label]) => (
        <tr key={key}>
          <td>{say(label)}</td>
          {columns.map(([name, counts]) => (
            <td key={name} class="number">
              {counts[key]}
            </td>
          ))}
        </tr>
      ))}
    </Listing>
  );
}

function Row({ island }: { island: Island }) {
  const { region, kind, found, alpha, beta, width, area } = island;
  const cells = [alpha?.toFixed(0), beta.toFixed(0), width?.toFixed(1), formatNumber(Math.round(area))];
  const choose = () => {
    chosenPlace.value = island.at;
  };
  return (
    <tr>
      <td>
        <button type="button" class="island-number" aria-pressed={island === chosen.value} onClick={choose}>
          {region}
        </button>
      </td>
      <td title={kind === found ? undefined : say("Found as {kind}", { kind: say(found) })}>
        <i class="swatch" style={{ background: CATEGORIES[KINDS.indexOf(kind)] }} /> {say(kind)}
        {kind !== found && "*"}
      </td>
      {cells.map((cell, column) => (
        <td key={column} class="number">
          {cell ?? "–"}
        </td>
      ))}
    </tr>
  );
}

/** A junction's number stands out along a branch, clear of the junction's marker. */
function numberPlace({ at: [x, y], alpha, beta, width }: Island): Point {
  const [reach, angle] = [alpha === null ? 0 : (width ?? 0), (beta * Math.PI) / 180];
  return [x + reach * Math.cos(angle), y + reach * Math.sin(angle)];
}

export function Results() {
  const layer = shownLayer.value ?? -1;
  const [listed, summary, outline] = [islandsIn(layer), summaries.value[layer], chosen.value?.outline];
  const islands = summary?.order?.flatMap((region) => listed[region] ?? []) ?? listed;
  const raised = ([x, y]: Point): Place => [x, y, top.value];
  const numbered = islands.filter((island) => islands.length <= MOST_NUMBERS || island === chosen.value);
  useMarks({
    points: numbered.map((island) => ({
      place: raised(numberPlace(island)),
      label: String(island.region),
      bare: true,
      ofLayer: true,
    })),
    lines: outline ? [[...outline, ...outline.slice(0, 1)].map(raised)] : [],
  });
  if (!summary) return null;
  const own: [string, Counts][] = operation.value.settings.split === "grid" ? [] : [["Features", summary.plan]];
  return (
    <Folded title={say("Islands of layer {layer}", { layer: firstLayer.value + layer })}>
      <Comparison columns={[...own, ["Square grid", summary.grid]]} />
      <Listing label={say("Islands")} columns={headings(["No.", "Kind"], ["α, °", "β, °", "k, mm", "Area, mm²"])}>
        {islands.map((island) => (
          <Row key={island.region} island={island} />
        ))}
      </Listing>
      <p class="footnote">{say("In the order of building. All of these figures are geometric.")}</p>
    </Folded>
  );
}
