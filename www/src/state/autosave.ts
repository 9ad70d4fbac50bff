// Saves the work as it changes, and brings it back.
//
// It goes to two places. The tab's history entry takes it at once, so that a reload loses nothing and
// gives each tab its own work. The store takes it with its files, so that it outlives the tab.

import { effect, signal, untracked } from "@preact/signals";
import { type SavedProject, storageFault } from "../store/database";
import { putProject } from "../store/projects";
import { isBlank, job, newProject, operationAt } from "./job";
import { adopt, open } from "./opening";
import { captureView, viewText } from "./saved-view";
import { jobText, references } from "./work";

/** What a history entry holds. */
export interface TabState {
  version: 1;
  project: SavedProject;
  base?: string;
}

/** What this tab knows of one of its projects. */
interface Track {
  /** In the store. It changes if another tab takes the project elsewhere. */
  id: string;
  /** The job as this tab first saw it. */
  first?: string;
  /** The job as this tab last read it from the store or wrote it there. */
  base?: string;
}

/** A turning camera is saved when it has rested this long, in ms. */
const VIEW_PAUSE = 400;

/** Whether the work went on as a copy, as another tab had changed it too. */
export const forked = signal(false);
/** The store's id for the work in hand, once it is there. */
export const savedAs = signal<string | undefined>(undefined);
/** The address names the job in hand only while this holds. */
export const address = { isBeingOpened: false };

const tracks = new Map<string, Track>();
let queue = Promise.resolve();
/** How many changes the store has yet to take. */
let queued = 0;

function remember(project: SavedProject, { id, base }: Track, keepsAddress: boolean): void {
  const state: TabState = { version: 1, project: { ...project, id }, base };
  try {
    history.replaceState(state, "", keepsAddress ? undefined : location.pathname + location.search);
  } catch {
    // Safari limits how often. The next change tries again.
  }
}

/** A sample or a blank form that was only looked at would clutter the list. */
function isWorthSaving(track: Track): boolean {
  const { operations, origin } = job.value;
  const isOwn = operations.some((each) => !each.sample && !isBlank(each));
  return isOwn || Boolean(origin) || track.base !== undefined || track.first !== jobText.value;
}

let latest: { project: SavedProject; track: Track } | undefined;

function save(): void {
  const { project: key, name, origin, operations } = job.value;
  const { planner, sample } = operationAt(job.value, 0);
  const files = operations.flatMap(({ files }) => Object.values(files));
  const track = tracks.get(key) ?? { id: key };
  tracks.set(key, track);
  track.first ??= jobText.value;
  const project: SavedProject = {
    id: track.id,
    name,
    updated: Date.now(),
    job: jobText.value,
    planner,
    later: operations.slice(1).map((each) => each.planner),
    references: references.value,
    given: operations.map(({ given }) => given),
    view: captureView(),
    sample,
    origin,
  };
  remember(project, track, address.isBeingOpened || latest?.project.job === project.job);
  latest = { project, track };
  savedAs.value = track.base === undefined ? undefined : track.id;
  if (!isWorthSaving(track)) return;

  const put = () => putProject({ ...project, id: track.id }, track.base, files);
  const write = async () => {
    // A later change of the same project is on its way.
    if (latest?.track === track && latest.project !== project) return;
    let outcome = await put();
    if (outcome === "taken" && project.job !== track.base) {
      [track.id, forked.value] = [newProject(), true];
      outcome = await put();
    }
    if (outcome !== "saved") return;
    [track.base, storageFault.value] = [project.job, undefined];
    if (latest?.track !== track) return;
    savedAs.value = track.id;
    if (history.state?.project) remember(latest.project, track, true);
  };
  queued += 1;
  queue = queue.then(write).finally(() => {
    queued -= 1;
  });
}

/** Resolves when the store has taken, or refused, all changes so far. */
export const saved = (): Promise<void> => queue;

/** For a project that was deleted: undo may bring it back, but as a new one. */
export function forgetSaved(id: string): void {
  for (const [key, track] of tracks) if (track.id === id) tracks.set(key, { id: newProject() });
}

/** Opens a project of the store, or of a history entry, which may be ahead of the store's `base`. */
export function resume(
  { id, name, job: text, view, sample, origin, given }: SavedProject,
  base: string | undefined,
): Promise<void> {
  return open(async (worker) => {
    const stored = await worker.ask("openJob", text);
    const project = newProject();
    tracks.set(project, { id, base });
    await adopt(stored, { project, name, view, sample, origin, given });
  });
}

export function saveOnEveryChange(): void {
  const blank = job.value;
  tracks.set(blank.project, { id: blank.project, first: jobText.value });
  effect(() => {
    // Until something is opened, the history entry still holds the work that is being brought back.
    if (job.value !== blank || jobText.value !== tracks.get(blank.project)?.first || latest) untracked(save);
    jobText.value;
  });
  let timer: ReturnType<typeof setTimeout> | undefined;
  viewText.subscribe(() => {
    clearTimeout(timer);
    timer = setTimeout(() => latest && history.state?.project && save(), VIEW_PAUSE);
  });
  addEventListener("beforeunload", (event) => {
    if (queued > 0) event.preventDefault();
  });
}
