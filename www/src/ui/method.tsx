// The planner in use, and why. For building a part it is the file's choice, or the user's.

import type { Reason } from "../core/types";
import { say } from "../language";
import { choosePlanner, letFileChoose } from "../state/choosing";
import { form, isBlank, operation, plannerModule } from "../state/job";
import { moduleOf } from "../state/modules";
import { METHODS, taskOf } from "../state/tasks";

export function reasonText(reason: Reason): string {
  return {
    solid: say("This looks like a solid part."),
    frame: say("This looks like a frame of ribs."),
    duct: say("This looks like a bent duct."),
    tube: say("This looks like the wall of a duct."),
    surface: say("This looks like an open surface."),
    cloud: "",
    heights: "",
    overhangs: say("Flat layers would leave beads in the air, so the nozzle or the table has to tilt."),
    intricate: say("The simpler method that its shape suggests cannot build this part."),
    uneven: say("The scan shows no level top of a build, so it is taken as a worn part’s."),
    finished: say("The scan shows the part at its full height, so it is taken as a worn part’s."),
  }[reason];
}

function Choice() {
  const { planner, isPinned } = operation.value;
  const choose = ({ currentTarget: { value } }: { currentTarget: HTMLSelectElement }) =>
    value ? choosePlanner(value) : letFileChoose();
  const isOpen = isPinned || isBlank(operation.value);
  return (
    <select id="method" value={isPinned ? planner : ""} onChange={choose}>
      <option value="">
        {isOpen ? say("Automatic") : say("Automatic: {planner}", { planner: say(plannerModule.value.title) })}
      </option>
      {METHODS.map((name) => (
        <option key={name} value={name}>
          {say(moduleOf(name).title)}
        </option>
      ))}
    </select>
  );
}

export function Method() {
  const own = operation.value;
  const isBuild = taskOf(own) === "build";
  const awaitsFile = isBuild && !own.isPinned && isBlank(own);
  return (
    <div class="method">
      <div class="row">
        {isBuild ? <label for="method">{say("Method")}</label> : <span>{say("Method")}</span>}
        {isBuild ? <Choice /> : <strong>{say(plannerModule.value.title)}</strong>}
      </div>
      <p class="muted" role="status">
        {own.reason && !isBlank(own) && <span class="reason">{reasonText(own.reason)} </span>}
        {awaitsFile ? say("Chosen to suit the part’s shape") : say(form.value.summary)}
      </p>
    </div>
  );
}
