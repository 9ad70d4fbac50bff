import type { ComponentChildren } from "preact";

/** A part of the result that is closed until the user opens it. */
export function Folded({ title, open, children }: { title: string; open?: boolean; children: ComponentChildren }) {
  return (
    <details class="folded" open={open}>
      <summary>{title}</summary>
      <div>{children}</div>
    </details>
  );
}
