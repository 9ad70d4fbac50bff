// The dialog of all that the browser keeps: projects, process presets and cells.

import { useRef, useState } from "preact/hooks";
import { asRefusal } from "../core/refusal";
import { say } from "../language";
import { cell, cellFile, openCell, replaceCell } from "../state/cell";
import { deleteEntry, entriesOf, putEntry } from "../state/library";
import { startAfresh } from "../state/opening";
import { mishap } from "../state/planning";
import { applyOwnPreset, presetFile } from "../state/presets";
import { saveText } from "../state/saving";
import { askToPersist, type Entry } from "../store/database";
import { Dialog, dialog, show } from "./dialog";
import { FileButton } from "./drop";
import { ProjectList } from "./projects";
import { Row } from "./row";

type Shelf = "project" | Entry["kind"];

/** Puts a stored preset or cell to use. */
export function applyEntry({ kind, text }: Entry): void {
  dialog.value = undefined;
  try {
    if (kind === "cell") openCell(text);
    else applyOwnPreset(text);
  } catch (thrown) {
    mishap.value = asRefusal(thrown);
  }
}

/** The name is in the file too, so that it survives export. */
async function rename(entry: Entry, name: string): Promise<void> {
  if (name === entry.name) return;
  const file = JSON.parse(entry.text);
  file[entry.kind].name = name;
  await putEntry({ ...entry, name, text: `${JSON.stringify(file, null, 2)}\n` });
  await deleteEntry(entry);
}

function Keep({ kind }: { kind: Entry["kind"] }) {
  const [typed, setTyped] = useState(kind === "cell" ? String(cell.value?.name ?? "") : "");
  const [name, box] = [typed.trim(), useRef<HTMLInputElement>(null)];
  if (kind === "cell" && !cell.value) return <p class="muted">{say("Make or open a cell to keep it here.")}</p>;
  const keep = (event: Event) => {
    event.preventDefault();
    if (kind === "cell") replaceCell({ ...cell.value, name });
    askToPersist();
    putEntry({ kind, name, text: kind === "cell" ? cellFile() : presetFile(name) });
    setTyped("");
    // The button is off until there is another name.
    box.current?.focus();
  };
  const label = kind === "cell" ? say("A name for the present cell") : say("A name for the present process settings");
  return (
    <form class="row" onSubmit={keep}>
      <input
        ref={box}
        type="text"
        autofocus
        aria-label={label}
        placeholder={label}
        maxLength={80}
        value={typed}
        onInput={({ currentTarget }) => setTyped(currentTarget.value)}
      />
      <button type="submit" class="primary" disabled={!name}>
        {entriesOf(kind).some((entry) => entry.name === name) ? say("Replace") : say("Keep")}
      </button>
    </form>
  );
}

function Entries({ kind }: { kind: Entry["kind"] }) {
  const entries = entriesOf(kind);
  return (
    <>
      <Keep key={kind} kind={kind} />
      <ul class="rows">
        {entries.map((entry) => (
          <Row
            key={entry.name}
            name={entry.name}
            onOpen={() => applyEntry(entry)}
            onRename={(name) => rename(entry, name)}
            isTaken={(name) => entries.some((other) => other.name === name)}
            onExport={() => saveText(entry.name, entry.text)}
            onDelete={() => deleteEntry(entry)}
          />
        ))}
      </ul>
    </>
  );
}

export function LibraryDialog({ shelf }: { shelf: Shelf }) {
  const shelves: Record<Shelf, string> = { project: say("Projects"), preset: say("Presets"), cell: say("Cells") };
  const begin = () => {
    dialog.value = undefined;
    startAfresh();
  };
  return (
    <Dialog title={say("Kept in this browser")}>
      <fieldset class="tabs" aria-label={say("Show")}>
        {Object.entries(shelves).map(([name, label]) => (
          <button key={name} type="button" aria-pressed={name === shelf} onClick={show(name as Shelf)}>
            {label}
          </button>
        ))}
      </fieldset>
      {shelf === "project" ? <ProjectList /> : <Entries kind={shelf} />}
      <div class="actions">
        {shelf === "project" && (
          <button type="button" onClick={begin}>
            {say("New project")}
          </button>
        )}
        <FileButton onChoose={show(undefined)}>{say("Import…")}</FileButton>
      </div>
      <p class="footnote">
        {say("Clearing the browser’s site data erases all of this. Export what you must not lose.")}
      </p>
    </Dialog>
  );
}
