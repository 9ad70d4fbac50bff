// The canvas, with all that lies over it.

import { signal } from "@preact/signals";
import { useEffect, useMemo, useRef } from "preact/hooks";
import type { Place } from "../core/types";
import { say } from "../language";
import { machine } from "../machine";
import { form, operation, selected } from "../state/job";
import { fetchLayerItems } from "../state/layer-items";
import { state, upToDate } from "../state/planning";
import { sketch } from "../state/sketch";
import { dragLine, tool, useMarks } from "../state/tools";
import {
  items,
  maps,
  ownPlan,
  ownResult,
  readingOf,
  showAlone,
  showFile,
  shown,
  shownPlan,
  shownRole,
  subject,
} from "../state/view";
import { drawingFault } from "../view/frames";
import { lendKeys, listenToKeys, VIEWS } from "../view/keys";
import { listenToPointers } from "../view/pointer";
import { profile } from "../view/probe";
import { absence, canvasNumber, stage, startAgain, startStage } from "../view/stage";
import { hover } from "../view/strokes";
import { ChartView } from "./chart";
import { Compass, ScaleBar } from "./compass";
import { Display } from "./display";
import { LayerRange } from "./layers";
import { Legends } from "./legends";
import { Overlay } from "./overlay";
import { ReadOut } from "./read-out";
import { Welcome } from "./welcome";

const profileLine = signal<{ subject: string; ends: [Place, Place] } | undefined>(undefined);

async function dragProfile(): Promise<void> {
  const line = await dragLine(say("Drag a line across the colour map."));
  if (line) profileLine.value = { subject: subject.value, ends: [line[0].position, line[1].position] };
}

function Profile({ ends }: { ends: [Place, Place] }) {
  const chart = useMemo(() => profile(...ends), [ends, items.value, maps.value]);
  useMarks({ lines: [ends], points: ends.map((place, end) => ({ place, label: "AB"[end] })) });
  const close = () => {
    profileLine.value = undefined;
  };
  return (
    <section class="card profile" aria-label={say("Profile")}>
      <h2>{say("Profile from A to B")}</h2>
      <button type="button" class="close" aria-label={say("Close the profile")} onClick={close}>
        ×
      </button>
      {chart && <ChartView chart={chart} />}
    </section>
  );
}

/** Chooses between the files, as they were understood, and the result. */
function Subjects() {
  const roles = form.value.inputs.filter(({ key }) => readingOf(key)?.drawing);
  const kept = ownResult.value?.drawing;
  return (
    <fieldset class="segmented" aria-label={say("Show")}>
      {roles.map(({ key, label }) => (
        <button
          key={key}
          type="button"
          title={operation.value.files[key]?.name}
          aria-pressed={shownRole.value === key}
          onClick={() => showFile(key)}
        >
          {say(label)}
        </button>
      ))}
      {kept && ownPlan.value && ownPlan.value !== kept && (
        <button
          type="button"
          aria-pressed={!shownRole.value && shownPlan.value !== kept}
          onClick={() => showAlone(true)}
        >
          {say("Operation {number}", { number: selected.value + 1 })}
        </button>
      )}
      {kept && (
        <button
          type="button"
          aria-pressed={!shownRole.value && shownPlan.value === kept}
          onClick={() => showAlone(false)}
        >
          {kept.operations.length > 1 ? say("All operations") : kept.report ? say("Plan") : say("Result")}
        </button>
      )}
    </fieldset>
  );
}

function Views() {
  const button = (name: string, onClick: () => void, title?: string) => (
    <button type="button" title={title} onClick={onClick}>
      {name}
    </button>
  );
  return (
    <fieldset class="segmented views" aria-label={say("View")}>
      {maps.value.length > 0 && button(say("Profile"), dragProfile, say("Plot the colour map along a line"))}
      {button(say("3D"), () => stage?.home())}
      {button(say("Top"), () => stage?.fit(VIEWS.top))}
      {button(say("Front"), () => stage?.fit(VIEWS.front))}
      {button(say("Side"), () => stage?.fit(VIEWS.side))}
      {button(say("Fit"), () => stage?.fit())}
    </fieldset>
  );
}

function Banner() {
  if (tool.value) {
    return (
      <p class="banner prompt" role="status">
        {tool.value.prompt}
        <button type="button" onClick={() => tool.value?.finish()}>
          {say("Cancel")}
        </button>
      </p>
    );
  }
  if (shownRole.value || upToDate.value) return null;
  if (sketch.value) {
    const { layer } = sketch.value;
    return (
      <p class="banner outdated" role="status">
        {say("Preview of layer {layer} only. Nothing can be downloaded until the plan is done.", { layer })}
      </p>
    );
  }
  return (
    <p class="banner outdated">
      {state.value === "planning" ? say("Out of date: planning again…") : say("Out of date")}
    </p>
  );
}

function Controls() {
  const line = profileLine.value;
  return (
    <div class="controls">
      <div class="top">
        <Subjects />
        <Views />
        <Display />
      </div>
      <div class="middle">
        <Compass />
        <div class="legend-room" />
        <Banner />
        <div class="corner">
          {line?.subject === subject.value && maps.value.length > 0 && <Profile ends={line.ends} />}
          <Legends />
        </div>
      </div>
      {shown.value?.path && (
        <div class="card dock">
          {machine.Controls && <machine.Controls />}
          <LayerRange />
        </div>
      )}
      <div class="footer">
        <ReadOut />
        <ScaleBar />
      </div>
    </div>
  );
}

function NoView() {
  const causes = {
    "no module": say("The 3D view could not be loaded."),
    "no GPU": say("This browser gives neither WebGPU nor WebGL2, so there is no 3D view."),
    lost: say("The graphics device was lost, and has not come back."),
  };
  const fault = drawingFault.value && say("This cannot be drawn. {cause}", { cause: say(drawingFault.value) });
  const cause = absence.value ? causes[absence.value] : fault;
  if (!cause) return null;
  return (
    <div class="no-view" role="status">
      <p>{cause}</p>
      <p>{say("Planning and downloads still work.")}</p>
      {absence.value && (
        <button type="button" onClick={startAgain}>
          {say("Try again")}
        </button>
      )}
    </div>
  );
}

function Canvas() {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    if (!canvas.current) return;
    listenToPointers(canvas.current);
    listenToKeys(canvas.current);
    startStage(canvas.current);
  }, []);
  useEffect(() => (tool.value && canvas.current ? lendKeys(canvas.current) : undefined), [tool.value]);
  // What was pointed at belongs to the drawing before.
  useEffect(() => hover(undefined), [shown.value]);
  return (
    <canvas
      ref={canvas}
      tabIndex={shown.value && !absence.value ? 0 : -1}
      aria-label={say("3D view. Arrows orbit, and with Shift pan. Plus and minus zoom, F fits, and Enter clicks.")}
    />
  );
}

export function Viewport() {
  useEffect(fetchLayerItems, []);
  return (
    <main class={`viewport${tool.value ? " picking" : ""}`}>
      <Canvas key={canvasNumber.value} />
      <Overlay />
      {shown.value && <NoView />}
      {shown.value ? !absence.value && <Controls /> : state.value !== "planning" && <Welcome />}
    </main>
  );
}
