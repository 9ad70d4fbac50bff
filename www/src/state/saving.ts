// Downloads.

import { asRefusal } from "../core/refusal";
import type { NamedBytes } from "../core/types";
import { cell } from "../machine/cell";
import { job } from "./job";
import { call, mishap } from "./planning";
import { planKeeper } from "./workers";

/** Saves files as they arrive, or says why they did not. */
export async function save(files: Promise<NamedBytes[]>): Promise<void> {
  try {
    for (const { name, bytes } of await files) {
      const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
      Object.assign(document.createElement("a"), { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    }
  } catch (thrown) {
    mishap.value = asRefusal(thrown);
  }
}

export const download = (format: string): Promise<void> => save(planKeeper().ask("write", format, cell.value));

export function saveProject(): Promise<void> {
  const stem = Object.values(job.value.files)[0]?.name.replace(/\.[^.]*$/, "") || job.value.planner;
  const packed = call<NamedBytes["bytes"]>("to_project", cell.value);
  return save(packed.then((bytes) => [{ name: `${stem}.meltpath`, bytes }]));
}
