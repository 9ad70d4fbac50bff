// A button that opens a panel of controls under it.

import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";

interface MenuProps {
  label: ComponentChildren;
  /** The button's name, if its label is only a picture. */
  title?: string;
  class?: string;
  /** Whether it stays open when a button in it is pressed. One button says so with `data-stays`. */
  stays?: boolean;
  children: ComponentChildren;
}

/** Escape, a press elsewhere or tabbing out closes it. Its controls are ordinary ones, which Tab goes through. */
export function Menu({ label, title, class: kind = "", stays, children }: MenuProps) {
  const [[isOpen, setOpen], id] = [useState(false), useId()];
  const [whole, button] = [useRef<HTMLDivElement>(null), useRef<HTMLButtonElement>(null)];
  useLayoutEffect(() => {
    if (!isOpen) return;
    const listening = new AbortController();
    const leave = ({ target }: Event) => whole.current?.contains(target as Node) || setOpen(false);
    for (const type of ["pointerdown", "focusin"]) addEventListener(type, leave, { signal: listening.signal });
    whole.current?.lastElementChild?.scrollIntoView({ block: "nearest" });
    return () => listening.abort();
  }, [isOpen]);
  const close = () => {
    setOpen(false);
    button.current?.focus();
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (!isOpen || event.key !== "Escape") return;
    event.stopPropagation();
    close();
  };
  // Ahead of the button's own work, so that a dialog which it opens gives the focus back to the menu's button.
  const onClickCapture = ({ target }: MouseEvent) =>
    !stays && (target as Element).closest("button:not([data-stays])") && close();
  return (
    <div ref={whole} class={`menu ${kind}`} {...{ onKeyDown }}>
      <button
        ref={button}
        type="button"
        title={title}
        aria-label={title}
        aria-expanded={isOpen}
        aria-controls={id}
        onClick={() => setOpen(!isOpen)}
      >
        {label}
      </button>
      <div id={id} class="menu-panel" hidden={!isOpen} {...{ onClickCapture }}>
        {children}
      </div>
    </div>
  );
}
