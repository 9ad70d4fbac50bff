// Touch-off: the base frame, from points picked on the model and probed on the real part.

import { useState } from "preact/hooks";
import { asRefusal } from "../core/refusal";
import type { Drawing, Message, TouchOff } from "../core/types";
import { Explain } from "../manual/links";
import { formatNumber, type Place, pickPoint, result, say, showFile, shown, useMarks } from "../planners/kit";
import { takeProbedBase, touchOff } from "../state/cell";
import { Fold } from "../ui/fold";

/** As typed. */
type Row = { picked: string; probed: string };

const BLANK: Row = { picked: "", probed: "" };
/** A click this near to a corner, as a share of the scene's size, means that corner. */
const SNAP = 0.025;

function placeOf(typed: string): Place | undefined {
  const numbers = typed
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map(Number);
  return numbers.length === 3 && numbers.every(Number.isFinite) ? (numbers as Place) : undefined;
}

/** No click is as exact as a probe, so it is taken to the nearest end of a crease. */
function snapped(place: Place, { items, origin, bounds: [low, high] }: Drawing): Place {
  const apart = (a: Place, b: Place) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
  let [best, reach] = [place, SNAP * apart(low, high)];
  for (const { edges } of items) {
    for (let at = 0; at < edges.length; at += 4) {
      const end = origin.map((start, axis) => start + (edges[at + axis] ?? 0)) as Place;
      if (apart(end, place) < reach) [best, reach] = [end, apart(end, place)];
    }
  }
  return best;
}

/** Nothing until three rows are filled in, and none is half so. */
function fitted(rows: Row[]): { found?: TouchOff; refusal?: Message } {
  const pairs = rows
    .filter(({ picked, probed }) => picked || probed)
    .map(({ picked, probed }) => [picked, probed].map(placeOf));
  if (pairs.length < 3 || pairs.flat().includes(undefined)) return {};
  try {
    return { found: touchOff(pairs.map((pair) => pair.flat() as number[])) };
  } catch (thrown) {
    return { refusal: asRefusal(thrown).message };
  }
}

export function Touch() {
  const [rows, setRows] = useState([BLANK, BLANK, BLANK]);
  const change = (index: number, changes: Partial<Row>) =>
    setRows((all) => all.with(index, { ...BLANK, ...all[index], ...changes }));
  const pick = async (index: number) => {
    // A file is shown where it was drawn, but the base frame is the plan's.
    showFile(undefined);
    const hit = await pickPoint(say("Click the point that was probed. A corner nearby is taken."));
    const place = hit && shown.value && snapped(hit.position, shown.value);
    if (place) change(index, { picked: place.map((value) => Number(value.toFixed(3))).join(", ") });
  };
  const marked = rows.map(({ picked }, index) => ({ place: placeOf(picked), label: String(index + 1) }));
  useMarks({ points: marked.flatMap(({ place, label }) => (place ? [{ place, label }] : [])) });
  const input = (index: number, side: keyof Row, label: string) => (
    <input
      type="text"
      aria-label={`${label} ${index + 1}`}
      aria-invalid={Boolean(rows[index]?.[side]) && !placeOf(rows[index]?.[side] ?? "")}
      placeholder={`${label}: X, Y, Z`}
      value={rows[index]?.[side]}
      onInput={({ currentTarget }) => change(index, { [side]: currentTarget.value })}
    />
  );
  const { found, refusal } = fitted(rows);
  return (
    <Fold label={say("Touch-off")} faulty={false} changed={0}>
      <p class="muted">
        {say(
          "Probe three points or more, far apart. Give each as the controller shows it in its world frame, with any table at zero.",
        )}
      </p>
      {rows.map((_, index) => (
        <div key={index} class="touch-row">
          <b>{index + 1}</b>
          {input(index, "picked", say("On the model"))}
          <button type="button" disabled={!result.value?.drawing.path} onClick={() => pick(index)}>
            {say("Pick")}
          </button>
          {input(index, "probed", say("Probed"))}
        </div>
      ))}
      {refusal && (
        <p class="note complaint">
          {say(refusal)} <Explain about={refusal} />
        </p>
      )}
      {found && (
        <p class="note placement touched" role="status">
          {say("Base frame {base}. Residual {residual} mm (RMS, from the measured points).", {
            base: found.base.map((value) => Number(value.toFixed(3))).join(", "),
            residual: formatNumber(Number(found.residual.toFixed(3))),
          })}
        </p>
      )}
      {found?.warnings.map((warning) => (
        <p key={warning.english} class="note caution">
          {say(warning)} <Explain about={warning} />
        </p>
      ))}
      <div class="actions">
        <button type="button" onClick={() => setRows([...rows, BLANK])}>
          {say("Add a point")}
        </button>
        <button type="button" disabled={!found} onClick={() => found && takeProbedBase(found.base)}>
          {say("Use this base")}
        </button>
      </div>
    </Fold>
  );
}
