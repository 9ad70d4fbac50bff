// One stored project, preset or cell, with what can be done to it.

import { useEffect, useRef, useState } from "preact/hooks";
import { say } from "../language";

interface RowProps {
  name: string;
  about?: string;
  isCurrent?: boolean;
  onOpen(): void;
  onRename(name: string): void;
  /** Whether a new name would overwrite something else. */
  isTaken?(name: string): boolean;
  onExport(): void;
  onDelete(): void;
}

type Mode = "plain" | "naming" | "deleting";

export function Row({ name, about, isCurrent, onOpen, onRename, isTaken, onExport, onDelete }: RowProps) {
  const [[mode, setMode], [typed, setTyped]] = [useState<Mode | undefined>(undefined), useState(name)];
  const row = useRef<HTMLLIElement>(null);
  // The button that had the focus has just gone.
  useEffect(() => {
    const first = mode && row.current?.querySelector<HTMLElement>("input, button");
    first?.focus();
    if (first instanceof HTMLInputElement) first.select();
  }, [mode]);
  const button = (label: string, onClick: () => void, kind?: string) => (
    <button key={label} type="button" class={kind} onClick={onClick}>
      {label}
    </button>
  );
  const back = button(say("Cancel"), () => setMode("plain"));
  const taken = typed.trim() !== name && isTaken?.(typed.trim());
  const rename = (event: Event) => {
    event.preventDefault();
    onRename(typed.trim());
    setMode("plain");
  };
  const startNaming = () => {
    setTyped(name);
    setMode("naming");
  };
  return (
    <li ref={row} class="row" aria-current={isCurrent}>
      {mode === "naming" ? (
        <form class="row" onSubmit={rename}>
          <input
            type="text"
            aria-label={say("Name")}
            maxLength={80}
            value={typed}
            onInput={({ currentTarget }) => setTyped(currentTarget.value)}
          />
          <button type="submit" class="primary" disabled={!typed.trim() || taken}>
            {taken ? say("Name in use") : say("Rename")}
          </button>
          {back}
        </form>
      ) : mode === "deleting" ? (
        <>
          <span class="entry">{say("Delete {name} from this browser?", { name })}</span>
          {back}
          {button(say("Delete"), onDelete, "danger")}
        </>
      ) : (
        <>
          <button type="button" class="entry" onClick={onOpen}>
            <strong translate={false}>{name}</strong>
            {about && <span class="muted">{about}</span>}
          </button>
          {button(say("Rename"), startNaming)}
          {button(say("Export"), onExport)}
          {button(say("Delete"), () => setMode("deleting"))}
        </>
      )}
    </li>
  );
}
