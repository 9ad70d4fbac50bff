// The form field for one declared setting.

import { useId, useState } from "preact/hooks";
import type { Message, Setting } from "../core/types";
import { say } from "../language";
import { drafts, form, operation, typeSetting } from "../state/job";
import { ownRefusal } from "../state/planning";
import { isExample } from "../state/process";
import { dialog } from "./dialog";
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
  /** Whether the value is only an example, as the user has given none. */
  example?: boolean;
  onType(typed: string): void;
}

/** Where it is, a phone's keypad has no point. */
const DECIMAL_COMMA = (0.5).toLocaleString().includes(",");

/** A phone's keypads for numbers have no minus, and no comma for a list. */
function keypad({ kind, minimum }: Setting): "numeric" | "decimal" | "text" {
  if (typeof minimum !== "number" || minimum < 0) return "text";
  return kind.type === "integer" ? "numeric" : kind.type === "number" ? "decimal" : "text";
}

function Control({ setting, typed, message, onType, id }: FieldProps & { id: string }) {
  const { key, kind, optional, unset, unit } = setting;
  const common = {
    id,
    name: key,
    "aria-invalid": Boolean(message),
    "aria-describedby": `${id}-unit ${id}-example ${id}-error ${id}-help`,
  };
  const onInput = ({ currentTarget: { value } }: { currentTarget: { value: string } }) =>
    onType(DECIMAL_COMMA && keypad(setting) === "decimal" ? value.replace(",", ".") : value);
  if (kind.type === "switch" && !optional) {
    return (
      <input {...common} type="checkbox" checked={typed === "true"} onChange={() => onType(String(typed !== "true"))} />
    );
  }
  if (kind.type === "choice" || kind.type === "switch") {
    const choices = kind.type === "choice" ? kind.choices : ["true", "false"].map((value) => ({ value, help: "" }));
    return (
      <select {...common} value={typed} onChange={onInput}>
        {optional && <option value="">({say(unset || "none")})</option>}
        {choices.map((choice) => (
          <option key={choice.value} value={choice.value} title={capitalised(say(choice.help))}>
            {say(choice.value)}
          </option>
        ))}
      </select>
    );
  }
  const text = {
    ...common,
    value: typed,
    placeholder: say(unset),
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
          <b>{say(choice.value)}:</b> {capitalised(say(choice.help))}
        </p>
      ))}
    </div>
  );
}

export function Field(props: FieldProps) {
  const [id, [helping, setHelping]] = [useId(), useState(false)];
  const { setting, message } = props;
  return (
    <div class="field">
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
        {props.example && (
          <small class="example" id={`${id}-example`} title={say("Not from your machine. Type your own value.")}>
            {say("example")}
          </small>
        )}
      </span>
      <Control {...props} id={id} />
      <p class="complaint" id={`${id}-error`} role={message ? "alert" : undefined} hidden={!message}>
        {message && say(message)}
      </p>
      <Help setting={setting} id={`${id}-help`} open={helping} />
    </div>
  );
}

/** The field of the operation's setting with this key. */
export function SettingField({ name }: { name: string }) {
  const setting = form.value.settings.find(({ key }) => key === name);
  if (!setting) return null;
  const typed = drafts.value[name]?.typed ?? formatValue(operation.value.settings[name], setting.kind.type);
  const marks = { message: complaint(name), example: isExample(setting) };
  return <Field setting={setting} typed={typed} {...marks} onType={(text) => typeSetting(name, text)} />;
}

/** Brings a setting's field into view, unfolding its group, and focuses it. */
export function reveal(key: string): void {
  if (key === "beads") dialog.value = "beads";
  const control = document.querySelector<HTMLElement>(`.field [name="${CSS.escape(key)}"]`);
  control?.closest("details")?.setAttribute("open", "");
  control?.focus();
}
