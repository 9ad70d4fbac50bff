// Progress, refusals, and whether the plan on show still belongs to the job.

import { filesIn } from "../core/operations";
import type { Refusal } from "../core/types";
import { say } from "../language";
import { verdict } from "../machine/verdict";
import { Explain } from "../manual/links";
import {
  form,
  hasSeveral,
  haveSameFiles,
  job,
  lacksInput,
  missingInputs,
  operationAt,
  refusedDraft,
  replaceJob,
  select,
  selected,
} from "../state/job";
import { moduleOf } from "../state/modules";
import { cancel, mishap, planAgain, refusal, state, upToDate } from "../state/planning";
import { ownResult, readingOf, shown, shownRole } from "../state/view";
import { progress } from "../state/workers";
import { reveal } from "./field";
import { awaitedNames } from "./inputs";
import { OriginNote } from "./origin";
import { StepTitle } from "./section";
import { Offer } from "./suggestion";
import { isRefusedFor, seek } from "./warnings";

function Progress() {
  const { stage, share } = progress.value ?? { stage: undefined, share: 0 };
  return (
    <div class="headline">
      <span class="stage">
        {stage ? say(stage) : say("Starting")}…
        <progress aria-label={say("Progress")} value={share} />
      </span>
      <button type="button" onClick={cancel}>
        {say("Cancel")}
      </button>
    </div>
  );
}

function Alert({ about: { message, setting, place, cancelled, operation } }: { about: Refusal }) {
  const isMishap = Boolean(mishap.value);
  const elsewhere = typeof operation === "number" && operation !== selected.value ? operation : undefined;
  const field =
    isMishap || elsewhere !== undefined ? undefined : form.value.settings.find(({ key }) => key === setting);
  const dismiss = () => {
    mishap.value = undefined;
  };
  return (
    <div class={`note ${cancelled ? "" : "fault"}`} role="alert">
      <p>{say(message)}</p>
      <div class="actions">
        {elsewhere !== undefined && (
          <button type="button" onClick={() => select(elsewhere)}>
            {say("Go to operation {number}", { number: elsewhere + 1 })}
          </button>
        )}
        {place && shown.value && (
          <button type="button" onClick={() => seek({ layer: null, place })}>
            {say("Show")}
          </button>
        )}
        {field && (
          <button type="button" onClick={() => reveal(field.key)}>
            {say("Set {label}", { label: say(field.label).toLowerCase() })}
          </button>
        )}
        {!isMishap && elsewhere === undefined && <Offer about={message} />}
        {isMishap && (
          <button type="button" onClick={dismiss}>
            {say("Dismiss")}
          </button>
        )}
        {(cancelled || ["planner-restarted", "plan-lost"].includes(message.id)) && (
          <button type="button" onClick={planAgain}>
            {say("Plan again")}
          </button>
        )}
        {!cancelled && <Explain about={message} />}
      </div>
    </div>
  );
}

/** Why there is no plan of the job. */
function hindrance(): string {
  if ((mishap.value ?? refusal.value)?.cancelled) return say("Cancelled");
  if (mishap.value) return say("That did not work");
  if (refusedDraft.value) return say("A setting is not allowed");
  if (refusal.value) return say("Not planned");
  const names = awaitedNames();
  if (names.length > 0) return say("Waiting for {names}", { names: names.join(", ") });
  const index = job.value.operations.findIndex((each) => each.enabled && lacksInput(each));
  if (!job.value.operations.some(({ enabled }) => enabled)) return say("No operation is switched on");
  if (hasSeveral.value) return say("Waiting for the input of operation {number}", { number: index + 1 });
  const [role] = missingInputs(operationAt(job.value, index));
  return role ? say("Waiting for the {label}", { label: say(role.label).toLowerCase() }) : say("Nothing to plan yet");
}

/** Says which job the plan on show is of, when that is not the one in the form. */
function LastGood() {
  const kept = ownResult.value?.job;
  if (!kept || state.value === "planning" || state.value === "ready") return null;
  const files = new Set(Object.values(filesIn(kept)).map(({ name }) => name));
  const names = [...files].join(", ") || say(moduleOf(operationAt(kept, 0).planner).title);
  if (upToDate.value)
    return <p class="note">{say("The plan below is still the earlier one, for {names}.", { names })}</p>;
  return (
    <div class="note caution">
      <p>
        <b>{say("Out of date.")}</b> {say("This is the last good plan, for {names}.", { names })}
      </p>
      <div class="actions">
        <button type="button" onClick={() => replaceJob(kept)}>
          {haveSameFiles(kept, job.value) ? say("Go back to its settings") : say("Go back to its files and settings")}
        </button>
      </div>
    </div>
  );
}

export function Status() {
  const trouble = mishap.value ?? refusal.value;
  // The file's own warning says the same, and has the fixes.
  const warnings = readingOf(shownRole.value)?.drawing?.warnings ?? [];
  const isWarned = !mishap.value && warnings.some((warning) => isRefusedFor(warning) && warning.fixes.length > 0);
  const digest = state.value === "ready" ? ownResult.value?.drawing.report?.digest : undefined;
  const { tone = "", text } = state.value === "ready" ? verdict() : { tone: state.value, text: hindrance() };
  return (
    <div class="status">
      <div class="status-line">
        <StepTitle number={4} title={say("Check")} />
        {state.value === "planning" ? (
          <Progress />
        ) : (
          <div class={`headline ${tone}`} role="status">
            <strong>{text}</strong>
            {digest && (
              <code title={say("The toolpath’s digest, as in report.json: {digest}", { digest })}>
                {digest.slice(0, 10)}
              </code>
            )}
          </div>
        )}
      </div>
      {trouble && !isWarned && <Alert about={trouble} />}
      <LastGood />
      <OriginNote />
    </div>
  );
}
