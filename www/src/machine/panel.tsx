// The cell's form, as Rust declares it.

import { Field, formatValue, Section, type Setting, say } from "../planners/kit";
import { cell, cellComplaint, cellDrafts, cellFile, cellForm, replaceCell, typeCellSetting } from "../state/cell";
import { entriesOf } from "../state/library";
import { saveText } from "../state/saving";
import { show } from "../ui/dialog";
import { FileButton } from "../ui/drop";
import { thenFocus } from "../ui/focus";
import { Fold } from "../ui/fold";
import { applyEntry } from "../ui/library";
import { Fixtures } from "./fixtures";
import { Touch } from "./touch";

function CellField({ setting }: { setting: Setting }) {
  const { key, kind } = setting;
  const typed = cellDrafts.value[key]?.typed ?? formatValue(cell.value?.[key], kind.type);
  const isLong = kind.type === "texts" || (kind.type === "numbers" && kind.count !== 2);
  return (
    <div class={isLong ? "long-field" : undefined}>
      <Field
        setting={setting}
        typed={typed}
        message={cellComplaint(key)}
        onType={(text) => typeCellSetting(key, text)}
      />
    </div>
  );
}

const isChanged = ({ key, default: usual }: Setting) => JSON.stringify(cell.value?.[key]) !== JSON.stringify(usual);

function Group({ label, settings }: { label: string; settings: Setting[] }) {
  const faulty = settings.some(({ key }) => cellComplaint(key));
  return (
    <Fold label={label} faulty={faulty} changed={settings.filter(isChanged).length}>
      {settings.map((setting) => (
        <CellField key={setting.key} setting={setting} />
      ))}
    </Fold>
  );
}

const saveCell = () => saveText(String(cell.value?.name || "cell"), cellFile());

const newCell = thenFocus(".cell-fields [name]", () => replaceCell({}));
const removeCell = thenFocus(".new-cell", () => replaceCell(undefined));

function KeptCells() {
  const kept = entriesOf("cell");
  if (kept.length === 0) return null;
  const choose = ({ currentTarget }: { currentTarget: HTMLSelectElement }) => {
    const entry = kept[currentTarget.selectedIndex - 1];
    if (entry) applyEntry(entry);
    currentTarget.selectedIndex = 0;
  };
  return (
    <select class="presets" aria-label={say("Your cells")} value="" onChange={choose}>
      <option value="" disabled>
        {say("Use one of your cells…")}
      </option>
      {kept.map(({ name }) => (
        <option key={name} translate={false}>
          {name}
        </option>
      ))}
    </select>
  );
}

export function Panel() {
  const form = cellForm.value;
  if (!form) {
    return (
      <Section title={say("Cell")}>
        <KeptCells />
        <p class="muted">{say("Describe your machine to check reach, joints and nozzle clearance.")}</p>
        <div class="actions">
          <button type="button" class="new-cell" onClick={newCell}>
            {say("New cell")}
          </button>
          <FileButton>{say("Open a cell…")}</FileButton>
        </div>
      </Section>
    );
  }
  const shown = form.settings.filter(({ key }) => form.relevant.includes(key) || cellComplaint(key));
  const folded = shown.filter(({ main }) => !main);
  return (
    <Section title={say("Cell")}>
      <KeptCells />
      <div class="cell-fields">
        {shown
          .filter(({ main }) => main)
          .map((setting) => (
            <CellField key={setting.key} setting={setting} />
          ))}
      </div>
      {[...Map.groupBy(folded, ({ group }) => group)].map(([group, settings]) => (
        <Group key={group} label={say(group)} settings={settings} />
      ))}
      <Touch />
      <Fixtures />
      <div class="actions">
        <button type="button" title={say("Keep this cell in the browser, by name")} onClick={show("cell")}>
          {say("Keep…")}
        </button>
        <button type="button" onClick={saveCell}>
          {say("Save cell")}
        </button>
        <FileButton>{say("Open a cell…")}</FileButton>
        <button type="button" onClick={removeCell}>
          {say("Remove cell")}
        </button>
      </div>
    </Section>
  );
}
