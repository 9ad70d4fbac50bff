// The first screen's offer: a file of one's own, or a sample. It is painted before any wasm has arrived.

import type { ComponentChildren } from "preact";
import { say } from "../language";
import { isDark } from "../preferences";
import { whenReady } from "../state/openers";
import { TASKS } from "../state/tasks";
import { FileButton } from "./drop";

const open = (planner: string) => () => whenReady((ready) => ready.openSample(planner));

const pictureOf = (planner: string): string =>
  new URL(`../pictures/${planner}-${isDark.value ? "dark" : "light"}.webp`, import.meta.url).href;

/** The children stand between the drop zone and the samples. */
export function Invitation({ children }: { children?: ComponentChildren }) {
  return (
    <>
      <div class="drop-zone">
        <h2>{say("Drop a part or a scan")}</h2>
        <p>{say("Meltpath plans its laser deposition path, checks it, and writes the robot’s program.")}</p>
        <FileButton class="primary">{say("Choose a file")}</FileButton>
        <p class="muted">{say("STL, OBJ, PLY, 3MF, STEP, DXF, SVG, CLI, SLC, point clouds and height maps")}</p>
      </div>
      {children}
      <h2 class="overline">{say("Or try a job on a sample")}</h2>
      <div class="samples">
        {Object.values(TASKS).map(({ planner, title, summary }) => (
          <button key={planner} type="button" data-sample={planner} onClick={open(planner)}>
            <img src={pictureOf(planner)} alt="" width="320" height="240" />
            <strong>{say(title)}</strong>
            <span class="muted">{say(summary)}</span>
          </button>
        ))}
      </div>
      <p class="other-samples">
        {say("More parts to build:")}
        <button type="button" class="link" data-sample="islands" onClick={open("islands")}>
          {say("A frame of ribs")}
        </button>
        <button type="button" class="link" data-sample="sweep" onClick={open("sweep")}>
          {say("A bent duct")}
        </button>
      </p>
    </>
  );
}
