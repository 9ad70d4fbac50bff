// A list of numbers, such as a frame, with a named box for each.

import { useRef, useState } from "preact/hooks";
import type { Setting } from "../core/types";
import { say } from "../language";

/** Where it is, a comma is a number's decimal mark, and a phone's keypad has no point. */
export const DECIMAL_COMMA = (0.5).toLocaleString().includes(",");

/** One text for each box. Any that are too many stay in the last, so that they are refused and not lost. */
function split(typed: string, count: number): string[] {
  const texts = typed.split(",").map((text) => text.trim());
  return Array.from({ length: count }, (_, at) => texts.slice(at, at < count - 1 ? at + 1 : undefined).join(", "));
}

/** The numbers that a setting has while it is unset, where its declaration gives them. */
export const usualOf = ({ unset }: Setting): string[] => (/^[\d, ]+$/.test(unset) ? unset.split(", ") : []);

export const lacksNumber = (typed: string, count: number): boolean => typed !== "" && split(typed, count).includes("");

interface BoxesProps {
  setting: Setting;
  typed: string;
  /** What stands behind it while it is unset. */
  derived?: string;
  /** For every box. The first has its id and name. */
  common: { id: string; name: string };
  onType(typed: string): void;
}

export function Boxes({ setting, typed, derived, common, onType }: BoxesProps) {
  const [parts, usual, group] = [setting.parts ?? [], usualOf(setting), useRef<HTMLSpanElement>(null)];
  // An empty box may stand for a number, which must not appear in it under the user's fingers.
  const [own, setOwn] = useState<{ typed: string; texts: string[] }>();
  const texts = own?.typed === typed ? own.texts : split(typed, parts.length);
  const hints = derived?.split(", ") ?? usual;

  /** A list that is typed or pasted into a box runs on into the next ones. */
  const type = (from: number, text: string) => {
    const given = (DECIMAL_COMMA && /^[^,.]*,\d*$/.test(text) ? text.replace(",", ".") : text).split(/\s*[,;\t]\s*/);
    const run = split(given.join(","), parts.length - from).slice(0, given.length);
    const next = texts.toSpliced(from, run.length, ...run);
    const filled = next.some(Boolean) ? next.map((each, at) => each || usual[at] || "") : [];
    const whole = filled.slice(0, filled.findLastIndex(Boolean) + 1).join(", ");
    setOwn({ typed: whole, texts: next });
    onType(whole);
    if (run.length > 1) group.current?.querySelectorAll("input")[from + run.length - 1]?.focus();
  };
  return (
    <span ref={group} class={`boxes${parts.length % 3 ? " pairs" : ""}`}>
      {parts.map((part, at) => (
        <label key={part} class="with-unit">
          <span>{say(part)}</span>
          <input
            {...common}
            {...(at > 0 && { id: `${common.id}-${at}`, name: `${common.name}-${at}` })}
            type="text"
            aria-label={`${say(setting.label)} ${say(part)}`}
            value={texts[at]}
            placeholder={hints[at]}
            translate={false}
            spellcheck={false}
            autocomplete="off"
            onInput={({ currentTarget }) => type(at, currentTarget.value)}
          />
        </label>
      ))}
    </span>
  );
}
