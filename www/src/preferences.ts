// The user's language, theme and controller. They belong to the browser, not to a job.

import { computed, effect, type Signal, signal } from "@preact/signals";

const LANGUAGES = ["en", "zh-Hans"] as const;
const THEMES = ["system", "light", "dark"] as const;

/** A choice that is kept in local storage, where that is allowed. A key names its format's version. */
function preference<Choice extends string>(key: string, choices: readonly Choice[], usual: Choice): Signal<Choice> {
  const chosen = signal(usual);
  try {
    chosen.value = choices.find((choice) => choice === localStorage.getItem(key)) ?? usual;
    effect(() => (chosen.value === usual ? localStorage.removeItem(key) : localStorage.setItem(key, chosen.value)));
  } catch {
    // The choice then lasts as long as the page.
  }
  return chosen;
}

const spoken = navigator.languages.find((tag) => /^(en|zh)\b/.test(tag));
export const language = preference("meltpath.1.language", LANGUAGES, spoken?.startsWith("zh") ? "zh-Hans" : "en");
export const theme = preference("meltpath.1.theme", THEMES, "system");
/** The program that was last chosen among several, which the export button then offers. */
export const controller = preference<string>("meltpath.1.controller", ["krl", "rapid", "gcode", "ls", "jbi"], "krl");

const darkQuery = matchMedia("(prefers-color-scheme: dark)");
const systemIsDark = signal(darkQuery.matches);
darkQuery.addEventListener("change", () => {
  systemIsDark.value = darkQuery.matches;
});

export const isDark = computed(() => (theme.value === "system" ? systemIsDark.value : theme.value === "dark"));

effect(() => {
  document.documentElement.dataset.theme = isDark.value ? "dark" : "light";
});
