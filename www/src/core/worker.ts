// Runs in a worker, and answers one request at a time.

import start, * as rust from "../../wasm/meltpath_planner";
import { convert } from "../importers";
import { message } from "../language/message";
import { crashCause } from "./crash";
import { filesIn, listed } from "./operations";
import { asRefusal } from "./refusal";

import { bytesOf, storedRequests } from "./stored";
import type {
  Drawing,
  Guess,
  Item,
  Job,
  NamedBytes,
  Paused,
  Place,
  Refusal,
  Settings,
  SourceFile,
  Value,
} from "./types";

type Exports = typeof rust;
type OwnCall = (session: rust.Session, argument: unknown) => unknown;

/** The Rust functions that take the session first: the planners' own calls. */
export type CallName = {
  [Name in keyof Exports]: Exports[Name] extends (first: infer First, ...rest: never[]) => unknown
    ? First extends rust.Session
      ? Name
      : never
    : never;
}[keyof Exports];

export type Requests = typeof requests;
export type Reply = { stage: string; share: number } | { answer: unknown } | { refusal: Refusal; fatal: boolean };

/** Often enough for a smooth bar, and seldom enough to cost nothing. */
const PROGRESS_INTERVAL = 50;

const reply = (sent: Reply, transfer: Transferable[] = []) => self.postMessage(sent, { transfer });

let session: rust.Session;
let memory: WebAssembly.Memory;
let panic: string | undefined;
let reported = { stage: "", time: 0 };

function progress(stage: string, share: number): void {
  const time = performance.now();
  if (stage === reported.stage && time - reported.time < PROGRESS_INTERVAL) return;
  reported = { stage, time };
  reply({ stage, share });
}

function panicked(text: string): void {
  panic = text;
}

Object.assign(globalThis, { meltpathHost: { progress, panicked } });

async function load(file: SourceFile): Promise<number> {
  if (!session.has_file(file.number)) session.add_file(file.number, file.name, await bytesOf(file.blob));
  return file.number;
}

async function adopt(job: Job, cell?: Settings): Promise<rust.Session> {
  const numbers: Record<string, number> = {};
  for (const [key, file] of Object.entries(filesIn(job))) numbers[key] = await load(file);
  session.set_job(listed(job), numbers, cell);
  return session;
}

const requests = {
  async start(module: WebAssembly.Module): Promise<void> {
    ({ memory } = await start({ module_or_path: module }));
    session = rust.Session.create();
  },
  /** A copy in memory, so that the job outlives changes to the file on disk. */
  async receive(file: File, settings: Settings): Promise<{ name: string; blob: Blob }> {
    const { name, bytes } = await convert({ name: file.name, bytes: await bytesOf(file) }, settings, progress);
    return { name, blob: new Blob([bytes]) };
  },
  sha256: async (file: SourceFile): Promise<string> => session.sha256(await load(file)),
  inspect: async (file: SourceFile, settings: Settings): Promise<Drawing> =>
    session.inspect(await load(file), settings),
  leaveOut: async (file: SourceFile, settings: Settings, x: number, y: number): Promise<Settings> =>
    session.leave_out(await load(file), settings, x, y),
  guess: async (file: SourceFile): Promise<Guess> => session.guess(await load(file)),
  split: async (file: SourceFile, settings: Settings, beginsJob: boolean): Promise<NamedBytes[]> =>
    session.split(await load(file), settings, beginsJob),
  addFixture: async (file: SourceFile, cell: Settings | undefined, settings: Settings): Promise<Value> =>
    session.add_fixture(await load(file), cell, settings),
  ready: (): void => {},
  beginPlan: async (job: Job, cell: Settings | undefined, visibleLayer: number): Promise<Drawing | Paused> =>
    (await adopt(job, cell)).plan(visibleLayer),
  /** With the time that it took in ms, and the bytes of memory that this worker holds. */
  perform(tasks: Uint8Array): { results: Uint8Array; time: number; memory: number } {
    const begun = performance.now();
    return { results: rust.perform(tasks), time: performance.now() - begun, memory: memory.buffer.byteLength };
  },
  accept: (results: Uint8Array): void => session.accept(results),
  plan: async (job: Job, cell: Settings | undefined): Promise<Drawing> => (await adopt(job, cell)).plan(),
  heat: async (job: Job, cell: Settings | undefined, digest: string): Promise<Drawing> =>
    (await adopt(job, cell)).heat(digest),
  call: async (job: Job, name: CallName, argument: unknown): Promise<unknown> =>
    (rust[name] as OwnCall)(await adopt(job), argument),
  keepPlan: (digest: string | undefined): void => session.keep_plan(digest),
  layerItems: (layer: number, origin: Place, asked: string[]): Item[] => session.layer_items(layer, origin, asked),
  write(format: string, cell: Settings | undefined): NamedBytes[] {
    session.use_cell(cell);
    return session.write(format);
  },
  ...storedRequests,
};

function buffersIn(value: unknown): Transferable[] {
  if (ArrayBuffer.isView(value)) return [value.buffer as ArrayBuffer];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(buffersIn) : [];
}

/** After a trap the module's memory cannot be trusted. */
function failure(thrown: unknown): Reply {
  const cause = crashCause(thrown, panic);
  if (!cause) return { refusal: asRefusal(thrown), fatal: false };
  const told = message("planner-restarted", "{cause} It was restarted, and your files and settings are kept.", {
    cause,
  });
  return { refusal: { message: told }, fatal: true };
}

let queue = Promise.resolve();

self.onmessage = ({ data }: MessageEvent<{ name: keyof Requests; args: unknown[] }>) => {
  queue = queue.then(async () => {
    try {
      const answer = await (requests[data.name] as (...args: unknown[]) => unknown)(...data.args);
      reply({ answer }, buffersIn(answer));
    } catch (thrown) {
      reply(failure(thrown));
    }
  });
};
