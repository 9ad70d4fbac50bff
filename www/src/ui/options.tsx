// Language, theme, and how this copy of Meltpath stands.

import type { Signal } from "@preact/signals";
import { say } from "../language";
import { offline } from "../offline/install";
import { language, theme } from "../preferences";
import { release } from "../state/work";
import { Dialog } from "./dialog";

function Choice<Key extends string>(props: { label: string; chosen: Signal<Key>; names: Record<Key, string> }) {
  const choose = ({ currentTarget }: { currentTarget: HTMLSelectElement }) => {
    props.chosen.value = currentTarget.value as Key;
  };
  return (
    <label class="field">
      {props.label}
      <select value={props.chosen.value} onChange={choose}>
        {Object.entries<string>(props.names).map(([key, name]) => (
          <option key={key} value={key}>
            {name}
          </option>
        ))}
      </select>
    </label>
  );
}

export function offlineText(): string {
  return {
    preparing: say("Getting ready to work offline…"),
    ready: say("Ready to work offline."),
    failed: say("Not ready to work offline: the page could not be stored. Reload to try again."),
    unsupported: say("Working offline needs the built site, served by HTTPS or from this computer."),
  }[offline.value];
}

export function OptionsDialog() {
  const themes = { system: say("As the system"), light: say("Light"), dark: say("Dark") };
  return (
    <Dialog title={say("Options")}>
      <Choice label="Language · 语言" chosen={language} names={{ en: "English", "zh-Hans": "简体中文" }} />
      <Choice label={say("Theme")} chosen={theme} names={themes} />
      <p class="muted">
        Meltpath {release} · {offlineText()}
      </p>
      <p class="footnote">{say("No figure or program from Meltpath has been checked on a real machine.")}</p>
    </Dialog>
  );
}
