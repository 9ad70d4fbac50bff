// The page's words.

/** An English text of the page or the core, as the user reads it. Each `{name}` takes its value, untranslated. */
export function say(text: string, values: Record<string, string | number> = {}): string {
  return text.replace(/\{(\w+)\}/g, (whole, name: string) =>
    Object.hasOwn(values, name) ? String(values[name]) : whole,
  );
}
