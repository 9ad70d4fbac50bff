// The cell's faults by cause, each with where it is and what to do next.

import { useMemo } from "preact/hooks";
import type { Fault, Findings, Placement } from "../core/types";
import { Explain } from "../manual/links";
import { type Place, type Prop, say, seek, shown, useMarks, useProps } from "../planners/kit";
import { takePlacement } from "../state/cell";
import { time } from "./checking";
import { placingFrame, SetButton } from "./next-step";

const FAULT_COLOUR = "#e0261a";
const OCTAHEDRON = [0, 2, 4, 2, 1, 4, 1, 3, 4, 3, 0, 4, 2, 0, 5, 1, 2, 5, 3, 1, 5, 0, 3, 5];

/** A small solid at each place, as one mesh. */
function gems(places: Place[]): Prop[] {
  const [low, high] = shown.value?.bounds ?? [];
  if (!low || !high || places.length === 0) return [];
  const size = 0.015 * Math.hypot(high[0] - low[0], high[1] - low[1], high[2] - low[2]);
  const corners = (place: Place) =>
    [0, 1, 2].flatMap((axis) => [size, -size].map((step) => place.with(axis, (place[axis] ?? 0) + step) as Place));
  const triangles = places.flatMap((_, index) => OCTAHEDRON.map((corner) => 6 * index + corner));
  return [{ places: places.flatMap(corners), triangles, colour: FAULT_COLOUR }];
}

function jumpTo(fault: Fault): void {
  seek(fault);
  time.value = fault.time_s;
}

type Remedy = [cause: string, advice: string, settings: string[]];

function remedy(kind: string): Remedy {
  const frame = placingFrame();
  const byKind: Record<string, Remedy> = {
    reach: [say("Out of reach"), say("Move the part, or check the tool frame."), [frame]],
    limit: [say("An axis passes its limit"), say("Move or turn the part."), [frame]],
    speed: [say("An axis is too fast"), say("Lower the speed, or move the part."), ["speed", frame]],
    singularity: [
      say("The wrist is nearly straight"),
      say("Mount the head at an angle to the flange, or move the part."),
      ["tool", frame],
    ],
    configuration: [say("The arm would flip"), say("Start from another home, or move the part."), ["home", frame]],
    fixture: [say("A fixture is in the way"), say("Move the fixtures, or check their frame."), ["fixture_frame"]],
    power: [say("Too much power"), say("Lower the power, or correct the laser’s."), ["power", "full_power"]],
  };
  const ofNozzle = say("Check the nozzle’s shape. If it is on the way from or to home, choose another home.");
  return byKind[kind] ?? [say("The nozzle collides"), ofNozzle, ["cone_angle", "home"]];
}

/** A message without its figures. It still names its axis, such as A4, or its leg. */
const wording = ({ message }: Fault): string => message.english.replace(/(?<![A-Z])-?\d[\d.]*/g, "");

function Cause({ faults, count }: { faults: Fault[]; count: string | undefined }) {
  const [cause, advice, settings] = remedy(faults[0]?.kind ?? "");
  const firsts = [...Map.groupBy(faults, wording).values()].flatMap((same) => same.slice(0, 1));
  return (
    <li class="note fault">
      <b>
        {cause} <span class="tag">{count}</span>
      </b>
      {firsts.map((fault) => (
        <p key={fault.message.english}>
          {say(fault.message)}{" "}
          <button type="button" class="link" data-fault={fault.kind} onClick={() => jumpTo(fault)}>
            {say("Show in layer {layer}", { layer: fault.layer })}
          </button>
        </p>
      ))}
      <p>{advice}</p>
      <div class="actions">
        {settings.map((key) => (
          <SetButton key={key} name={key} />
        ))}
        {faults[0] && <Explain about={faults[0].message} />}
      </div>
    </li>
  );
}

export function Suggested({ placement: { setting, value } }: { placement: Placement }) {
  const numbers = value.join(", ");
  return (
    <div class="note placement">
      <p>
        {setting === "base"
          ? say("Every axis passes with the base frame at {numbers}.", { numbers })
          : say("Every axis passes with the table frame at {numbers}.", { numbers })}
      </p>
      <button type="button" onClick={() => takePlacement(setting, numbers)}>
        {say("Use this placement")}
      </button>
    </div>
  );
}

export function Faults({ findings, marks }: { findings: Findings; marks: Place[] }) {
  const { faults, fault_count: count, placement } = findings;
  useProps(useMemo(() => gems(marks), [marks]));
  useMarks({ points: faults.slice(0, 1).map(({ place }) => ({ place, label: say("First fault") })) });
  const causes = [...Map.groupBy(faults, ({ kind }) => remedy(kind)[0])];
  // Of many faults, only the first few of each kind are listed.
  const countOf = ({ length }: Fault[]) =>
    faults.length < count ? say("{count} or more", { count: length }) : String(length);
  return (
    <>
      <p class="verdict faulty">{count === 1 ? say("1 fault") : say("{count} faults", { count })}</p>
      {placement && <Suggested placement={placement} />}
      <ol class="faults">
        {causes.map(([cause, own]) => (
          <Cause key={cause} faults={own} count={causes.length > 1 ? countOf(own) : undefined} />
        ))}
      </ol>
    </>
  );
}
