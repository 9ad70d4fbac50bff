// Keeps the result in step with the job.

import { batch, computed, effect, signal } from "@preact/signals";
import type { Client } from "../core/client";
import { againAfterTrap, asRefusal, CANCELLED } from "../core/refusal";
import type { Drawing, Job, Operation, Refusal, Settings, SourceFile } from "../core/types";
import type { CallName } from "../core/worker";
import { cell, head } from "./cell";
import {
  form,
  formOf,
  group,
  haveSameFiles,
  job,
  lacksInput,
  newOperation,
  operation,
  operationAt,
  refusedDraft,
  select,
  selected,
} from "./job";
import { moduleOf } from "./modules";
import { sketch } from "./sketch";
import { enqueue, keepWhatWasMade, plan, planKeeper, stopWork } from "./workers";

/** After a plan that took over `SLOW` ms, the next waits `PAUSE` ms, so that typing is not planned key by key. */
const [SLOW, PAUSE] = [1000, 200];
let wasSlow = false;

interface Reading {
  /** The import settings that it was made with, as JSON. */
  settings: string;
  drawing?: Drawing;
  refusal?: Refusal;
}

/** What a plan is made of. */
interface Order {
  job: Job;
  head: string | undefined;
}

const order = (): Order => ({ job: job.value, head: head.value });
export const isCurrent = (made: Order | undefined): boolean => made?.job === job.value && made.head === head.value;

/** The last good plan, or the preview that stands for one. */
export const result = signal<(Order & { drawing: Drawing }) | undefined>(undefined);
/** How each file was understood, by its number. */
export const readings = signal<Record<number, Reading>>({});
/** The role of the file that the viewer shows. Without one, it shows the result. */
export const viewedRole = signal<string | undefined>(undefined);
/** How many drops are being opened. Planning waits for them. */
export const openings = signal(0);
/** Why something besides planning failed, such as a drop. The job is as it was. */
export const mishap = signal<Refusal | undefined>(undefined);

/** The last job that was dealt with, and why it has no result if it was refused. */
const settled = signal<(Order & { refusal?: Refusal }) | undefined>(order());

export const upToDate = computed(() => isCurrent(result.value) && !refusedDraft.value);
const pending = computed(() => !isCurrent(settled.value) && !refusedDraft.value);
export const refusal = computed(() => (isCurrent(settled.value) ? settled.value?.refusal : undefined));

/** The refusal, unless it concerns an operation other than the one in the form. */
export const ownRefusal = computed(() =>
  (refusal.value?.operation ?? selected.value) === selected.value ? refusal.value : undefined,
);

export const state = computed(() => {
  if (openings.value > 0 || pending.value) return "planning";
  if (mishap.value || refusal.value || refusedDraft.value) return "error";
  return upToDate.value ? "ready" : "empty";
});

export const defaultImport = (): Settings => group(newOperation("fill"), "Import");

/** Reads a file under these import settings, unless that is how it was last read. Says whether it did. */
export async function read(worker: Client, file: SourceFile, settings: Settings): Promise<boolean> {
  const reading: Reading = { settings: JSON.stringify(settings) };
  if (readings.value[file.number]?.settings === reading.settings) return false;
  try {
    reading.drawing = await worker.ask("inspect", file, settings);
    file.kind = reading.drawing.details?.kind as SourceFile["kind"];
  } catch (thrown) {
    reading.refusal = asRefusal(thrown);
    if (reading.refusal.cancelled) throw thrown;
  }
  readings.value = { ...readings.value, [file.number]: reading };
  return true;
}

function importSettings(planned: Operation, role: string): Settings {
  if (role === formOf(planned.planner).inputs[0]?.key) return group(planned, "Import");
  return { ...defaultImport(), ...moduleOf(planned.planner).importSettings?.(role, planned) };
}

async function make(worker: Client, planned: Job, unwanted: AbortSignal): Promise<Drawing | undefined> {
  for (const each of planned.operations) {
    for (const [role, file] of Object.entries(each.files)) {
      const wasRead = await read(worker, file, importSettings(each, role));
      if (unwanted.aborted) return undefined;
      if (wasRead && each === operation.value) viewedRole.value = role;
    }
  }
  const held = new Set(
    planned.operations.flatMap(({ files }) => Object.values(files).map((file) => String(file.number))),
  );
  readings.value = Object.fromEntries(Object.entries(readings.value).filter(([number]) => held.has(number)));

  const only = planned.operations.length === 1 && operationAt(planned, 0);
  const preview = only && moduleOf(only.planner).preview?.(only);
  if (preview) return (await worker.ask("call", planned, preview, undefined)) as Drawing;
  const enabled = planned.operations.filter((each) => each.enabled);
  if (enabled.length > 0 && !enabled.some(lacksInput)) return plan(worker, planned, cell.value, unwanted);
  for (const each of enabled) {
    const unread = Object.values(each.files).flatMap(({ number }) => readings.value[number]?.refusal ?? []);
    if (unread[0]) throw { ...unread[0], operation: planned.operations.indexOf(each) };
  }
  return undefined;
}

/** Brings the refused operation into the form, unless keys meant for another's field would then go to its own. */
function selectRefused({ operation: index }: Refusal): void {
  const isTyping = document.activeElement?.closest(".settings .field");
  if (typeof index === "number" && index !== selected.value && !isTyping) select(index);
}

async function attempt(worker: Client, planned: Order, unwanted: AbortSignal): Promise<void> {
  const begun = performance.now();
  try {
    const drawing = await againAfterTrap(() => make(worker, planned.job, unwanted));
    if (unwanted.aborted) return;
    wasSlow = performance.now() - begun > SLOW;
    if (drawing) keepWhatWasMade();
    batch(() => {
      settled.value = planned;
      if (!drawing) return;
      result.value = { ...planned, drawing };
      viewedRole.value = undefined;
    });
  } catch (thrown) {
    if (unwanted.aborted) return;
    batch(() => {
      settled.value = { ...planned, refusal: asRefusal(thrown) };
      selectRefused(asRefusal(thrown));
    });
  }
}

export function planOnEveryChange(): void {
  sketch.subscribe((drawn) => {
    if (drawn) viewedRole.value = undefined;
  });
  effect(() => {
    const planned = order();
    if (!pending.value || openings.value > 0) return;
    const controller = new AbortController();
    const start = () => enqueue((worker) => attempt(worker, planned, controller.signal), controller.signal);
    // Only a change of settings may be followed at once by another.
    const last = settled.peek()?.job;
    const timer = setTimeout(start, wasSlow && last && haveSameFiles(planned.job, last) ? PAUSE : 0);
    return () => {
      clearTimeout(timer);
      controller.abort();
      sketch.value = undefined;
    };
  });
}

export function cancel(): void {
  if (pending.value) settled.value = { ...order(), refusal: CANCELLED };
  stopWork();
}

export function planAgain(): void {
  batch(() => {
    mishap.value = undefined;
    settled.value = undefined;
  });
}

/** Calls a planner's own Rust function in the worker that holds the last plan, with the job as it is now. */
export async function call<Answer>(name: CallName, argument?: unknown): Promise<Answer> {
  return (await planKeeper().ask("call", job.value, name, argument)) as Answer;
}

/** The first file in the form that could be read, by role. */
export const firstReadRole = computed(
  () => form.value.inputs.find(({ key }) => readings.value[operation.value.files[key]?.number ?? -1]?.drawing)?.key,
);
