// Buttons to a planner that may suit the files better.

import { useState } from "preact/hooks";
import type { Message, Operation, SourceFile } from "../core/types";
import { say } from "../language";
import { choosePlanner } from "../state/choosing";
import { operation } from "../state/job";
import { moduleOf } from "../state/modules";
import { methodFor, SUITED } from "../state/roles";
import { METHODS, TASKS, taskOf } from "../state/tasks";
import { namesGrow } from "../state/trial";
import { reasonText } from "./method";

/** Another planner for these files, and why. */
function alternative(own: Operation): [text: string, planner: string] | undefined {
  const [task, { scan, part }, [file, second]] = [taskOf(own), own.files, Object.values(own.files)];
  if (own.sample) return undefined;
  if (task === "level" && scan?.kind === "cloud" && part?.kind === "mesh") {
    return [say("If this is the scan of a worn part, Repair restores it."), "repair"];
  }
  if (task === "repair" && own.reason) return [say("If the build is to go on, level its top instead."), "compensate"];
  if (second || !file?.guess) return undefined;
  const { guess } = file;
  // A scan may be of a surface to coat or of a deposit to level, and its shape does not tell which.
  if (guess === "cloud" || guess === "heights") {
    const other = { coat: "compensate", level: "clad" }[task as string];
    return other ? [say("A scan can be coated or levelled."), other] : undefined;
  }
  // Grow takes any shape, and a solid's faces can be coated.
  if (own.planner === "grow" || (task !== "build" && task !== "coat")) return undefined;
  if (guess === "solid" && own.planner !== "sweep") return undefined;
  const suited = guess === "surface" ? SUITED[guess] : methodFor(file);
  return suited === own.planner ? undefined : [reasonText(guess), suited];
}

export function Suggestion() {
  const [hidden, hide] = useState<SourceFile | undefined>(undefined);
  const [[file], [text, to] = []] = [Object.values(operation.value.files), alternative(operation.value)];
  if (!to || file === hidden) return null;
  return (
    <div class="note suggestion">
      <p>{text}</p>
      <div class="actions">
        <Switch to={to} />
      </div>
      <button type="button" class="close" aria-label={say("Hide")} onClick={() => hide(file)}>
        ×
      </button>
    </div>
  );
}

/** A button to the planner that can do what this message says cannot be done. */
export function Offer({ about }: { about: Message }) {
  return operation.value.planner !== "grow" && namesGrow(about) ? <Switch to="grow" /> : null;
}

function Switch({ to }: { to: string }) {
  const task = METHODS.includes(to) ? undefined : Object.values(TASKS).find(({ planner }) => planner === to);
  return (
    <button type="button" onClick={() => choosePlanner(to)}>
      {say("Switch to {planner}", { planner: say(task?.title ?? moduleOf(to).title) })}
    </button>
  );
}
