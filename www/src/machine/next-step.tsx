// From what the checks say to the field that answers it.

import type { Findings, Message } from "../core/types";
import { say } from "../language";
import { cell, cellForm } from "../state/cell";
import { form } from "../state/job";
import { reveal } from "../ui/field";

/** The setting that supplies what each note says is lacking. */
const SUPPLIES: Record<string, string> = {
  "unchecked-no-machine": "machine",
  "unchecked-no-limits": "lower_limits",
  "unchecked-no-speeds": "axis_speeds",
  "unchecked-no-tool": "tool",
  "unchecked-base-on-table": "base",
  "unchecked-base-at-foot": "base",
};

export const settingFor = ({ id }: Message): string | undefined => SUPPLIES[id];

/** The setting that says where the work stands in the cell. */
export const placingFrame = (): string => (cellForm.value?.relevant.includes("table_frame") ? "table_frame" : "base");

/** Whether the faults come of the work standing at an arm's foot, as nobody has said yet where it is. */
export function lacksFrame({ fault_count, unchecked }: Findings): boolean {
  if (fault_count === 0) return false;
  if (placingFrame() === "base") return unchecked.some(({ id }) => id === "unchecked-base-at-foot");
  const isOnArm = cellForm.value?.relevant.includes("dimensions") ?? false;
  return isOnArm && [cell.value?.table_frame].flat().every((part) => part === 0);
}

/** Goes to a field of the cell or of the operation, if there is one by that name. */
export function SetButton({ name, isMain }: { name: string | null | undefined; isMain?: boolean }) {
  const { settings = [], relevant = [] } = cellForm.value ?? {};
  const fields = [...settings.filter(({ key }) => relevant.includes(key)), ...form.value.settings];
  const field = fields.find(({ key }) => key === name);
  if (!field) return null;
  return (
    <button type="button" class={isMain ? "primary" : undefined} onClick={() => reveal(field.key)}>
      {say("Set {label}", { label: say(field.label).toLowerCase() })}
    </button>
  );
}
