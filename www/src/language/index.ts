// The page's words, in the user's language. docs/languages.md says how to add to them.

import { signal } from "@preact/signals";
import { language } from "../preferences";
import { reportIn } from "./report";
import { type Catalogue, type Entries, PLACEHOLDER, translator } from "./translator";

type Language = typeof language.value;

const CATALOGUES: Record<Exclude<Language, "en">, () => Promise<{ catalogue: Catalogue }>> = {
  "zh-Hans": () => import("./zh-Hans"),
};
const MOST_REMEMBERED = 5000;

interface Voice {
  language: Language;
  entries: Entries;
  translate(text: string): string;
}

const ENGLISH: Voice = { language: "en", entries: {}, translate: (text) => text };
const voice = signal(ENGLISH);

async function load(wanted: Language): Promise<Voice> {
  if (wanted === "en") return ENGLISH;
  const { catalogue } = await CATALOGUES[wanted]();
  const [attempt, remembered] = [translator(catalogue), new Map<string, string>()];
  const translate = (text: string) => {
    if (remembered.size > MOST_REMEMBERED) remembered.clear();
    const found = remembered.get(text) ?? attempt(text) ?? text;
    remembered.set(text, found);
    return found;
  };
  return { language: wanted, entries: catalogue.entries, translate };
}

async function follow(wanted: Language): Promise<void> {
  // If the catalogue cannot be fetched, English is better than no page.
  const loaded = await load(wanted).catch(() => ENGLISH);
  if (wanted !== language.peek()) return;
  document.documentElement.lang = loaded.language;
  voice.value = loaded;
}

// Whatever imports this waits here, so nothing is drawn in English first.
await follow(language.peek());
language.subscribe((wanted) => void (wanted !== voice.peek().language && follow(wanted)));

/**
 * An English text of the page or the core, as the user reads it. Each `{name}` takes its value, untranslated.
 * A component or an effect that calls this runs again when the language changes.
 */
export function say(text: string, values?: Record<string, string | number>): string {
  const { entries, translate } = voice.value;
  if (!values) return translate(text);
  const template = Object.hasOwn(entries, text) ? (entries[text] ?? text) : text;
  return template.replace(PLACEHOLDER, (whole, _, name: string) =>
    Object.hasOwn(values, name) ? String(values[name]) : whole,
  );
}

/** The core's `report.html` in the user's language. */
export function translateReport(html: string): string {
  const { language, translate } = voice.peek();
  return reportIn(language, html, translate);
}
