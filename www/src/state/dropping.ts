// Dropped files: parts and scans, projects, jobs, cells and presets.

import { batch } from "@preact/signals";
import type { Client } from "../core/client";
import { savedText } from "../core/module";
import { asRefusal } from "../core/refusal";
import type { Operation, SourceFile, StoredJob } from "../core/types";
import { say } from "../language";
import { within } from "../language/message";
import { holdsBeads, openBeads } from "./beads";
import { cell, FIXTURE, openCell, replaceCell, setFixtures } from "./cell";
import { markedJob } from "./choosing";
import { awaited, form, job, operation, operationAt, replaceJob, selected, withOperation, without } from "./job";
import { importEntry } from "./library";
import { adopt, choice, choicesOf, copyOf, nameAsDropped, open, operationsOf, originOf, sourceFile } from "./opening";
import { appendOperations, examine, lastOperation } from "./operations";
import { viewedRole } from "./planning";
import { applyOwnPreset } from "./presets";
import { following, isScan, plannerFor, withFile, withFileByKind } from "./roles";
import { taskOf } from "./tasks";
import { beginTrial } from "./trial";

/** In place of a role: the file is to be added to the job, as one or more operations. */
export const APPEND = "+";

/** A worker's memory ends at 4 GB, and must hold the file, what is read from it and the plan. */
export const MOST_BYTES = 2 ** 30;
/** Of a job, a cell or a preset, which are read as one text. */
const MOST_TEXT_BYTES = 16 * 2 ** 20;

async function textOf(blob: Blob): Promise<string> {
  if (blob.size > MOST_TEXT_BYTES) throw new Error(say("A job, a cell or a preset may have up to 16 MB."));
  return savedText(new Uint8Array(await blob.arrayBuffer()));
}

/** By the keys at the top of its JSON, in whatever order an editor has left them. */
async function storedKind(file: File): Promise<"project" | "job" | "cell" | "preset" | undefined> {
  const head = await textOf(file.slice(0, 512));
  if (/\.meltpath$/i.test(file.name) || /^PK.{20,30}job\.json/s.test(head)) return "project";
  const text = /^\s*\{/.test(head) ? await textOf(file.slice(0, MOST_TEXT_BYTES)) : "";
  if (/"planner"\s*:/.test(text)) return "job";
  const kept = /^\s*\{\s*(?:"version"\s*:\s*\d+\s*,\s*)?"(cell|preset)"\s*:/.exec(head)?.[1];
  if (kept) return kept as "cell" | "preset";
  // So that one which is damaged is refused as a job.
  return /job.*\.json$/i.test(file.name) ? "job" : undefined;
}

/** Gives a stored job the file that it waits for. Says whether this was one. */
export function supply(file: SourceFile): boolean {
  const supplied = (to: Operation): Operation => {
    const roles = Object.keys(to.wanted).filter((role) => to.wanted[role]?.sha256 === file.sha256);
    const files = { ...to.files, ...Object.fromEntries(roles.map((role) => [role, copyOf(file)])) };
    return roles.length > 0 ? { ...to, files, wanted: without(to.wanted, ...roles) } : to;
  };
  const operations = job.value.operations.map(supplied);
  const wasWanted = operations.some((each, index) => each !== job.value.operations[index]);
  if (wasWanted) replaceJob({ ...job.value, operations });
  return wasWanted;
}

/** Where a file was dropped, and the files of the same drop that are in the form already. */
interface Drop {
  slot: string | undefined;
  placed: SourceFile[];
}

/** Which of two meshes is the base, say, cannot be told, and a guess would give a plausible path. */
function keepPlaced(next: Operation, placed: SourceFile[]): void {
  const lost = placed.find(({ sha256 }) => Object.values(next.files).every((kept) => kept.sha256 !== sha256));
  if (!lost) return;
  const name = nameAsDropped(lost.name);
  throw new Error(
    say(
      "It was left out, as it would take the place of {name}. Drop each file on its own slot, or add an operation for it.",
      { name },
    ),
  );
}

/** Puts a file in the form: in a role, or where it fits. The part of a build chooses its method either way. */
function place(file: SourceFile, { slot, placed }: Drop): void {
  const [from, index] = [operation.value, selected.value];
  const isPart = taskOf(from) === "build" && slot === form.value.inputs[0]?.key && !isScan(file);
  const planner = slot && !isPart ? from.planner : plannerFor(from, choice.isTheUsers || isPart, file);
  const stays = planner === from.planner;
  const target = stays ? job.value : markedJob(planner, {});
  const own = operationAt(target, index);
  const next = slot && stays ? withFile(own, slot, file) : withFileByKind(own, file);
  keepPlaced(next, placed);
  placed.push(file);
  choice.isTheUsers &&= taskOf(next) === taskOf(from);
  const isFree = taskOf(next) === "build" ? !next.isPinned : !choice.isTheUsers;
  const hasChosen = isFree && (taskOf(next) === "build" || !stays) && Object.keys(next.files).length === 1;
  replaceJob(withOperation(target, index, { ...next, reason: hasChosen ? file.guess : undefined }));
  if (isFree) beginTrial(job.value);
}

async function openGeometry(worker: Client, dropped: File, drop: Drop): Promise<void> {
  const { slot } = drop;
  const { name, blob } = await worker.ask("receive", dropped, operation.value.settings);
  const file = sourceFile(name, blob, "");
  if (slot === FIXTURE) {
    return setFixtures(
      await worker.ask("addFixture", file, cell.value, { unit: operation.value.settings.unit ?? null }),
    );
  }
  file.sha256 = await worker.ask("sha256", file);
  if (slot !== APPEND && supply(file)) return;
  if (!slot && awaited.value.some((reference) => reference.name === name)) {
    throw new Error(say("This is not the file that the job was saved with. To use it anyway, drop it on its slot."));
  }
  await examine(worker, file);
  batch(() => {
    if (slot === APPEND) {
      const last = lastOperation();
      const added = following(last, plannerFor(following(last, "fill"), false, file));
      appendOperations([{ ...withFileByKind(added, file), reason: file.guess }]);
    } else place(file, drop);
    const { files } = operation.value;
    viewedRole.value = Object.keys(files).find((role) => files[role] === file);
  });
}

/** As on the command line, the first cell counts. */
async function appendStored(stored: StoredJob): Promise<void> {
  appendOperations(await operationsOf(stored));
  if (!cell.value && stored.cell) replaceCell(stored.cell);
}

/** The project that goes with a link completes the link's job, which also has the sender's view and digest. */
function completesLink({ operations }: StoredJob): boolean {
  const held = operations.flatMap(({ references }) => Object.values(references).map(({ sha256 }) => sha256));
  const hasFiles = awaited.value.length > 0 && awaited.value.every(({ sha256 }) => held.includes(sha256));
  return hasFiles && JSON.stringify(operations.map(choicesOf)) === JSON.stringify(job.value.operations.map(choicesOf));
}

async function openFile(worker: Client, file: File, drop: Drop): Promise<void> {
  const { slot } = drop;
  if (file.size > MOST_BYTES) throw new Error(say("The page opens files of up to 1 GB. Use the command line."));
  const kind = await storedKind(file);
  if (kind === "project" || kind === "job") {
    const stored = await (kind === "job" ? worker.ask("openJob", await textOf(file)) : worker.ask("openProject", file));
    const name = file.name.replace(/\.[^.]*$/, "");
    if (slot === APPEND) await appendStored(stored);
    else if (kind === "job") await adopt(stored, { origin: originOf(stored) });
    else await adopt(stored, { name, origin: completesLink(stored) ? job.value.origin : undefined });
  } else if (kind) {
    const text = await textOf(file);
    await importEntry(kind, text, file.name);
    if (kind === "cell") openCell(text);
    else applyOwnPreset(text);
  } else if (await holdsBeads(file)) await openBeads(file);
  else await openGeometry(worker, file, drop);
}

/** Opens files where they fit, or the first of them in the role `slot`. */
export function openFiles(files: File[], slot?: string): Promise<void> {
  // A job comes first, so that its files find their roles.
  const isJob = (file: File) => Number(/\.json$/i.test(file.name));
  return open(async (worker) => {
    const placed: SourceFile[] = [];
    for (const [index, file] of files.toSorted((a, b) => isJob(b) - isJob(a)).entries()) {
      await openFile(worker, file, { slot: index === 0 ? slot : undefined, placed }).catch((thrown) => {
        const refusal = asRefusal(thrown);
        const named = refusal.cancelled || refusal.message.english.startsWith(file.name);
        throw { ...refusal, message: named ? refusal.message : within(file.name, refusal.message) };
      });
    }
  });
}
