import { effect } from "@preact/signals";
import { render } from "preact";
import { pause } from "./core/pause";
import { offline, prepareOffline, takeLaunchedFiles } from "./offline/install";
import { modules } from "./planners";
import { followAddress } from "./share/address";
import { saveOnEveryChange } from "./state/autosave";
import { openFiles } from "./state/dropping";
import { heatState, predictHeatOfEveryPlan } from "./state/heat";
import { recordHistory } from "./state/history";
import { operation, selected } from "./state/job";
import { followLibrary } from "./state/library";
import { register } from "./state/modules";
import { beginOpening } from "./state/openers";
import { openSample } from "./state/opening";
import { planOnEveryChange, result, state } from "./state/planning";
import { tool } from "./state/tools";
import { holdTrials } from "./state/trial";
import { keepViewInStep, subject } from "./state/view";
import { App } from "./ui/app";
import { focusPart, keepFocus } from "./ui/focus";

/** What outside scripts read. */
function markBody(): void {
  const { dataset } = document.body;
  const digest = state.value === "ready" ? result.value?.drawing.report?.digest : undefined;
  if (digest) dataset.digest = digest;
  else delete dataset.digest;
  dataset.planner = operation.value.planner;
  dataset.offline = offline.value;
  dataset.heat = heatState.value;
  dataset.state = state.value;
}

export async function start(root: HTMLElement): Promise<void> {
  await pause();
  register(modules);
  keepViewInStep();
  planOnEveryChange();
  holdTrials();
  predictHeatOfEveryPlan();
  recordHistory();
  saveOnEveryChange();
  followLibrary();
  followAddress();
  takeLaunchedFiles();
  beginOpening({ openFiles, openSample });
  prepareOffline();
  effect(markBody);
  for (const cause of [subject, selected]) cause.subscribe(() => tool.peek()?.finish());
  await pause();
  // The first screen is drawn anew, and the user may have tabbed to a sample in the early one.
  const sample = document.activeElement?.getAttribute("data-sample");
  root.replaceChildren();
  render(<App />, root);
  keepFocus(root);
  const card = root.querySelector<HTMLElement>(`[data-sample="${sample}"]`);
  if (card) card.focus();
  else focusPart(root.querySelector<HTMLElement>(".welcome"));
}
