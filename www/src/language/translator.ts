// Translates a text that arrives whole, by finding the English template that it was made from.
// A text is translated in full or not at all.

/**
 * Each English template with its translation. In a translation, `{name}` stands for numbers, `{$name}` for text that
 * stays as it is, `{@name}` for words that must be translated too, and `{?name}` for words that are if they can be.
 */
export type Entries = Record<string, string>;

export interface Catalogue {
  entries: Entries;
  /** What stands between sentences, after a subject such as a file's name, and between the items of a list. */
  marks: { sentence: string; subject: string; list: string };
}

export const PLACEHOLDER = /\{([$@?]?)(\w+)\}/g;

interface Pattern {
  /** The fixed parts of the template. One placeholder stands between each and the next. */
  fixed: string[];
  start: string;
  end: string;
  names: string[];
  kinds: string[];
  translation: string;
}

const LONGEST_TEXT = 4000;
/** The work that one text may cost: some milliseconds. A cell's list of faults, the longest message, takes a tenth. */
const MOST_STEPS = 20_000;

const isNumeric = (text: string) => !/[a-z]{2}/i.test(text.replace(/\b(mm|cm|min|kg|MB|inf|NaN)\b/g, ""));
const isQuoted = (text: string) => /^"[^"]*"$/.test(text);
const isFileName = (text: string) => /^\S+$|\.\w+$/.test(text);
const capitalised = (name: string) => name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");

function patternsOf(entries: Entries): Pattern[] {
  const patterns = Object.entries(entries).flatMap(([template, translation]) => {
    const parts = template.split(/\{(\w+)\}/);
    const [fixed, names] = [parts.filter((_, at) => at % 2 === 0), parts.filter((_, at) => at % 2 === 1)];
    const kinds = names.map((name) => translation.match(`\\{([$@?])${name}\\}`)?.[1] ?? "");
    return names.length > 0
      ? [{ fixed, start: fixed[0] ?? "", end: fixed.at(-1) ?? "", names, kinds, translation }]
      : [];
  });
  // Of two templates that fit, the one that says more is meant.
  return patterns.sort((one, other) => other.fixed.join("").length - one.fixed.join("").length);
}

/** Gives a function from an English text to its translation, or to `undefined` if any part of it is unknown. */
export function translator({ entries, marks }: Catalogue): (text: string) => string | undefined {
  const [exact, patterns] = [new Map(Object.entries(entries)), patternsOf(entries)];
  // A template such as "{count} {what}" fits almost anything in many ways, so it is tried last.
  const worded = patterns.filter(({ fixed }) => !isNumeric(fixed.join(" ")));
  const wordless = patterns.filter((pattern) => !worded.includes(pattern));
  const known = new Map<string, string | undefined>();
  let steps = 0;

  function whole(text: string): string | undefined {
    if (exact.has(text) || known.has(text) || steps > MOST_STEPS) return exact.get(text) ?? known.get(text);
    known.set(text, undefined);
    const found =
      byPattern(text, worded) ?? sentences(text) ?? afterSubject(text) ?? list(text) ?? byPattern(text, wordless);
    known.set(text, found);
    return found;
  }

  /** Inside a sentence, a setting or an input may go by its key. */
  function part(text: string): string | undefined {
    const bare = text.trim();
    return isNumeric(bare) || isQuoted(bare) ? bare : (whole(bare) ?? exact.get(capitalised(bare)));
  }

  function pair(text: string, gaps: RegExp, mark: string, first = whole, second = whole): string | undefined {
    for (const { 0: gap, index } of text.matchAll(gaps)) {
      steps += 1 + text.length / 64;
      if (steps > MOST_STEPS) break;
      const before = first(text.slice(0, index));
      const after = before && second(text.slice(index + gap.length));
      if (after) return before + mark + after;
    }
    return undefined;
  }

  const sentences = (text: string) => pair(text, /(?<=[.?]) /g, marks.sentence);
  const list = (text: string) => pair(text, /[,;] | (?=and )/g, marks.list);
  const afterSubject = (text: string) =>
    pair(text, /: /g, marks.subject, (subject) => (isFileName(subject) ? subject : whole(subject)));

  function value(kind: string | undefined, text: string): string | undefined {
    if (kind === "") return isNumeric(text) ? text : undefined;
    // What holds the end of a sentence is more than a name.
    const kept = isQuoted(text) || !/[.?] [A-Z]/.test(text) ? text : undefined;
    return kind === "$" ? kept : (part(text) ?? (kind === "?" ? kept : undefined));
  }

  /** The values of the placeholders from the one at `index` on, which begins at `from`. */
  function values(pattern: Pattern, text: string, index: number, from: number): string[] | undefined {
    const next = pattern.fixed[index + 1] ?? "";
    const isLast = index === pattern.names.length - 1;
    for (let to = isLast ? text.length - next.length : text.indexOf(next, from); to >= from; ) {
      steps += 1 + (to - from) / 64;
      if (steps > MOST_STEPS) break;
      // Where two values touch, as a number and its unit do, the number is not cut in two.
      const cutsNumber = next === "" && /^[-.]?\d/.test(text.slice(to, to + 2));
      const rest = isLast ? [] : cutsNumber ? undefined : values(pattern, text, index + 1, to + next.length);
      const own = rest && value(pattern.kinds[index], text.slice(from, to));
      if (rest && own !== undefined) return [own, ...rest];
      to = isLast || to >= text.length ? -1 : text.indexOf(next, to + 1);
    }
    return undefined;
  }

  function byPattern(text: string, patterns: Pattern[]): string | undefined {
    steps += patterns.length / 64;
    for (const pattern of patterns) {
      const { start, end } = pattern;
      if (!text.startsWith(start) || !text.endsWith(end)) continue;
      // A last value that is empty, such as a unit, takes the space before it along.
      const found =
        values(pattern, text, 0, start.length) ?? (end ? undefined : values(pattern, `${text} `, 0, start.length));
      const filled = (_: string, __: string, name: string) => found?.[pattern.names.indexOf(name)] ?? "";
      if (found) return pattern.translation.replace(PLACEHOLDER, filled).trim();
    }
    return undefined;
  }

  return (text) => {
    steps = 0;
    known.clear();
    return text.length > LONGEST_TEXT || isNumeric(text) ? exact.get(text) : whole(text);
  };
}
