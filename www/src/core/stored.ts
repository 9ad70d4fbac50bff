// A worker's requests that open stored jobs. They need no session.

import * as rust from "../../wasm/meltpath_planner";
import type { StoredJob } from "./types";

export const bytesOf = async (blob: Blob): Promise<Uint8Array<ArrayBuffer>> => new Uint8Array(await blob.arrayBuffer());

export const storedRequests = {
  openSample: (planner: string): StoredJob => rust.open_sample(planner),
  openProject: async (file: Blob): Promise<StoredJob> => rust.open_project(await bytesOf(file)),
  openJob: (text: string): StoredJob => rust.open_job(text),
};
