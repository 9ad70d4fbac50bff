// Which typed machine code the user has read. A cell may come from anyone, and its code is run as it stands.

import { signal } from "@preact/signals";
import type { CellForm } from "../core/types";

type Code = CellForm["ownCode"];

const KEY = "meltpath.1.read-code";
/** Code that drops off the list is merely asked about again. */
const MOST = 20;

function remembered(): unknown[] {
  try {
    return [...JSON.parse(localStorage.getItem(KEY) ?? "[]")];
  } catch {
    return [];
  }
}

const read = signal(remembered());

export const isRead = (code: Code): boolean => code.length === 0 || read.value.includes(JSON.stringify(code));

/** Marks code as read, in place of the code that it was edited from. */
export function markRead(code: Code, editedFrom: Code = []): void {
  const [text, replaced] = [JSON.stringify(code), JSON.stringify(editedFrom)];
  if (isRead(code)) return;
  read.value = [...read.value.filter((each) => each !== replaced), text].slice(-MOST);
  try {
    localStorage.setItem(KEY, JSON.stringify(read.value));
  } catch {
    // It is then asked about again after a reload.
  }
}
