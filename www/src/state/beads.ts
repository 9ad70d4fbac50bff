// The measured beads: the table as it is typed, and what Rust makes of it.

import { batch, computed, signal } from "@preact/signals";
import * as rust from "../../wasm/meltpath_planner";
import "../core/module";
import { asRefusal } from "../core/refusal";
import type { BeadTable, Calibration, Message, PlateView, Value, Warning } from "../core/types";
import { cell } from "./cell";
import { operation, setSettings } from "./job";

/** A larger file is looked at on the page's own thread only if the user says that it holds beads. */
const MOST_SNIFFED_BYTES = 2 ** 18;

type Tried<Answer> = { answer?: Answer; refusal?: Message };

function tried<Answer>(call: () => Answer): Tried<Answer> {
  try {
    return { answer: call() };
  } catch (thrown) {
    return { refusal: asRefusal(thrown).message };
  }
}

export const beads = computed(() => operation.value.settings.beads ?? null);

export const calibration = computed(() => {
  const { planner, settings } = operation.value;
  return beads.value ? tried((): Calibration | undefined => rust.calibration(planner, settings) ?? undefined) : {};
});

export const testPlate = computed(() =>
  tried((): PlateView => rust.test_plate(operation.value.planner, operation.value.settings, cell.value)),
);

interface Draft {
  typed: string;
  refusal?: Message;
  warnings?: Warning[];
}

/** It holds for as long as the job has the beads that it left there. A refused text leaves the last good ones. */
const kept = signal<(Draft & { of: string }) | undefined>(undefined);

export const draft = computed(
  (): Draft => (kept.value?.of === JSON.stringify(beads.value) ? kept.value : { typed: rust.beads_text(beads.value) }),
);

function take(next: Draft, value: unknown = beads.value): void {
  batch(() => {
    setSettings({ beads: value as Value });
    kept.value = { ...next, of: JSON.stringify(beads.value) };
  });
}

export const removeBeads = (): void => take({ typed: rust.beads_text(null) }, null);

export function typeBeads(typed: string): void {
  if (["", rust.beads_text(null).trim()].includes(typed.trim())) {
    take({ typed }, null);
    return;
  }
  const { answer, refusal } = tried((): BeadTable => rust.read_beads(new TextEncoder().encode(typed)));
  take({ typed, refusal, warnings: answer?.warnings }, answer?.beads);
}

const bytesOf = async (file: Blob) => new Uint8Array(await file.arrayBuffer());

export const holdsBeads = async (file: File): Promise<boolean> =>
  file.size <= MOST_SNIFFED_BYTES && rust.is_bead_table(await bytesOf(file));

/** How many files have been read. */
export const opened = signal(0);

/** Throws if the file is refused. */
export async function openBeads(file: File): Promise<void> {
  const table: BeadTable = rust.read_beads(await bytesOf(file));
  take({ typed: rust.beads_text(table.beads), warnings: table.warnings }, table.beads);
  opened.value += 1;
}
