// Warnings, with their fixes and a way to each one's place.

import type { Severity, Warning } from "../core/types";
import { say } from "../language";
import { Explain } from "../manual/links";
import { select, selected, setSettings } from "../state/job";
import { refusal } from "../state/planning";
import { goToLayer, indexNow, sought } from "../state/view";
import { stage } from "../view/stage";
import { Section } from "./section";
import { Offer } from "./suggestion";

/** Goes to a layer, and centres and marks a place. */
export function seek({ layer, place }: Pick<Warning, "layer" | "place">): void {
  if (layer !== null) goToLayer(layer);
  sought.value = place ?? undefined;
  if (place) stage?.steer((viewer) => viewer.centre(new Float64Array(place)));
}

/** Whether a file's warning is also why the job is refused. */
export const isRefusedFor = ({ message }: Warning): boolean =>
  refusal.value?.message.english.endsWith(message.english) ?? false;

/** The operation that a warning's fixes change, unless it has left the job. */
const ownerOf = ({ operation }: Warning) => (typeof operation === "number" ? indexNow(operation) : selected.value);

function applyFix(warning: Warning, { setting, value }: Warning["fixes"][number]): void {
  const owner = ownerOf(warning) ?? selected.value;
  if (owner !== selected.value) select(owner);
  setSettings({ [setting]: value });
}

const RANKS: Record<Severity, number> = { fault: 0, incomplete: 1, caution: 2 };

export function Warnings({ warnings, fixable = true }: { warnings: Warning[]; fixable?: boolean }) {
  if (warnings.length === 0) return null;
  const worstFirst = warnings.toSorted((one, other) => RANKS[one.severity] - RANKS[other.severity]);
  return (
    <Section title={warnings.length === 1 ? say("1 warning") : say("{count} warnings", { count: warnings.length })}>
      {worstFirst.map((warning) => (
        <div key={warning.message.english} class={`note warning ${warning.severity === "fault" ? "fault" : "caution"}`}>
          <p>{say(warning.message)}</p>
          <div class="actions">
            {(fixable && ownerOf(warning) !== undefined ? warning.fixes : []).map((fix) => (
              <button key={fix.label.english} type="button" onClick={() => applyFix(warning, fix)}>
                {say(fix.label)}
              </button>
            ))}
            {fixable && ownerOf(warning) === selected.value && <Offer about={warning.message} />}
            {(warning.layer !== null || warning.place) && (
              <button type="button" onClick={() => seek(warning)}>
                {warning.layer === null ? say("Show") : say("Show in layer {layer}", { layer: warning.layer })}
              </button>
            )}
            <Explain about={warning.message} />
          </div>
        </div>
      ))}
    </Section>
  );
}
