import { signal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { say } from "../language";

/** The dialog that is open. The three shelves share one. */
export const dialog = signal<"share" | "options" | "beads" | "project" | "preset" | "cell" | undefined>(undefined);

export const show = (name: typeof dialog.value) => (): void => {
  dialog.value = name;
};

/** Modal for as long as it is mounted. The browser traps the focus, and gives it back. */
export function Dialog(props: { title: string; onClose?: () => void; children: ComponentChildren }) {
  const [id, element] = [useId(), useRef<HTMLDialogElement>(null)];
  const close = props.onClose ?? show(undefined);
  useLayoutEffect(() => {
    const shown = element.current;
    shown?.showModal();
    return () => shown?.close();
  }, []);
  return (
    <dialog ref={element} aria-labelledby={id} onCancel={close}>
      <h2 id={id}>{props.title}</h2>
      {props.children}
      <button type="button" class="close" aria-label={say("Close")} onClick={close}>
        ×
      </button>
    </dialog>
  );
}
