// Ways to ask the user for something in the viewer. Each gives nothing if the user backs out.

import { signal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import type { Place, Scale } from "../core/types";

/** What lies under the pointer. Places are in the frame of what the viewer shows. */
export interface Pick {
  position: Place;
  /** Of a surface, on the side that the user sees. */
  normal?: Place;
  /** The item's name, or "Path". */
  item: string;
  /** The triangle of a mesh, or the move of the path. */
  index: number;
  /** Of a move of the path. */
  region?: number;
  layer?: number;
  /** The item's field there, or the path's colouring. NaN where it is unknown. */
  value?: number;
  scale?: Scale;
}

/** A polygon on the screen. A place is inside if `matrix` takes it to an x and y inside. */
export interface Outline {
  /** From -1 to 1, with y upward. */
  polygon: [number, number][];
  /** From places to clip space: 4 × 4, column after column. It is orthographic, so w is 1; z grows away from the eye. */
  matrix: number[];
}

interface Answers {
  point: Pick;
  line: [Pick, Pick];
  lasso: Outline;
  box: Outline;
}

export type Tool = {
  [Kind in keyof Answers]: { kind: Kind; prompt: string; finish(answer?: Answers[Kind]): void };
}[keyof Answers];

export const tool = signal<Tool | undefined>(undefined);

function ask<Kind extends keyof Answers>(kind: Kind, prompt: string): Promise<Answers[Kind] | undefined> {
  tool.value?.finish();
  return new Promise((resolve) => {
    const finish = (answer?: Answers[Kind]) => {
      tool.value = undefined;
      resolve(answer);
    };
    tool.value = { kind, prompt, finish } as Tool;
  });
}

export const pickPoint = (prompt: string) => ask("point", prompt);
export const dragLine = (prompt: string) => ask("line", prompt);
export const drawLasso = (prompt: string) => ask("lasso", prompt);
export const dragBox = (prompt: string) => ask("box", prompt);

/** Points and lines drawn over the viewer, which nothing hides. */
export interface Marks {
  /** A bare one is only its label. The view is fitted to it too, unless it is of one layer. */
  points?: { place: Place; label?: string; bare?: boolean; ofLayer?: boolean }[];
  lines?: Place[][];
}

export const marks = signal<Marks[]>([]);

/** Shows marks for as long as the calling component does. */
export function useMarks(own: Marks): void {
  const content = JSON.stringify(own);
  useEffect(() => {
    const added: Marks = JSON.parse(content);
    marks.value = [...marks.peek(), added];
    return () => {
      marks.value = marks.peek().filter((each) => each !== added);
    };
  }, [content]);
}
