// The job that the user is editing, and the operation of it that the form shows.

import { batch, computed, signal } from "@preact/signals";
import { catalogue, checkSettings, parseSetting } from "../core/module";
import { asRefusal } from "../core/refusal";
import type { Job, Message, Operation, PlannerForm, Setting, Settings } from "../core/types";
import { say } from "../language";
import { moduleOf } from "./modules";

export function formOf(planner: string): PlannerForm {
  const form = catalogue.planners.find(({ name }) => name === planner);
  if (!form) throw new Error(say("There is no planner named {planner}.", { planner }));
  return form;
}

/** Not `randomUUID`, which a page served without HTTPS lacks. */
export const newProject = (): string => crypto.getRandomValues(new Uint32Array(3)).join("-");

let operationsMade = 0;
export const newId = (): number => operationsMade++;

export function newOperation(planner: string): Operation {
  const settings = checkSettings(planner, {});
  return { id: newId(), planner, enabled: true, settings, given: {}, files: {}, wanted: {} };
}

export const newJob = (planner: string): Job => ({ project: newProject(), operations: [newOperation(planner)] });

export const operationAt = ({ operations }: Job, index: number) => (operations[index] ?? operations[0]) as Operation;

export const job = signal<Job>(newJob("fill"));
/** The place in the job of the operation in the form. */
export const selected = signal(0);
export const operation = computed(() => operationAt(job.value, selected.value));
export const hasSeveral = computed(() => job.value.operations.length > 1);
export const form = computed(() => formOf(operation.value.planner));
export const plannerModule = computed(() => moduleOf(operation.value.planner));

/** What was typed in a field or offered for it, with the cause if it was refused. The job keeps its last allowed value. */
export const drafts = signal<Record<string, { typed: string; refusal?: Message }>>({});
export const refusedDraft = computed(() => Object.values(drafts.value).find((draft) => draft.refusal)?.refusal);

/** The files that the job waits for. */
export const awaited = computed(() =>
  job.value.operations.flatMap(({ enabled, wanted }) => (enabled ? Object.values(wanted) : [])),
);

export const missingInputs = ({ planner, files, wanted }: Operation) =>
  formOf(planner).inputs.filter(({ key, required }) => !files[key] && (required || key in wanted));

export const lacksInput = (of: Operation): boolean =>
  missingInputs(of).length > 0 || Boolean(moduleOf(of.planner).isEmpty?.(of));

/** Whether the user has given it nothing at all to plan. */
export const isBlank = (of: Operation): boolean =>
  lacksInput(of) && Object.keys({ ...of.files, ...of.wanted }).length === 0;

/** Whether two jobs differ in their settings at most. */
export const haveSameFiles = ({ operations }: Job, other: Job): boolean =>
  operations.length === other.operations.length &&
  operations.every(({ files }, index) => files === other.operations[index]?.files);

export function without<T>(record: Record<string, T>, ...keys: string[]): Record<string, T> {
  return Object.fromEntries(Object.entries(record).filter(([key]) => !keys.includes(key)));
}

/** An operation's values for one group of settings. */
export function group({ planner, settings }: Operation, name: string): Settings {
  const declared = formOf(planner).settings.filter((setting) => setting.group === name);
  return Object.fromEntries(declared.map(({ key }) => [key, settings[key] ?? null]));
}

/** Settings that describe the process, though a planner declares them as its own. */
const OF_PLANNERS = ["overlap", "start_power", "ramp_layers", "defocus", "pivot"];

/** Of the heat settings, these describe one build. */
const OF_ONE_BUILD = ["heat", "plate", "readings"];

export const isOfProcess = ({ group, key }: Setting): boolean =>
  group === "Process" || OF_PLANNERS.includes(key) || (group === "Heat" && !OF_ONE_BUILD.includes(key));

/** Those of a planner's values that describe the process. */
export function processIn(planner: string, settings: Settings): Settings {
  const declared = formOf(planner).settings.filter((setting) => isOfProcess(setting) && setting.key in settings);
  return Object.fromEntries(declared.map(({ key }) => [key, settings[key] ?? null]));
}

export function replaceJob(next: Job, index = selected.value): void {
  batch(() => {
    job.value = next;
    selected.value = Math.min(index, next.operations.length - 1);
    drafts.value = {};
  });
}

/** What was typed and refused is left behind: the operation keeps its last allowed values. */
export const select = (index: number): void => replaceJob(job.value, index);

/** Another part in a job of one operation is another project, so that the work on this one stays saved. */
export function withOperation(of: Job, index: number, next: Operation): Job {
  const isAnother = of.operations.length === 1 && of.operations[0]?.id !== next.id;
  return isAnother
    ? { project: newProject(), operations: [next] }
    : { ...of, operations: of.operations.with(index, next) };
}

/**
 * Changes settings together and plans again. If one is not allowed, none changes, and its field says why.
 *
 * Those of the process become the user's own, unless `process` says what all of theirs now are.
 */
export function setSettings(changes: Settings, process?: Settings): void {
  const before = operation.value;
  try {
    const settings = checkSettings(before.planner, { ...before.settings, ...changes });
    const typed = Object.fromEntries(Object.keys(changes).map((key) => [key, settings[key] ?? null]));
    const given = process ?? { ...before.given, ...processIn(before.planner, typed) };
    batch(() => {
      drafts.value = without(drafts.value, ...Object.keys(changes));
      if (JSON.stringify([settings, given]) === JSON.stringify([before.settings, before.given])) return;
      job.value = withOperation(job.value, selected.value, { ...before, settings, given });
    });
  } catch (thrown) {
    const { setting, message } = asRefusal(thrown);
    if (!setting) throw thrown;
    drafts.value = { ...drafts.value, [setting]: { typed: String(changes[setting] ?? ""), refusal: message } };
  }
}

export function typeSetting(key: string, typed: string): void {
  batch(() => {
    // A face laid on the plate overrides the up axis, so choosing an axis lifts it.
    setSettings({ [key]: parseSetting(operation.value.planner, key, typed), ...(key === "up" && { lay_flat: null }) });
    drafts.value = { ...drafts.value, [key]: { ...drafts.value[key], typed } };
  });
}
