// A moment along the path, and things that move with it.

import { signal } from "@preact/signals";
import { useLayoutEffect } from "preact/hooks";
import type { Place } from "../core/types";

/** The last move whose bead is drawn. The slider follows it, and clears it when moved. */
export const playhead = signal<number | undefined>(undefined);

/** A solid or a polyline in the toolpath's frame. It is uploaded anew whenever it changes, so keep it small. */
export interface Prop {
  places: Place[];
  /** Three indices for each. Without them, the places are joined by a line. */
  triangles?: number[];
  /** As #rrggbb. */
  colour: string;
  opacity?: number;
  /** Of a line, in pixels. */
  width?: number;
}

export const props = signal<Prop[][]>([]);

/** Draws props with the plan for as long as the calling component is mounted. */
export function useProps(own: Prop[]): void {
  useLayoutEffect(() => {
    props.value = [...props.peek(), own];
    return () => {
      props.value = props.peek().filter((each) => each !== own);
    };
  }, [own]);
}
