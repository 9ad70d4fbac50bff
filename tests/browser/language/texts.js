// Finds the texts of the page and of the Rust core in their sources.

import { readdirSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { parseSync } from "vite";
import { root } from "../../../scripts/tools.js";

/**
 * A text that was found. One that is `shown` needs a translation; any other may have one.
 * One that is `said` is looked up whole. A message has an `id`.
 * @typedef {{ text: string, place: string, shown: boolean, id?: string, said?: boolean, bare?: boolean }} Text
 */

function* files(folder, pattern) {
  for (const name of readdirSync(join(root, folder), { recursive: true }).sort()) {
    const path = join(root, folder, name);
    if (pattern.test(name)) yield [relative(root, path).replaceAll(sep, "/"), readFileSync(path, "utf8")];
  }
}

const lineAt = (source, index) => source.slice(0, index).split("\n").length;

/** A capitalised word, or a lower-case word beside another word or a placeholder. */
function readsAsEnglish(text) {
  const words = text.replace(/\{\w+\}/g, "0");
  return /^[A-Z][a-z]+(?![\w/])/.test(words) || /(^|[\s(])[a-z]{2,},? \w|\w,? [a-z]{3,}($|[\s.,:)])/.test(words);
}

const RUST_TOKEN = /\/\/.*|'(?:\\.|[^\\'])'|b?r(#*)"[\s\S]*?"\1|b?"(?:\\[\s\S]|[^\\"])*"/g;
/** What comes before a literal that no user reads: a panic, a lint's reason, a type's name, markup, or a test of a file's content. */
const RUST_UNSEEN =
  /(\b(expect|unreachable!|contains|starts_with|ends_with|strip_prefix|element|text|verbatim)\((&format!\()?|(reason|rename) =|==)\s*$/;

/** `{width:.2} of {}` is known as `{width} of {0}`. */
function template(literal) {
  const letters = { n: "\n", t: "\t", r: "\r" };
  const text = literal.replace(/\\\n\s*|\\u\{(\w+)\}|\\(.)/g, (_, code, letter = "") =>
    code ? String.fromCodePoint(Number.parseInt(code, 16)) : (letters[letter] ?? letter),
  );
  let position = 0;
  return text.replace(/\{\{|\}\}|\{(\w*)(:[^{}]*)?\}/g, (whole, name) =>
    name === undefined ? whole[0] : `{${name || position++}}`,
  );
}

/** The labels, help and choices in the declarations of settings. */
function* declared(source) {
  for (const item of source.matchAll(
    /^#\[derive\([^)]*Serialize, Deserialize[^)]*JsonSchema[\s\S]*?^(?:pub\S* )?(struct|enum) \w+ \{$([\s\S]*?)^\}/gm,
  )) {
    const kebab = item[0].includes("kebab-case");
    for (const [, comments, attributes, name] of item[2].matchAll(
      /((?:^ {4}\/\/\/.*\n)*)((?:^ {4}#\[[\s\S]*?\]\n)*)^ {4}(?:pub\S* )?(\w+)/gm,
    )) {
      const lines = comments.split("\n").map((line) => line.trim().slice(3).trim());
      const texts = lines[0].startsWith("# ") ? [lines.shift().slice(2)] : [];
      if (item[1] === "struct" && texts.length === 0) continue;
      // A choice without a label is shown as its value.
      if (item[1] === "enum" && texts.length === 0) {
        const spelled = name.replace(/\B[A-Z]/g, kebab ? "-$&" : "$&").toLowerCase();
        const value = attributes.match(/rename = "(.*?)"/)?.[1] ?? spelled;
        if (!/\d/.test(value)) texts.push(value);
      }
      texts.push(lines.join(" ").replace(/\s+/g, " ").trim());
      for (const [, words] of attributes.matchAll(/"(?:unset|unit)" = "(.*?)"/g)) texts.push(words);
      texts.push(...JSON.parse(attributes.match(/"parts" = (\[.*?\])/)?.[1] ?? "[]"));
      for (const text of texts.filter((text) => /[a-z]{3}/.test(text))) yield [text, item.index];
    }
  }
}

/** @returns {Generator<Text>} */
export function* rustTexts() {
  for (const folder of ["crate/src", "web/planner/src", "web/viewer/src"]) {
    for (const [path, whole] of files(folder, /\.rs$/)) {
      if (/\/bin\/|\/samples\/|program\/header\.rs$|\btests\.rs$/.test(path)) continue;
      // The job's schema is for editors, and stays English.
      if (whole.includes("json-schema.org")) continue;
      const [source] = whole.split(/^#\[cfg\(test\)\]\nmod \w+ \{/m);
      const place = (index) => `${path}:${lineAt(source, index)}`;
      for (const [text, index] of declared(source)) yield { text, place: place(index), shown: true, said: true };
      for (const { 0: token, index } of source.matchAll(RUST_TOKEN)) {
        if (token[0] !== '"') continue;
        const before = source.slice(Math.max(0, index - 120), index);
        if (/\bmessage!\(\s*$/.test(before)) continue;
        const text = template(token.slice(1, -1)).trim();
        const id = before.match(/\bmessage!\(\s*"([^"]*)",\s*$/)?.[1];
        const unseen = RUST_UNSEEN.test(before) || /\n|<\w|[\w:]=|::|;$|-src /.test(text);
        yield { text, id, place: place(index), shown: !unseen && readsAsEnglish(text) };
      }
    }
  }
}

const READ_ATTRIBUTES = ["title", "aria-label", "placeholder", "alt"];

function* literals(node, parents = []) {
  if (Array.isArray(node)) for (const child of node) yield* literals(child, parents);
  else if (typeof node?.type !== "string" || /^(Import|TS.*Type$)/.test(node.type)) return;
  else if (node.type === "JSXText" || (node.type === "Literal" && typeof node.value === "string"))
    yield [node, parents];
  else {
    if (node.type === "TemplateLiteral") yield [node, parents];
    for (const child of Object.values(node)) yield* literals(child, [node, ...parents]);
  }
}

/** A text is `said` if it is written in a call of `say`, and `bare` if it reaches the user without one. @returns {Generator<Text>} */
export function* pageTexts() {
  for (const [path, source] of files("www/src", /\.tsx?$/)) {
    for (const [node, parents] of literals(parseSync(path, source).program)) {
      const parts = node.quasis?.map(({ value, tail }, index) => value.cooked + (tail ? "" : `{${index}}`));
      const text = (parts?.join("") ?? node.value).trim();
      const user = parents.find(({ type }) => !/Conditional|Logical|Parenthesized|JSXExpression/.test(type));
      const said = user.callee?.name === "say" && node.end <= user.arguments[0].end;
      const position = user.callee?.name === "message" && user.arguments.indexOf(node);
      if (position === 0) continue;
      const attribute = user.type === "JSXAttribute" ? user.name.name : undefined;
      const inElement = attribute
        ? READ_ATTRIBUTES.includes(attribute) && /^[a-z]/.test(parents[parents.indexOf(user) + 1].name.name)
        : /^JSX/.test(user.type);
      const isCode = /Binary|SwitchCase/.test(user.type) || ["class", "rel", "d"].includes(attribute);
      const bare = inElement && /[a-z]{3}/i.test(text);
      yield {
        text,
        id: position === 1 ? user.arguments[0].value : undefined,
        place: `${path}:${lineAt(source, node.start)}`,
        said,
        bare,
        shown: said || bare || (!isCode && readsAsEnglish(text)),
      };
    }
  }
}

/** A fitting catalogue file for a text from this place. Any would do. */
export function fileFor(place) {
  const planner = place.match(/\/plan(?:ners)?\/(fill|islands|compensate|clad|sweep|grow|repair)\//)?.[1];
  const areas = [
    [/\/html\//, "report"],
    [/\/(machine|program)\b/, "machine"],
    [/\/(read|importers)\//, "read"],
    [/^crate\//, "job"],
  ];
  return `${planner ?? areas.find(([pattern]) => pattern.test(place))?.[1] ?? "page"}.json`;
}
