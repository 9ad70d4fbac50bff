// Makes the manual's pages from docs/*.md, and its contents from the README's table of them.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Marked, Renderer } from "marked";
import { root } from "../../scripts/tools.js";

const POLICY = [
  "default-src 'none'",
  ...["script", "style", "img", "font"].map((kind) => `${kind}-src 'self'`),
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

const read = (...path) => readFileSync(join(root, ...path), "utf8");
const escaped = (text) => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

/** A heading's anchor, as GitHub makes it, so that one link serves in both places. */
const anchor = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, "")
    .replaceAll(" ", "-");

/** Where a link leads in the manual. The rest of the repository is not in the site. */
function address(href) {
  if (href.startsWith("../")) return undefined;
  return href.replace(/^(?:docs\/)?([\w-]+)\.md/, "$1.html");
}

const markdown = new Marked({
  renderer: {
    heading({ tokens, depth, text }) {
      return `<h${depth} id="${anchor(text)}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
    },
    link({ href, tokens }) {
      const [to, words] = [address(href), this.parser.parseInline(tokens)];
      return to ? `<a href="${escaped(to)}"${to.startsWith("files/") ? " download" : ""}>${words}</a>` : words;
    },
    // What scrolls sideways must be within the keyboard's reach.
    table(table) {
      return `<div class="wide" tabindex="0">${Renderer.prototype.table.call(this, table)}</div>\n`;
    },
    code: ({ text }) => `<pre class="wide" tabindex="0"><code>${escaped(text)}</code></pre>\n`,
    html: ({ text }) => escaped(text),
  },
});

/** The README's table of pages. Each row has a topic, and then its links. */
const contents = () =>
  markdown.lexer(read("README.md")).find(({ type, header }) => type === "table" && header[1].text === "Pages");

function navigation({ rows }, current) {
  const item = ({ href, text }) => {
    const mark = address(href) === current ? ' aria-current="page"' : "";
    return `<li><a href="${address(href)}"${mark}>${escaped(capitalised(text))}</a></li>`;
  };
  const group = ([topic, { tokens }]) => {
    const items = tokens.filter(({ type }) => type === "link").map(item);
    return `<p>${escaped(topic.text)}</p><ul>${items.join("")}</ul>`;
  };
  return rows.map(group).join("\n");
}

const page = ({ title, side, body, script = "" }) => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<title>${escaped(title)} · Meltpath manual</title>
<link rel="icon" href="../icon.svg">
<link rel="stylesheet" href="manual.css">
<script src="theme.js"></script>${script}
</head>
<body>
<header><img src="../icon.svg" alt="" width="26" height="26"><b>Meltpath manual</b><a href="index.html">Contents</a></header>
<nav aria-label="Contents">${side}</nav>
<main>${body}</main>
</body>
</html>
`;

const INTRODUCTION = `# Contents

New to Meltpath? Start with the [tutorial](tutorial.md). **Nothing here has run on a real machine**, so [prove a program out](programs.md#proving-a-program-out) before you trust it.

A setting is named here by its key, such as \`layer_height\`, or by its flag, \`--layer-height\`. The page has each as a field, with its help behind **?**.

`;

/** @returns {[name: string, html: string][]} */
export function pages() {
  const table = contents();
  const made = (name, source, script) => {
    const title = source.match(/^# (.*)/)[1];
    return [name, page({ title, side: navigation(table, name), body: markdown.parse(source), script })];
  };
  const names = readdirSync(join(root, "docs")).filter((name) => name.endsWith(".md"));
  return [
    ...names.map((name) => made(address(name), read("docs", name))),
    made("index.html", INTRODUCTION + table.raw),
    made("explain.html", INTRODUCTION + table.raw, '<script src="explain.js"></script>'),
  ];
}
