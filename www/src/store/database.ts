// The browser's store. Its version is that of every record's shape: a field may be added, but any other
// change needs a migration.

import { signal } from "@preact/signals";
import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import type { InputReference, Origin, Settings } from "../core/types";

export interface SavedProject {
  id: string;
  /** Given by the user. */
  name?: string;
  /** In ms since 1970. */
  updated: number;
  /** As `job.json`, with the cell. */
  job: string;
  /** As in `job`, so that it can be listed without being opened. */
  planner: string;
  /** The planners of the operations after the first. Records from before there were several have none. */
  later?: string[];
  references: Record<string, InputReference>;
  /** Each operation's process, as far as the user gave it. Older records have none. */
  given?: Settings[];
  view: unknown;
  sample?: boolean;
  origin?: Origin;
}

/** A named preset or cell, as the text of its file. */
export interface Entry {
  kind: "preset" | "cell";
  name: string;
  text: string;
}

interface Schema extends DBSchema {
  projects: { key: string; value: SavedProject };
  /** By SHA-256, so that projects share a file. Bare bytes only where the browser stores no Blob. */
  files: { key: string; value: Blob | ArrayBuffer };
  library: { key: [Entry["kind"], string]; value: Entry };
}

export type Database = IDBPDatabase<Schema>;

const VERSION = 1;

/** Why a write failed, until the work in hand is next saved. */
export const storageFault = signal<"full" | "denied" | "newer" | undefined>(undefined);
/** Count writes by this tab and by others, for lists to follow. */
export const writes = { projects: signal(0), library: signal(0) };
type Shelf = keyof typeof writes;

const channel = new BroadcastChannel("meltpath");
channel.onmessage = ({ data }: MessageEvent<string>) => {
  // A tab of the first release does not say which it wrote.
  for (const [shelf, count] of Object.entries(writes)) if (data === shelf || !(data in writes)) count.value++;
};

let opened: Promise<Database> | undefined;

function connect(): Promise<Database> {
  const forget = () => {
    opened = undefined;
  };
  return openDB<Schema>("meltpath", VERSION, {
    upgrade(database) {
      database.createObjectStore("projects", { keyPath: "id" });
      database.createObjectStore("files");
      database.createObjectStore("library", { keyPath: ["kind", "name"] });
    },
    // A newer Meltpath in another tab waits for this to migrate.
    blocking(_from, _to, event) {
      (event.target as IDBDatabase).close();
      forget();
    },
    terminated: forget,
  });
}

async function database(): Promise<Database> {
  try {
    opened ??= connect();
    return await opened;
  } catch (thrown) {
    opened = undefined;
    throw thrown;
  }
}

/** What `work` finds, or nothing where there is no store. */
export const reading = <Found>(work: (database: Database) => Promise<Found>): Promise<Found | undefined> =>
  database()
    .then(work)
    .catch(() => undefined);

/** What `work` returns, or nothing if it failed, which `storageFault` then explains. */
export async function writing<Done>(
  shelf: Shelf,
  work: (database: Database) => Promise<Done>,
): Promise<Done | undefined> {
  try {
    const done = await work(await database());
    channel.postMessage(shelf);
    writes[shelf].value++;
    return done;
  } catch (thrown) {
    const { name } = thrown as DOMException;
    storageFault.value = name === "QuotaExceededError" ? "full" : name === "VersionError" ? "newer" : "denied";
    return undefined;
  }
}

/** Asks the browser not to evict the store when its disk runs low. Some prompt, so this waits until a user names something. */
export const askToPersist = (): void => void navigator.storage?.persist().catch(() => {});
