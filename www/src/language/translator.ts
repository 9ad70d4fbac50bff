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

type Translate = (text: string) => string | undefined;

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
/** A longer text is not taken for a template that has no words of its own. */
const LONGEST_PHRASE = 120;
/** The work that one text may cost. The dearest real messages take about 6000. */
const MOST_STEPS = 40_000;

/** Numbers, units and codes in capitals read the same in every language. */
const isNumeric = (text: string) => !/[a-zA-Z][a-z]/.test(text.replace(/\b(mm|cm|min|kg|inf|NaN)\b/g, ""));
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

/** Whether a placeholder of this kind may hold the text, as far as is known without translating it. */
function mayHold(kind: string | undefined, text: string): boolean {
  if (kind === "") return isNumeric(text);
  // What holds the end of a sentence is more than a name.
  return kind !== "$" || isQuoted(text) || !/[.?] [A-Z]/.test(text);
}

/** Gives a function from an English text to its translation, or to `undefined` if any part of it is unknown. */
export function translator({ entries, marks }: Catalogue): Translate {
  const [exact, patterns] = [new Map(Object.entries(entries)), patternsOf(entries)];
  // A template such as "{count} {what}" fits almost anything in many ways, so it is tried last.
  const worded = patterns.filter(({ fixed }) => !isNumeric(fixed.join(" ")));
  const wordless = patterns.filter((pattern) => !worded.includes(pattern));
  const known = new Map<string, string | undefined>();
  let steps = 0;

  /** Counts work, and says whether any more may be done. */
  function spend(work: number): boolean {
    steps += 1 + work / 64;
    return steps < MOST_STEPS;
  }

  /** Messages in a row. Each may be of several sentences. */
  const messages: Translate = (text) => pair(text, /(?<=[.?]) /g, marks.sentence, message, messages) ?? message(text);

  function message(text: string): string | undefined {
    if (exact.has(text) || known.has(text) || !spend(text.length)) return exact.get(text) ?? known.get(text);
    known.set(text, undefined);
    const subject: Translate = (name) => (isFileName(name) ? name : message(name));
    const found =
      byPattern(text, worded) ??
      pair(text, /: /g, marks.subject, subject, message) ??
      list(text.split(text.includes("; ") ? "; " : /, | (?=and )/)) ??
      (text.length < LONGEST_PHRASE ? byPattern(text, wordless) : undefined);
    known.set(text, found);
    return found;
  }

  function pair(text: string, gaps: RegExp, mark: string, first: Translate, second: Translate): string | undefined {
    for (const { 0: gap, index } of text.matchAll(gaps)) {
      if (!spend(index)) break;
      const before = first(text.slice(0, index));
      const after = before && second(text.slice(index + gap.length));
      if (after) return before + mark + after;
    }
    return undefined;
  }

  const list = (items: string[]) =>
    items.length > 1 && items.every(message) ? items.map(message).join(marks.list) : undefined;

  function value(kind: string | undefined, text: string): string | undefined {
    if (kind === "" || kind === "$") return text;
    const bare = text.trim();
    if (isNumeric(bare) || isQuoted(bare)) return bare;
    // Inside a sentence, a setting or an input may go by its key.
    return message(bare) ?? exact.get(capitalised(bare)) ?? (kind === "?" && mayHold("$", text) ? text : undefined);
  }

  /** Each way to share the text from `from` on among the placeholders that `taken` has left. */
  function* fits(pattern: Pattern, text: string, from: number, taken: string[]): Generator<string[]> {
    const next = pattern.fixed[taken.length + 1] ?? "";
    const isLast = taken.length === pattern.names.length - 1;
    for (let to = isLast ? text.length - next.length : text.indexOf(next, from); to >= from && spend(to - from); ) {
      // Where two values touch, as a number and its unit do, the number is not cut in two.
      const cutsNumber = next === "" && /^[-.]?\d/.test(text.slice(to, to + 2));
      const own = text.slice(from, to);
      if (!cutsNumber && mayHold(pattern.kinds[taken.length], own)) {
        yield* isLast ? [[...taken, own]] : fits(pattern, text, to + next.length, [...taken, own]);
      }
      to = isLast || to >= text.length ? -1 : text.indexOf(next, to + 1);
    }
  }

  function byPattern(text: string, among: Pattern[]): string | undefined {
    spend(among.length);
    for (const pattern of among) {
      const { start, end, names, kinds } = pattern;
      if (!text.startsWith(start) || !text.endsWith(end)) continue;
      // A last value that is empty, such as a unit, takes the space before it along.
      for (const whole of end ? [text] : [text, `${text} `]) {
        for (const parts of fits(pattern, whole, start.length, [])) {
          if (parts.some((part, at) => value(kinds[at], part) === undefined)) continue;
          const filled = (_: string, kind: string, name: string) => value(kind, parts[names.indexOf(name)] ?? "") ?? "";
          return pattern.translation.replace(PLACEHOLDER, filled).trim();
        }
      }
    }
    return undefined;
  }

  return (text) => {
    steps = 0;
    known.clear();
    return exact.get(text) ?? (text.length > LONGEST_TEXT || isNumeric(text) ? undefined : messages(text));
  };
}
