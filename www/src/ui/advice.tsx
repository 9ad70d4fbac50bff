// Under a file's card: the scale that it was likely meant at, and a better face to lay it on.

import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { layFlat } from "../core/module";
import type { Advice, BetterFace, Rescaling } from "../core/types";
import { say } from "../language";
import { form, operation, selected, setSettings } from "../state/job";
import { readingOf } from "../state/view";
import { formatDimensions, formatNumber } from "./format";

/** The planners that stand a part on the plate in flat layers. */
const ON_THE_PLATE = ["fill", "islands"];

function Note({ text, children }: { text: string; children?: ComponentChildren }) {
  const [hidden, setHidden] = useState(false);
  if (hidden) return null;
  return (
    <div class="note advice">
      <p>{text}</p>
      {children}
      <button type="button" class="close" aria-label={say("Hide")} onClick={() => setHidden(true)}>
        ×
      </button>
    </div>
  );
}

/** Such a part has a unit of its own, and no scale. */
const isBesideScan = (role: string): boolean => role === "part" && "part_unit" in operation.value.settings;

/** The setting that does a fix's work for the file in this role, if one does. */
function settingFor(role: string, { fix: { setting } }: Rescaling): string | undefined {
  if (!isBesideScan(role)) return setting;
  return setting === "unit" ? "part_unit" : undefined;
}

function Scales({ role, rescalings }: { role: string; rescalings: Rescaling[] }) {
  if (!rescalings.some((rescaling) => settingFor(role, rescaling))) {
    return (
      <Note
        text={say("That is an unusual size. Beside a scan a part cannot be scaled, so export it at its true size.")}
      />
    );
  }
  return (
    <Note text={say("That is an unusual size. Was it drawn in another unit?")}>
      {rescalings.map((rescaling) => {
        const [{ fix, size }, setting] = [rescaling, settingFor(role, rescaling)];
        return (
          setting && (
            <button key={fix.label.english} type="button" onClick={() => setSettings({ [setting]: fix.value })}>
              {say(fix.label)} <span class="muted">{formatDimensions(size)}</span>
            </button>
          )
        );
      })}
    </Note>
  );
}

/** Scans often come in metres, and their parts seldom do. */
function takesScansUnit(role: string): boolean {
  const [{ unit, part_unit }, meaningful] = [operation.value.settings, readingOf(role)?.drawing?.details?.settings];
  const statesNone = Array.isArray(meaningful) && meaningful.includes("unit");
  return isBesideScan(role) && statesNone && !part_unit && (unit ?? "mm") !== "mm";
}

function OwnUnit() {
  return (
    <Note text={say("It states no unit, so it is read in the scan’s.")}>
      <button type="button" onClick={() => setSettings({ part_unit: "mm" })}>
        {say("Read it in millimetres")}
      </button>
    </Note>
  );
}

function Face({ face: { normal, overhangs } }: { face: BetterFace }) {
  const lay = () => setSettings(layFlat(operation.value.planner, operation.value.settings, normal));
  const [now = "", then = ""] = overhangs.map((area) => formatNumber(Number(Math.round(area).toPrecision(2))));
  return (
    <Note
      text={say("This way up, {now} mm² overhangs by more than 45°. On its best face, {then} mm² would.", {
        now,
        then,
      })}
    >
      <button type="button" onClick={lay}>
        {say("Lay it on its best face")}
      </button>
    </Note>
  );
}

export function FileAdvice({ role, advice: { rescalings, face } }: { role: string; advice: Advice }) {
  // A later operation's part must stay where it was drawn.
  const isFree = selected.value === 0 && role === form.value.inputs[0]?.key;
  return (
    <>
      {rescalings.length > 0 && <Scales role={role} rescalings={rescalings} />}
      {takesScansUnit(role) && <OwnUnit />}
      {face && isFree && ON_THE_PLATE.includes(operation.value.planner) && <Face face={face} />}
    </>
  );
}
