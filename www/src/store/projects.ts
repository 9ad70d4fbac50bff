// Saved projects and their files. Each change is one transaction, so a crash leaves a project whole.

import type { SourceFile } from "../core/types";
import { askToPersist, type Database, reading, type SavedProject, writing } from "./database";

export async function storedFile(sha256: string): Promise<Blob | undefined> {
  const stored = await reading((database) => database.get("files", sha256));
  return stored instanceof ArrayBuffer ? new Blob([stored]) : stored;
}

/** The latest first. */
export async function listProjects(): Promise<SavedProject[]> {
  const all = await reading((database) => database.getAll("projects"));
  return (all ?? []).sort((a, b) => b.updated - a.updated);
}

const begin = (database: Database) => database.transaction(["projects", "files"], "readwrite");
type Transaction = ReturnType<typeof begin>;

/** Waits for the commit, whose error names the cause where a request's only says that it was aborted. */
async function within<Done>(database: Database, work: (transaction: Transaction) => Promise<Done>): Promise<Done> {
  const transaction = begin(database);
  const working = work(transaction);
  working.catch(() => transaction.abort()).catch(() => {});
  const [worked] = await Promise.allSettled([working, transaction.done]);
  if (transaction.error) throw transaction.error;
  if (worked.status === "rejected") throw worked.reason;
  return worked.value;
}

/** Geometry may be confidential, so none outlives the last project that names it. */
async function dropUnusedFiles(transaction: Transaction): Promise<void> {
  const projects = await transaction.objectStore("projects").getAll();
  const used = new Set(projects.flatMap(({ references }) => Object.values(references).map(({ sha256 }) => sha256)));
  const files = transaction.objectStore("files");
  for (const sha256 of await files.getAllKeys()) if (!used.has(sha256)) await files.delete(sha256);
}

type Content = { sha256: string; blob: Blob | ArrayBuffer };

function commit(database: Database, project: SavedProject, base: string | undefined, files: Content[]) {
  return within(database, async (transaction): Promise<"saved" | "taken"> => {
    const [projects, blobs] = [transaction.objectStore("projects"), transaction.objectStore("files")];
    const stored = await projects.get(project.id);
    if (stored && stored.job !== base && stored.job !== project.job) return "taken";
    for (const { sha256, blob } of files) if (!(await blobs.getKey(sha256))) await blobs.put(blob, sha256);
    const updated = stored?.job === project.job ? stored.updated : project.updated;
    await projects.put({ ...project, updated, name: stored?.name ?? project.name });
    const hashes = (of: SavedProject) => JSON.stringify(of.references);
    if (stored && hashes(stored) !== hashes(project)) await dropUnusedFiles(transaction);
    return "saved";
  });
}

/**
 * Saves a project with its files, unless another tab has changed it: `base` is its job as this tab last
 * read or wrote it.
 */
export function putProject(project: SavedProject, base: string | undefined, files: SourceFile[]) {
  return writing("projects", (database) =>
    commit(database, project, base, files).catch(async (thrown: DOMException) => {
      if (thrown.name === "QuotaExceededError") throw thrown;
      // WebKit's private windows store bytes, but no Blob. Bytes come second, as they are copied on this thread.
      const asBytes = async ({ sha256, blob }: SourceFile) => ({ sha256, blob: await blob.arrayBuffer() });
      return commit(database, project, base, await Promise.all(files.map(asBytes)));
    }),
  );
}

export async function renameProject(id: string, name: string): Promise<void> {
  askToPersist();
  await writing("projects", (database) =>
    within(database, async (transaction) => {
      const stored = await transaction.objectStore("projects").get(id);
      if (stored) await transaction.objectStore("projects").put({ ...stored, name });
    }),
  );
}

export async function deleteProject(id: string): Promise<void> {
  await writing("projects", (database) =>
    within(database, async (transaction) => {
      await transaction.objectStore("projects").delete(id);
      await dropUnusedFiles(transaction);
    }),
  );
}

/** Those of a project's files that are in the store, by key. */
export async function projectFiles({
  references,
}: SavedProject): Promise<Record<string, { name: string; blob: Blob }>> {
  const files: Record<string, { name: string; blob: Blob }> = {};
  for (const [key, { name, sha256 }] of Object.entries(references)) {
    const blob = await storedFile(sha256);
    if (blob) files[key] = { name, blob };
  }
  return files;
}
