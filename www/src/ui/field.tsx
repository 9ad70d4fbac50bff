// The form field for one declared setting.

import type { ComponentChildren } from "preact";
import { useId, useState } from "preact/hooks";
import type { Message, Setting } from "../core/types";
import { say } from "../language";
import { Explain } from "../manual/links";
import { withHeat } from "../state/heat";
import { drafts, form, operation, selected, typeSetting } from "../state/job";
import { ownRefusal, state } from "../state/planning";
import { isExample } from "../state/process";
import { indexNow, ownResult } from "../state/view";
import { Boxes, DECIMAL_COMMA, lacksNumber, usualOf } from "./boxes";
import { dialog } from "./dialog";
import { focusPart } from "./focus";
import { capitalised, formatValue } from "./format";

/** Why this setting's value was refused, by the form or by the planner. */
export function complaint(key: string): Message | undefined {
  return drafts.value[key]?.refusal ?? (ownRefusal.value?.setting === key ? ownRefusal.value.message : undefined);
}

interface FieldProps {
  setting: Setting;
  /** The value as `Setting::parse` reads it. */
  typed: string;
  /** Why it is refused. */
  message?: Message | string;
  /** Follows that. */
  remedy?: ComponentChildren;
  /** Whether the value is only an example, as the user has given none. */
  example?: boolean;
  /** The value that stands behind it while it is unset, in the form of `typed`. */
  derived?: string;
  onType(typed: string): void;
}

/** A choice with more letters does not fit the usual control. */
const SHORT_LABEL = 15;

/** A phone's keypads for numbers have no minus, and no comma for a list. */
function keypad({ kind, minimum }: Setting): "numeric" | "decimal" | "text" {
  if (typeof minimum !== "number" || minimum < 0) return "text";
  return kind.type === "integer" ? "numeric" : kind.type === "number" ? "decimal" : "text";
}

function Control({ setting, typed, message, derived, onType, id }: FieldProps & { id: string }) {
  const { key, kind, optional, unset, unit } = setting;
  const common = {
    id,
    name: key,
    "aria-invalid": Boolean(message),
    "aria-describedby": `${id}-unit ${id}-example ${id}-error ${id}-help`,
  };
  if (setting.parts) return <Boxes {...{ setting, typed, derived, common, onType }} />;
  const onInput = ({ currentTarget: { value } }: { currentTarget: { value: string } }) =>
    onType(DECIMAL_COMMA && keypad(setting) === "decimal" ? value.replace(",", ".") : value);
  if (kind.type === "switch" && !optional) {
    return (
      <input {...common} type="checkbox" checked={typed === "true"} onChange={() => onType(String(typed !== "true"))} />
    );
  }
  if (kind.type === "choice" || kind.type === "switch") {
    const choices =
      kind.type === "choice" ? kind.choices : ["true", "false"].map((value) => ({ value, label: value, help: "" }));
    const behind = choices.find(({ value }) => value === derived)?.label;
    return (
      <select {...common} value={typed} onChange={onInput}>
        {optional && <option value="">({say(behind ?? (unset || "none"))})</option>}
        {choices.map((choice) => (
          <option key={choice.value} value={choice.value} title={capitalised(say(choice.help))}>
            {say(choice.label)}
          </option>
        ))}
      </select>
    );
  }
  const text = {
    ...common,
    value: typed,
    placeholder: derived ?? say(unset),
    translate: false,
    autocapitalize: "off",
    spellcheck: false,
    autocomplete: "off",
    onInput,
  } as const;
  if (kind.type === "texts" || kind.type === "json") return <textarea {...text} rows={3} />;
  return (
    <span class="with-unit">
      <input {...text} type="text" inputMode={keypad(setting)} />
      <span id={`${id}-unit`}>{say(unit)}</span>
    </span>
  );
}

function Help({ setting: { help, kind }, id, open }: { setting: Setting; id: string; open: boolean }) {
  const choices = kind.type === "choice" ? kind.choices.filter((choice) => choice.help) : [];
  return (
    <div class="help" id={id} hidden={!open}>
      <p>{say(help)}</p>
      {choices.map((choice) => (
        <p key={choice.value}>
          <b>{say(choice.label)}:</b> {capitalised(say(choice.help))}
        </p>
      ))}
    </div>
  );
}

export function Field(props: FieldProps) {
  const [id, [helping, setHelping]] = [useId(), useState(false)];
  const { setting, typed, derived, example } = props;
  const { kind, parts, unit, unset } = setting;
  const message = props.message && parts && lacksNumber(typed, parts.length) ? "Fill in every box." : props.message;
  const isWide = kind.type === "choice" && kind.choices.some(({ label }) => label.length > SHORT_LABEL);
  const isDerived = derived !== undefined && typed === "";
  const whileUnset = typed === "" && usualOf(setting).length === 0 && say(isDerived ? "derived" : unset);
  return (
    <div class={`field${parts ? " of-boxes" : isWide ? " wide" : ""}`}>
      <span class="label">
        <label for={id} id={`${id}-label`}>
          {say(setting.label)}
        </label>
        <button
          type="button"
          class="hint"
          title={say(setting.help)}
          aria-label={say("Help")}
          aria-describedby={`${id}-label`}
          aria-controls={`${id}-help`}
          aria-expanded={helping}
          onClick={() => setHelping(!helping)}
        >
          ?
        </button>
        {example && (
          <small class="example" id={`${id}-example`} title={say("Not from your machine. Type your own value.")}>
            {say("example")}
          </small>
        )}
        {isDerived && !example && !parts && (
          <small class="derived" id={`${id}-example`}>
            {say("derived")}
          </small>
        )}
      </span>
      {parts && (
        <span class="aside" id={`${id}-unit`}>
          {[whileUnset, say(unit)].filter(Boolean).join(" · ")}
        </span>
      )}
      <Control {...props} id={id} />
      <p class="complaint" id={`${id}-error`} role={message ? "alert" : undefined} hidden={!message}>
        {message && say(message)} {props.remedy}
      </p>
      <Help setting={setting} id={`${id}-help`} open={helping} />
    </div>
  );
}

/** What the plan took for an unset setting. It stays while the next plan is made, so that the form holds still. */
function derivedOf({ key, kind }: Setting): string | undefined {
  const built = (withHeat.value ?? ownResult.value?.drawing)?.operations ?? [];
  const value = built.find(({ index }) => indexNow(index) === selected.value)?.derived[key];
  return value === undefined || state.value === "error" ? undefined : formatValue(value, kind.type);
}

/** In letters: about four lines under a field. */
const LONGEST_REPEATED = 160;

function showCheck(): void {
  const status = document.querySelector<HTMLElement>(".status");
  status?.scrollIntoView({ block: "nearest" });
  focusPart(status);
}

/** Check tells the planner's refusal whole, with its fixes, so the field only points to a long one. */
function refusalUnder(key: string): Pick<FieldProps, "message" | "remedy"> {
  const message = complaint(key);
  if (!message || drafts.value[key]?.refusal) return { message };
  if (message.english.length <= LONGEST_REPEATED) return { message, remedy: <Explain about={message} /> };
  const remedy = (
    <button type="button" class="link" onClick={showCheck}>
      {say("See why under Check")}
    </button>
  );
  return { message: say("Not planned."), remedy };
}

/** The field of the operation's setting with this key. */
export function SettingField({ name }: { name: string }) {
  const setting = form.value.settings.find(({ key }) => key === name);
  if (!setting) return null;
  const typed = drafts.value[name]?.typed ?? formatValue(operation.value.settings[name], setting.kind.type);
  const marks = { ...refusalUnder(name), example: isExample(setting), derived: derivedOf(setting) };
  return <Field setting={setting} typed={typed} {...marks} onType={(text) => typeSetting(name, text)} />;
}

/** Brings a setting's field into view, unfolding its group, and focuses it. */
export function reveal(key: string): void {
  if (key === "beads") dialog.value = "beads";
  const control = document.querySelector<HTMLElement>(`.field [name="${CSS.escape(key)}"]`);
  control?.closest("details")?.setAttribute("open", "");
  control?.focus();
}
