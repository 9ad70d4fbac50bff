// The Chinese catalogue against the texts in the sources. It needs no browser and no build:
// `node --test tests/browser/catalogue.test.js`.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { runnerImport } from "vite";
import { root } from "../../scripts/tools.js";
import { fileFor, pageTexts, rustTexts } from "./language/texts.js";

const FOLDER = "www/src/language/zh-Hans";
const UNSHOWN = "tests/browser/language/unshown.json";
/** The ids of lists. Their entries stand between the items. */
const JOINTS = ["list", "clauses", "sentences"];

const load = async (path) => (await runnerImport(join(root, path), { configFile: false, logLevel: "error" })).module;
const { PLACEHOLDER, label, message, within, worded } = await load("www/src/language/message.ts");
const { catalogue } = await load(`${FOLDER}/index.ts`);

const read = (path) => JSON.parse(readFileSync(join(root, path), "utf8"));
const entries = readdirSync(join(root, FOLDER))
  .filter((name) => name.endsWith(".json") && !name.endsWith("messages.json"))
  .flatMap((name) => Object.entries(read(`${FOLDER}/${name}`)).map(([text, own]) => ({ file: name, text, own })));
/** What reads like English but is code. */
const unshown = read(UNSHOWN);
const found = [...rustTexts(), ...pageTexts()];
const messages = found.filter(({ id }) => id !== undefined);
const texts = found.filter(({ id }) => id === undefined);
const shown = texts.filter(({ text, shown }) => shown && !unshown.includes(text));

/** A template's arguments, but for `s`, the ending of an English plural. */
const names = (text) =>
  [...new Set([...text.matchAll(PLACEHOLDER)].map((match) => match[1]))]
    .filter((name) => name !== "s")
    .sort()
    .join(", ");

function none(advice, lines) {
  if (lines.length > 0) assert.fail(`${advice}\n${[...new Set(lines)].join("\n")}\n`);
}

test("every id has a translation", () => {
  assert.ok(
    messages.some(({ place }) => place.includes(".rs:")) && messages.some(({ place }) => place.includes(".ts:")),
  );
  none(
    `Add these to ${FOLDER}/messages.json.`,
    messages.filter(({ id }) => !catalogue.messages[id]).map(({ id, text }) => `"${id}": ${JSON.stringify(text)},`),
  );
});

test("every translated message has an id", () => {
  const used = new Set([...JOINTS, ...messages.map(({ id }) => id)]);
  none(
    `Remove these from ${FOLDER}/messages.json.`,
    Object.keys(catalogue.messages).filter((id) => !used.has(id)),
  );
});

test("an id has one English text", () => {
  const english = new Map(messages.map(({ id, text }) => [id, text]));
  const isTaken = (id) => ["", "label", "key", ...JOINTS].includes(id);
  none(
    "Give these ids of their own.",
    messages
      .filter(({ id, text }) => isTaken(id) || english.get(id) !== text)
      .map(({ id, place }) => `${place}: ${id}`),
  );
});

const pairs = [...entries, ...messages.map(({ id, text }) => ({ text, own: catalogue.messages[id] ?? text }))];

test("a translation has the numbers of its English", () => {
  const numbers = (text) =>
    String(
      text
        .replace(/\{[^}]*\}|3D/g, "")
        .match(/\d+/g)
        ?.sort(),
    );
  none(
    "Mend these.",
    pairs.filter(({ text, own }) => numbers(text) !== numbers(own)).map(({ text, own }) => `${text} is not ${own}`),
  );
});

test("a translation has the arguments of its English", () => {
  none(
    "Mend these.",
    pairs
      .filter(({ text, own }) => own === "" || own.includes("{s}") || names(text) !== names(own))
      .map(({ text, own }) => `${JSON.stringify(text)} has [${names(text)}], but "${own}" does not`),
  );
});

test("no English is put together where it cannot be translated", () => {
  none(
    `Make these with message! in Rust, and with say or message in the page. One that no user reads goes in ${UNSHOWN}.`,
    shown
      .filter(({ text, said }) => !said && names(text))
      .map(({ text, place }) => `${place}: ${JSON.stringify(text)}`),
  );
});

test("every label and text of the page has a translation", () => {
  const known = new Set(entries.map(({ text }) => text));
  const missing = shown.filter(({ text, said }) => (said || !names(text)) && !known.has(text) && known.add(text));
  none(
    `Add these to the files of ${FOLDER}. One that no user reads goes in ${UNSHOWN}.`,
    missing.map(({ text, place }) => `${fileFor(place)}: ${JSON.stringify(text)}: "",   from ${place}`),
  );
  assert.ok(texts.filter(({ said }) => said).length > 100 && texts.some(({ text }) => text === "Layer height"));
});

test("the page's components say their words", () => {
  const bare = shown.filter(({ text, bare }) => bare && catalogue.texts[text] !== text);
  none(
    "Wrap these in say(…).",
    bare.map(({ text, place }) => `${place}: ${JSON.stringify(text)}`),
  );
});

test("no label or text is stale or there twice", () => {
  const [used, seen] = [new Set(texts.map(({ text }) => text)), new Set()];
  const spare = entries.filter(({ text }) => !used.has(text) || seen.size === seen.add(text).size);
  for (const text of unshown) if (!used.has(text)) spare.push({ file: UNSHOWN, text });
  none(
    "Remove these, or key them by their new English.",
    spare.map(({ file, text }) => `${file}: ${JSON.stringify(text)}`),
  );
});

test("a message is worded with its parts, and users' text is kept", () => {
  const empty = message("file-empty", "The file is empty.");
  const cases = [
    [within("Speed", within(message("layer", "Layer {layer}", { layer: 3 }), empty)), "Speed：第 3 层：文件为空。"],
    [within("{message} $& <b>", empty), "{message} $& <b>：文件为空。"],
    [within(label(" Speed"), { id: "key", english: "layer_height", arguments: [] }), "扫描速度：层高"],
    [{ id: "list", english: "", arguments: ["Speed", "Lift"].map((text) => ["", label(text)]) }, "扫描速度、抬升量"],
    [
      within(label("constructor"), message("toString", "On fire for {time} s.", { time: 2 })),
      "constructor：On fire for 2 s.",
    ],
  ];
  for (const [made, chinese] of cases) assert.equal(worded(made, catalogue), chinese);
});

test("a report is translated but for its styles and its users' text, and text stays text", async () => {
  const { reportIn } = await load("www/src/language/report.ts");
  const report = (language, heading, warning) =>
    `<html lang=${language}><style>Speed</style><h2>${heading}</h2><td translate="no">Speed</td>${warning}</li>`;
  const parts = JSON.stringify(within("<b>'&lt;\x07\u202e", message("file-empty", "The file is empty.")));
  assert.equal(
    reportIn(
      "zh-Hans",
      report("en", "Speed", `<li data-message=${Buffer.from(parts).toString("hex")}>In English`),
      catalogue,
    ),
    report("zh-Hans", "扫描速度", "<li>&lt;b&gt;'&amp;lt;\ufffd\ufffd：文件为空。"),
  );
});
