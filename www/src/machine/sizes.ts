// How large each program would be. Writing one holds up the worker, so it waits for the user to pause.

import { useEffect, useState } from "preact/hooks";
import type { ProgramSize } from "../core/types";
import { call } from "../planners/kit";

/** In ms. */
const PAUSE = 1200;

export type Sizes = Record<string, ProgramSize | undefined>;

/** By format, as each is known. `subject` is all that they depend on, and without an `order` none is worked out. */
export function useSizes(
  formats: string[],
  order: ((format: string) => unknown) | undefined,
  subject: unknown[],
): Sizes {
  const [sizes, setSizes] = useState<Sizes>({});
  useEffect(() => {
    setSizes({});
    if (!order) return;
    let isWanted = true;
    const timer = setTimeout(async () => {
      for (const format of formats) {
        // A refusal is told when the program is asked for.
        const size = await call<ProgramSize>("machine_size", order(format)).catch(() => undefined);
        if (!isWanted) return;
        setSizes((known) => ({ ...known, [format]: size }));
      }
    }, PAUSE);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [...subject, formats.join(), Boolean(order)]);
  return sizes;
}
