// Checks of a whole screen: its accessibility, and its language.

import assert from "node:assert/strict";
import axe from "axe-core";

/** With `within`, only of that part: an open menu lies over other controls, which axe then finds too small. */
export async function audit(page, screen, within = "html") {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(
    (within) =>
      globalThis.axe.run(within, { resultTypes: ["violations"], rules: { "target-size": { enabled: true } } }),
    within,
  );
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  const found = serious.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.target} ${node.failureSummary}`));
  assert.ok(found.length === 0, [screen, ...found].join("\n"));
  const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  assert.equal(overflow, 0, screen);
}

/** Two English words in a row, or one alone that is no name. */
const ENGLISH = /\b[A-Za-z][a-z]+ [a-z]{3,}\b|^(?!Meltpath|English|Fanuc|Sinumerik|min$)[A-Za-z][a-z]{2,}[.…:]?$/;

/** What is left in English among all that can be read or heard, folded away or not. */
export async function english(page) {
  const texts = await page.evaluate(() =>
    [...document.querySelectorAll("title, body *:not(script, noscript, textarea)")].flatMap((element) => [
      ...["title", "aria-label", "placeholder", "alt"].map((name) => element.getAttribute(name) ?? ""),
      ...[...element.childNodes]
        .filter((node) => node.nodeType === Node.TEXT_NODE && !element.closest('[translate="no"]'))
        .map((node) => node.data.trim()),
    ]),
  );
  return [...new Set(texts.filter((text) => ENGLISH.test(text)))];
}
