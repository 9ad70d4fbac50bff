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

const load = async (path) => (await runnerImport(join(root, path), { configFile: false, logLevel: "error" })).module;
const { PLACEHOLDER, translator } = await load("www/src/language/translator.ts");
const { catalogue } = await load(`${FOLDER}/index.ts`);
const translate = translator(catalogue);

const read = (path) => JSON.parse(readFileSync(join(root, path), "utf8"));
const entries = readdirSync(join(root, FOLDER))
  .filter((name) => name.endsWith(".json"))
  .flatMap((name) => Object.entries(read(`${FOLDER}/${name}`)).map(([text, own]) => ({ file: name, text, own })));
/** By source file, what reads like English but is code. */
const unshown = read(UNSHOWN);
const isExcused = ({ text, place }) => unshown[place.split(":")[0]]?.includes(text);
const texts = [...rustTexts(), ...pageTexts()];

function none(advice, lines) {
  if (lines.length > 0) assert.fail(`${advice}\n${[...new Set(lines)].join("\n")}\n`);
}

test("every text of the page and the core has a translation", () => {
  const known = new Set(entries.map(({ text }) => text));
  const missing = texts.filter(
    (found) => found.shown && !isExcused(found) && !known.has(found.text) && known.add(found.text),
  );
  none(
    `Add these to the files of ${FOLDER}. One that no user reads goes in ${UNSHOWN}.`,
    missing.map(({ text, place }) => `${fileFor(place)}: ${JSON.stringify(text)}: "",   from ${place}`),
  );
  assert.ok(texts.filter(({ said }) => said).length > 100 && texts.some(({ text }) => text === "Layer height"));
});

test("the page's components say their words", () => {
  const bare = texts.filter((found) => found.bare && !isExcused(found) && catalogue.entries[found.text] !== found.text);
  none(
    "Wrap these in say(…).",
    bare.map(({ text, place }) => `${place}: ${JSON.stringify(text)}`),
  );
});

test("no entry is stale or there twice", () => {
  const [used, seen] = [new Set(texts.map(({ text }) => text)), new Set()];
  const spare = entries.filter(({ text }) => !used.has(text) || seen.size === seen.add(text).size);
  for (const text of Object.values(unshown).flat()) if (!used.has(text)) spare.push({ file: UNSHOWN, text });
  none(
    "Remove these, or key them by their new English.",
    spare.map(({ file, text }) => `${file}: ${JSON.stringify(text)}`),
  );
});

test("a translation has the placeholders of its text", () => {
  const names = (text) => [...new Set([...text.matchAll(PLACEHOLDER)].map((match) => match[2]))].sort().join(", ");
  const wrong = entries.filter(({ text, own }) => own === "" || names(text) !== names(own));
  none(
    "Mend these.",
    wrong.map(({ file, text, own }) => `${file}: ${JSON.stringify(text)} has [${names(text)}], but "${own}" does not`),
  );
});

test("each of the core's templates is found again once it is filled in", () => {
  const fromCore = new Set(texts.filter(({ place }) => place.includes(".rs:")).map(({ text }) => text));
  const wrong = entries.flatMap(({ text, own }) => {
    const names = [...text.matchAll(PLACEHOLDER)].map((match) => match[2]);
    if (!fromCore.has(text) || names.length === 0 || !/[a-z]{3}/.test(text.replace(PLACEHOLDER, ""))) return [];
    // These two follow a number directly.
    const touching = { unit: "°", cause: "" };
    const filled = (template) =>
      template.replace(PLACEHOLDER, (_, __, name) => touching[name] ?? `${names.indexOf(name) + 1}7`);
    const found = translate(filled(text));
    const prefixed = text.endsWith(".") ? translate(`a part.stl: Layer 3: ${filled(text)}`) : found;
    return found === filled(own) && prefixed?.endsWith(found.slice(-4)) ? [] : [`${filled(text)} gives ${found}`];
  });
  none("Another template takes these, or none does.", wrong);
});

test("messages are translated with their parts, and users' text is kept", () => {
  const cases = {
    "Part: Speed.stl: The file is empty.": "Part：Speed.stl：文件为空。",
    "my <b>plate</b>.stl: Layer 3: the section's outline crosses itself.":
      "my <b>plate</b>.stl：第 3 层：截面轮廓自相交。",
    "Spacing must be a number from 0.05 to 50 mm, but is -1.":
      "扫描间距必须是数值，范围为 0.05 至 50 mm，而当前为 -1。",
    'Catchment must be a number from 0.01 to 1, but is "Speed".':
      '粉末利用率必须是数值，范围为 0.01 至 1，而当前为 "Speed"。',
    "Left out, as no part of a closed outline: 2 lines.": "不属于封闭轮廓而被略去：2 条线。",
    "The nozzle would hit the plate.": "喷头会撞到基板。",
    "The path has 2 faults in this cell. Layer 0, at 1.0, -2.5, 0.0: A5 would reach 131.0°, past its limit of 120°. Layer 4, at 1.0, 2.0, 2.4: The nozzle would hit the plate on the way home.":
      "此路径在该工作站中有 2 处问题。第 0 层，位置 1.0, -2.5, 0.0：A5 将到达 131.0°，超出其限位 120°。第 4 层，位置 1.0, 2.0, 2.4：喷头在返回起始位的途中会撞到基板。",
  };
  for (const [english, chinese] of Object.entries(cases)) assert.equal(translate(english), chinese);
});

test("a long row of messages is translated one by one", () => {
  const faults = Array.from(
    { length: 12 },
    (_, layer) => `Layer ${layer}, at 1.0, -2.5, 0.0: A5 would reach 131.0°, past its limit of 120°.`,
  );
  const row = ["The path has 12 faults in this cell.", ...faults];
  assert.equal(
    translate(`${row.join(" ")} No program is written unless faults are allowed.`),
    `${row.map(translate).join("")}除非允许带问题导出，否则不会生成程序。`,
  );
});

test("a text with an unknown part stays English", () => {
  const unknown = [
    "The file is empty. It is also on fire.",
    "The nozzle would hit the plate when nobody looks.",
    "Use many mm",
    "What a surprise: The file is empty.",
    "constructor",
  ];
  for (const text of unknown) assert.equal(translate(text), undefined, text);
});

// Without the translator's bound on its steps, these would take hours.
test("a text made to be slow is given up", () => {
  for (const piece of ["1 ", "a. ", "a: ", "1, ", "Layer 1: ", "The part must be ", "1 to 1 must be 1, but is 1. "]) {
    for (const length of [3900, 100_000]) {
      assert.equal(translate(`oh ${piece.repeat(length / piece.length)}no, no!`), undefined);
      assert.ok(!translate(`${piece.repeat(length / piece.length)}oh no. Oh no.`));
    }
  }
});

test("a report is translated but for its styles and its users' text, and text stays text", async () => {
  const { reportIn } = await load("www/src/language/report.ts");
  const report = (language, heading, warning) =>
    `<html lang=${language}><style>Speed</style><h2>${heading}</h2><td translate="no">Speed</td><li>${warning}</li>`;
  assert.equal(
    reportIn(
      "zh-Hans",
      report("en", "Speed", "&lt;b&gt;&amp;lt;.stl: The file is empty."),
      (text) => translate(text) ?? text,
    ),
    report("zh-Hans", "扫描速度", "&lt;b&gt;&amp;lt;.stl：文件为空。"),
  );
});
