// The core's second wasm module: the rarer readers, and packing. A worker loads it when a request first needs it.

import start, * as rust from "../../wasm/meltpath_extras";
import address from "../../wasm/meltpath_extras_bg.wasm?url";
import { compile } from "./compile";

let extras: typeof rust | undefined;
let isMissed = false;

/** Called from Rust, which cannot wait. Without the module, Rust refuses and `withExtras` tries again. */
function meltpathExtras(task: Uint8Array): Uint8Array | undefined {
  isMissed = !extras;
  try {
    return extras?.serve(task);
  } finally {
    // A new instance, so that the memory that a large file took is given back.
    extras?.__wbg_reset_state();
  }
}

Object.assign(globalThis, { meltpathExtras });

async function load(): Promise<typeof rust> {
  try {
    await start({ module_or_path: await compile(new URL(address, import.meta.url).href) });
    return rust;
  } catch (thrown) {
    throw new Error(`A part of Meltpath could not be loaded. Check the connection and try again. (${thrown})`);
  }
}

/** Runs a request, and once more if it turns out to need the module. */
export async function withExtras<Answer>(request: () => Answer): Promise<Awaited<Answer>> {
  isMissed = false;
  try {
    const answer = await request();
    if (!isMissed) return answer;
  } catch (thrown) {
    if (!isMissed || thrown instanceof WebAssembly.RuntimeError) throw thrown;
  }
  extras = await load();
  return await request();
}
