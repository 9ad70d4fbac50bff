// Downloads.

import { filesIn } from "../core/operations";
import { inOwnWorker } from "../core/own-worker";
import { asRefusal } from "../core/refusal";
import type { NamedBytes } from "../core/types";
import { translateReport } from "../language";
import { listProjects } from "../store/projects";
import { savedAs } from "./autosave";
import { cell } from "./cell";
import { job, operationAt } from "./job";
import { mishap } from "./planning";
import { jobText } from "./work";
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

/** A user's name for something, as a file's name on any system. */
const fileName = (name: string, ending: string) =>
  `${name.replace(/[^\p{L}\p{N}_]+/gu, "-").replace(/^-|-$/g, "") || "meltpath"}.${ending}`;

export function saveText(name: string, text: string): Promise<void> {
  return save(Promise.resolve([{ name: fileName(name, "json"), bytes: new TextEncoder().encode(text) }]));
}

function translated({ name, bytes }: NamedBytes): NamedBytes {
  const html = translateReport(new TextDecoder().decode(bytes));
  return { name: fileName(name.replace(/\.html$/, ""), "html"), bytes: new TextEncoder().encode(html) };
}

export function download(format: string): Promise<void> {
  const written = planKeeper().ask("write", format, cell.value);
  return save(format === "html" ? written.then((files) => files.map(translated)) : written);
}

/** Packs a `job.json` with its files, by key. */
export function packProject(name: string, text: string, files: Record<string, { name: string; blob: Blob }>) {
  const packed = inOwnWorker((worker) => worker.ask("toProject", text, files));
  return save(packed.then((bytes) => [{ name: fileName(name, "meltpath"), bytes }]));
}

export async function saveProject(): Promise<void> {
  const [files, { planner }, text] = [filesIn(job.value), operationAt(job.value, 0), jobText.value];
  const named = (await listProjects()).find(({ id }) => id === savedAs.value)?.name;
  await packProject(named ?? (Object.values(files)[0]?.name.replace(/\.[^.]*$/, "") || planner), text, files);
}
