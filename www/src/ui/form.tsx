// The settings, group by group, as Rust declares them.

import { computed } from "@preact/signals";
import { Fragment } from "preact";
import { catalogue, idleSettings, layFlat } from "../core/module";
import type { Setting, SourceFile } from "../core/types";
import { say } from "../language";
import { machine } from "../machine";
import { form, group, operation, plannerModule, setSettings } from "../state/job";
import { entriesOf } from "../state/library";
import { choosePreset, isSetAside, restoreProcess } from "../state/process";
import { pickPoint } from "../state/tools";
import { readingOf, showFile } from "../state/view";
import { enqueue } from "../state/workers";
import { BeadsRow } from "./beads";
import { show } from "./dialog";
import { complaint, SettingField } from "./field";
import { Fold } from "./fold";
import { applyEntry } from "./library";
import { FirstRows, type Table } from "./rows";

const firstRole = () => form.value.inputs[0]?.key ?? "";
/** What the reader says of the file that the import settings apply to. */
const fileDetails = () => readingOf(firstRole())?.drawing?.details;

const isChanged = ({ key, default: usual }: Setting) =>
  JSON.stringify(operation.value.settings[key]) !== JSON.stringify(usual);

const idle = computed(() => idleSettings(operation.value.planner, operation.value.settings));

function isShown(setting: Setting): boolean {
  const { key, group } = setting;
  if (complaint(key)) return true;
  if (plannerModule.value.hides?.(key, operation.value) || machine.hides?.(key, operation.value)) return false;
  if (idle.value.includes(key)) return isChanged(setting);
  if (group !== "Import" || isChanged(setting)) return true;
  const meaningful = fileDetails()?.settings;
  return Array.isArray(meaningful) ? meaningful.includes(key) : firstRole() in operation.value.files;
}

/** What each file has ever needed. Such a field stays in sight, or it would fold away under the user's fingers. */
const needed = new WeakMap<SourceFile, Set<string>>();

function isMain({ key, main }: Setting): boolean {
  const file = operation.value.files[firstRole()];
  if (main || !file) return main;
  if (fileDetails()?.needs === key) needed.set(file, new Set(needed.get(file)).add(key));
  return needed.get(file)?.has(key) ?? false;
}

function Folded({ settings, label }: { settings: Setting[]; label: string }) {
  const faulty = settings.some(({ key }) => complaint(key));
  const groups = [...Map.groupBy(settings, ({ group }) => group)];
  return (
    <Fold label={label} faulty={faulty} changed={settings.filter(isChanged).length}>
      {groups.map(([group, own]) => (
        <Fragment key={group}>
          {groups.length > 1 && <h3 class="overline">{say(group)}</h3>}
          {own.map(({ key }) => (
            <SettingField key={key} name={key} />
          ))}
        </Fragment>
      ))}
    </Fold>
  );
}

function Presets() {
  const own = entriesOf("preset");
  const choose = ({ currentTarget }: { currentTarget: HTMLSelectElement }) => {
    const entry = own.find(({ name }) => currentTarget.value === `own ${name}`);
    if (entry) applyEntry(entry);
    else choosePreset(currentTarget.value);
    currentTarget.value = "";
  };
  return (
    <div class="row">
      <select class="presets" aria-label={say("Preset")} value="" onChange={choose}>
        <option value="" disabled>
          {say("Start from a preset…")}
        </option>
        {own.length > 0 && (
          <optgroup label={say("Yours")}>
            {own.map(({ name }) => (
              <option key={name} value={`own ${name}`} translate={false}>
                {name}
              </option>
            ))}
          </optgroup>
        )}
        <optgroup label={say("From the papers")}>
          {catalogue.presets.map(({ name, label }) => (
            <option key={name} value={name}>
              {say(label)}
            </option>
          ))}
        </optgroup>
      </select>
      <button type="button" title={say("Keep these process settings as a preset")} onClick={show("preset")}>
        {say("Keep…")}
      </button>
    </div>
  );
}

async function layOnPlate(): Promise<void> {
  showFile(firstRole());
  const normal = (await pickPoint(say("Click the face that is to lie on the plate.")))?.normal;
  if (normal) setSettings(layFlat(operation.value.planner, operation.value.settings, normal));
}

async function leaveOutOutline(): Promise<void> {
  showFile(firstRole());
  const [asked, file] = [operation.value.id, operation.value.files[firstRole()]];
  const place = (await pickPoint(say("Click the outline to leave out.")))?.position;
  if (!place || !file) return;
  await enqueue(async (worker) => {
    const changes = await worker.ask("leaveOut", file, group(operation.value, "Import"), place[0], place[1]);
    if (operation.value.id === asked) setSettings(changes);
  });
}

function Outlines() {
  return (
    <div class="actions">
      <button type="button" onClick={leaveOutOutline}>
        {say("Leave out an outline")}
      </button>
      {operation.value.settings.leave_out && (
        <button type="button" onClick={() => setSettings({ leave_out: null })}>
          {say("Bring all back")}
        </button>
      )}
    </div>
  );
}

const shownOf = (isWanted: (group: string) => boolean) =>
  form.value.settings.filter((setting) => isWanted(setting.group) && isShown(setting));

const mainFields = (settings: Setting[]) =>
  settings.filter(isMain).map(({ key }) => <SettingField key={key} name={key} />);

function fold(settings: Setting[], label: string) {
  const rest = settings.filter((setting) => !isMain(setting));
  return rest.length > 0 && <Folded key={`${operation.value.planner} ${label}`} settings={rest} label={label} />;
}

export function ImportForm() {
  const settings = shownOf((group) => group === "Import");
  const table = fileDetails()?.table as Table | undefined;
  return (
    <>
      {mainFields(settings)}
      {fileDetails()?.kind === "mesh" && (
        <button type="button" onClick={layOnPlate}>
          {say("Lay a face on the plate")}
        </button>
      )}
      {fileDetails()?.kind === "contours" && <Outlines />}
      {table && <FirstRows table={table} />}
      {fold(settings, say("Unit and placement"))}
    </>
  );
}

export function ProcessForm() {
  const settings = shownOf((group) => group === "Process").filter(({ key }) => key !== "beads");
  return (
    <>
      {mainFields(settings)}
      {isSetAside() && (
        <button type="button" onClick={restoreProcess}>
          {say("Use my values in this sample")}
        </button>
      )}
      <Presets />
      <BeadsRow />
      {fold(settings, say("More settings"))}
    </>
  );
}

export function PlanForm() {
  const settings = shownOf((group) => group !== "Import" && group !== "Process");
  return (
    <>
      {mainFields(settings)}
      {fold(settings, say("More settings"))}
    </>
  );
}
