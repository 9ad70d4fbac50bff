// Which planner a dropped file suits.

import { useState } from "preact/hooks";
import type { Guess, Message, SourceFile } from "../core/types";
import { say } from "../language";
import { operation } from "../state/job";
import { moduleOf } from "../state/modules";
import { choosePlanner } from "../state/opening";
import { SUITED } from "../state/roles";

/** A scan may be of a surface to coat or of a deposit to level, and its shape does not tell which. */
const FOR_SCANS = ["clad", "compensate"];

function reason(guess: Guess): string {
  return {
    solid: say("This looks like a solid part."),
    frame: say("This looks like a frame of ribs."),
    duct: say("This looks like a bent duct."),
    tube: say("This looks like the wall of a duct."),
    surface: say("This looks like an open surface."),
    cloud: say("A scan can be coated (Clad) or levelled (Compensate)."),
    heights: say("A scan can be coated (Clad) or levelled (Compensate)."),
  }[guess];
}

export function Suggestion() {
  const { planner, files } = operation.value;
  const [hidden, hide] = useState<SourceFile | undefined>(undefined);
  const [file, second] = Object.values(files);
  const guess = second ? undefined : file?.guess;
  if (planner === "compensate" && files.scan?.kind === "cloud" && files.part?.kind === "mesh" && file !== hidden) {
    return (
      <Note text={say("If this is the scan of a worn part, Repair restores it.")} to="repair" hide={() => hide(file)} />
    );
  }
  // A part is as fit for compensate as for any other planner, and a solid's faces can be clad.
  const isPart = planner === "compensate" && files.part;
  // These two take a surface, a duct or a scan as readily as a solid.
  if (planner === "grow" || planner === "repair") return null;
  if (!guess || isPart || (guess === "solid" && planner !== "sweep")) return null;
  const suited = guess === "cloud" || guess === "heights" ? FOR_SCANS : [SUITED[guess]];
  const other = suited.find((name) => name !== planner);
  if (!other || file === hidden) return null;
  return <Note text={reason(guess)} to={other} hide={() => hide(file)} />;
}

function Note({ text, to, hide }: { text: string; to: string; hide(): void }) {
  return (
    <div class="note suggestion">
      <p>{text}</p>
      <div class="actions">
        <Switch to={to} />
      </div>
      <button type="button" class="close" aria-label={say("Hide")} onClick={hide}>
        ×
      </button>
    </div>
  );
}

/** The sentences in which the core names grow. */
const FOR_GROW = ["try-grow", "try-grow-wall"];

const tells = ({ id, arguments: parts }: Message, ids: string[]): boolean =>
  ids.includes(id) || parts.some(([, part]) => tells(part, ids));

/** A button to the planner that can do what this message says cannot be done. */
export function Offer({ about }: { about: Message }) {
  return operation.value.planner !== "grow" && tells(about, FOR_GROW) ? <Switch to="grow" /> : null;
}

function Switch({ to }: { to: string }) {
  return (
    <button type="button" onClick={() => choosePlanner(to)}>
      {say("Switch to {planner}", { planner: say(moduleOf(to).title) })}
    </button>
  );
}
