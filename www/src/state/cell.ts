// The cell. It is saved with the job, but stays when the planner or the part changes.

import { batch, computed, signal } from "@preact/signals";
import * as rust from "../../wasm/meltpath_planner";
import "../core/module";
import { asRefusal } from "../core/refusal";
import type { CellForm, Message, Settings, TouchOff, Value } from "../core/types";
import { isRead, markRead } from "./own-code";

/** Never changed in place. Each value is within its range. */
export const cell = signal<Settings | undefined>(undefined);
export const cellForm = computed((): CellForm | undefined => cell.value && rust.cell_form(cell.value));

/** Stands for all that a plan takes from the cell. Any other change to it plans nothing again. */
export const head = computed(() => cellForm.value?.head);

export const ownCode = computed(() => cellForm.value?.ownCode ?? []);

/** What was typed in each field, with the cause if it was refused. The cell keeps its last allowed value. */
export const cellDrafts = signal<Record<string, { typed: string; refusal?: Message }>>({});

export function cellComplaint(key: string): Message | undefined {
  const refusal = cellForm.value?.refusal;
  return cellDrafts.value[key]?.refusal ?? (refusal?.setting === key ? refusal.message : undefined);
}

/** Why no program may be written until a field is put right. */
export const cellFault = computed(
  () => Object.values(cellDrafts.value).find((draft) => draft.refusal)?.refusal ?? cellForm.value?.refusal?.message,
);

const checked = (values: Settings): Settings => (rust.cell_form(values) as CellForm).values;

/** Settings that are left out take their defaults. */
export function replaceCell(values: Settings | undefined): void {
  const next = values && checked(values);
  batch(() => {
    [cell.value, cellDrafts.value] = [next, {}];
  });
}

export function typeCellSetting(key: string, typed: string): void {
  batch(() => {
    let refusal: Message | undefined;
    try {
      const next = checked({ ...cell.value, [key]: rust.parse_cell_setting(key, typed) });
      const before = ownCode.value;
      if (JSON.stringify(next) !== JSON.stringify(cell.value)) cell.value = next;
      // Typing in one block is no sign of having read the others.
      if (isRead(before)) markRead(ownCode.value, before);
    } catch (thrown) {
      refusal = asRefusal(thrown).message;
    }
    cellDrafts.value = { ...cellDrafts.value, [key]: { typed, refusal } };
  });
}

/** Nobody has put the plate at a suggested base yet, so no program may move to it. */
export function takePlacement(key: string, numbers: string): void {
  batch(() => {
    typeCellSetting(key, numbers);
    if (key === "base") typeCellSetting("base_is_suggested", "true");
  });
}

export const touchOff = (rows: number[][]): TouchOff => rust.touch_off(cell.value, rows);

export function takeProbedBase(base: number[]): void {
  batch(() => {
    typeCellSetting("base", base.join(", "));
    typeCellSetting("base_is_suggested", "false");
  });
}

/** In place of a role: the file is a fixture of the cell. */
export const FIXTURE = "#fixture";

/** A cell from elsewhere may hold anything here, and its refusal says so. */
export const fixtures = computed(() =>
  [cell.value?.fixtures].flat().filter((each): each is { name: string } => typeof Object(each).name === "string"),
);

export function setFixtures(all: Value): void {
  cell.value = checked({ ...cell.value, fixtures: all });
}

export const removeFixture = (name: string): void => setFixtures(fixtures.value.filter((each) => each.name !== name));

export const openCell = (text: string): void => replaceCell(rust.open_cell(text));

/** The name that a cell's file gives it. Throws if the file is no cell. */
export const cellName = (text: string): string => String(rust.open_cell(text).name ?? "");

export const cellFile = (): string => rust.cell_file(cell.value);
