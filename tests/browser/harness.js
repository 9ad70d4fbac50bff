// Drives the built page in Chromium, as a user would.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium as playwright } from "playwright-core";
import { PNG } from "pngjs";
import { chromium, executable, root, target } from "../../scripts/tools.js";
import { serve } from "./server.js";

const QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
const BACKENDS = {
  WebGL2: ["--enable-unsafe-swiftshader"],
  WebGPU: [
    "--enable-unsafe-webgpu",
    "--enable-features=Vulkan",
    "--use-vulkan=swiftshader",
    "--use-angle=swiftshader",
    "--use-webgpu-adapter=swiftshader",
    "--enable-unsafe-swiftshader",
  ],
  none: ["--disable-gpu", "--disable-3d-apis"],
};
/** Generous: drawing is in software, on machines that may be busy. */
const TIMEOUT = Number(process.env.MELTPATH_TIMEOUT ?? 180_000);

/**
 * Starts a server and a browser whose `backend` is "WebGL2", "WebGPU" or "none".
 *
 * `open(hash, options)` gives the page, or another file of the site, in a fresh profile, with Playwright's options and `before`, a script to run
 * ahead of the page's. `tab(page, hash)` gives another in the same profile. `close()` ends all, and fails if a page
 * threw, logged an error or asked anything of another server, unless that matches one of `expected`.
 */
export async function launch(backend = "WebGL2", flags = []) {
  const site = await serve(join(root, "www", "dist-test"));
  const browser = await playwright.launch({
    executablePath: chromium(),
    args: [...QUIET, ...BACKENDS[backend], ...flags],
  });
  const [errors, expected] = [[], []];
  const visit = async (context, hash) => {
    const page = await context.newPage();
    await page.goto(site.address + hash);
    if (!/^\w/.test(hash)) await page.waitForSelector(".app");
    return page;
  };
  return {
    site,
    expected,
    async open(hash = "", { before, ...options } = {}) {
      await Promise.all(browser.contexts().map((context) => context.close()));
      const usual = { viewport: { width: 1360, height: 800 }, locale: "en-GB", serviceWorkers: "block" };
      const context = await browser.newContext({ ...usual, ...options });
      context.setDefaultTimeout(TIMEOUT);
      context.on("weberror", (thrown) => errors.push(thrown.error().stack ?? String(thrown.error())));
      context.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      context.on("request", (request) => {
        const isOwn = request
          .url()
          .replace(/^blob:/, "")
          .startsWith(new URL(site.address).origin);
        if (!isOwn || request.method() !== "GET") errors.push(`${request.method()} ${request.url()}`);
      });
      if (before) await context.addInitScript(before);
      return visit(context, hash);
    },
    tab: (page, hash = "") => visit(page.context(), hash),
    async close() {
      await browser.close();
      await site.stop();
      assert.deepEqual(
        errors.filter((error) => !expected.some((pattern) => pattern.test(error))),
        [],
      );
    },
  };
}

/** Does something with a control. If it is in a closed menu, that is opened first and left closed. */
export async function use(control, act) {
  const id = await control.evaluate((element) => element.closest(".menu-panel[hidden]")?.id);
  if (!id) return act(control);
  const opener = control.page().locator(`[aria-controls="${id}"]`);
  await opener.click();
  const answer = await act(control);
  if ((await opener.count()) && (await opener.getAttribute("aria-expanded")) === "true") await opener.click();
  return answer;
}

/** A control by its role and name, whether it is in sight or in a closed menu. */
export function control(page, role, name) {
  const options = { name, exact: typeof name === "string" };
  const inMenu = page.locator(".menu-panel").getByRole(role, { ...options, includeHidden: true });
  return page.getByRole(role, options).or(inMenu);
}

export const press = (page, name) => use(control(page, "button", name), (button) => button.click());

const TASKS = { grow: "add", repair: "repair", clad: "coat", compensate: "level" };

/** Goes to a planner, by its name or its title: to its job in the header, and for building a part, to that method. */
export async function choose(page, name) {
  const planner = name.toLowerCase();
  await page.locator(`[data-task="${TASKS[planner] ?? "build"}"]`).click();
  if (TASKS[planner]) return;
  // The file has its say first.
  await page.waitForSelector('body:not([data-state="planning"]) #method');
  await page.locator("#method").selectOption(planner);
}

/** Sets the viewer's Display menu: each switch by its name, and "Colour" to an option. */
export async function display(page, choices) {
  await use(page.locator(".display .projection"), async () => {
    const menu = page.locator(".display");
    for (const [name, value] of Object.entries(choices)) {
      if (name === "Colour") await menu.getByLabel(name).selectOption(value);
      else await menu.getByRole("checkbox", { name, exact: true }).setChecked(value);
    }
  });
}

/** Opens a fold of the result, by its title. */
export const unfold = (page, title) =>
  page
    .locator(".folded > summary", { hasText: title })
    .evaluate((summary) => summary.parentElement.setAttribute("open", ""));

export const status = (page) => page.locator(".status").innerText();

/** The fragment of the link that the Share button gives, and what the dialog says of it. */
export async function shared(page) {
  await press(page, "Share");
  const address = await page.getByRole("textbox", { name: "Link" }).inputValue();
  const said = await page.getByRole("dialog").innerText();
  await page.keyboard.press("Escape");
  return { hash: new URL(address).hash, length: address.length, said };
}

/** Waits until planning is over and drawn, asserts the body's state if one is given, and returns the digest. */
export async function settled(page, expected = "ready") {
  await page.waitForSelector('body:not([data-state="planning"]) canvas[aria-busy="false"]', { state: "attached" });
  const { state, digest } = await page.evaluate(() => ({ ...document.body.dataset }));
  if (expected) assert.equal(state, expected, await page.locator(".status").innerText());
  return digest;
}

/** The same, once heat has followed too. */
export async function atRest(page, expected = "ready") {
  await settled(page, expected);
  await page.waitForSelector('body:not([data-heat="predicting"])', { state: "attached" });
  return settled(page, expected);
}

/** Drops files, each `{ name, bytes }`, on the page or on the slot of a role. */
export async function drop(page, files, role) {
  const encoded = [files].flat().map(({ name, bytes }) => [name, Buffer.from(bytes).toString("base64")]);
  const dataTransfer = await page.evaluateHandle((encoded) => {
    const transfer = new DataTransfer();
    for (const [name, text] of encoded) transfer.items.add(new File([Uint8Array.fromBase64(text)], name));
    return transfer;
  }, encoded);
  await page.dispatchEvent(role ? `.slot[data-role="${role}"]` : ".viewport", "drop", { dataTransfer });
}

/** Types or chooses settings by key, unfolding their groups. */
export async function set(page, settings) {
  for (const [key, value] of Object.entries(settings)) {
    const control = page.locator(`.field [name="${key}"]`);
    await control.evaluate((element) => element.closest("details")?.setAttribute("open", ""));
    const type = await control.evaluate((element) => element.type);
    if (type === "checkbox") await control.setChecked(value);
    else if (type === "select-one") await control.selectOption(String(value));
    else await control.fill(String(value));
  }
}

/** Clicks the download button of a format, or any other button given as a locator. */
export async function download(page, format) {
  const button = typeof format === "string" ? page.locator(`[data-format="${format}"]`) : format;
  // Sought by its role, that one is not found while the header's menu hides it.
  if (String(format).includes("Save project")) await page.locator(".more > button").click();
  const [saved] = await Promise.all([page.waitForEvent("download"), use(button, (found) => found.click())]);
  return { name: saved.suggestedFilename(), bytes: readFileSync(await saved.path()) };
}

/** The canvas alone, as the screen shows it: `{ width, height, data }`, with four bytes a pixel. */
export async function pixels(page) {
  await atRest(page, null);
  // The page's policy allows no style element.
  await page.evaluate(() => {
    document.adoptedStyleSheets = [new CSSStyleSheet()];
    document.adoptedStyleSheets[0].replaceSync(".controls, .overlay { visibility: hidden } canvas { outline: 0 }");
  });
  const picture = await page.screenshot({ clip: await page.locator("canvas").boundingBox() });
  await page.evaluate(() => document.adoptedStyleSheets.pop());
  return PNG.sync.read(picture);
}

/** The share of a picture's pixels for which `test(red, green, blue)` holds. */
export function share({ data }, test) {
  let count = 0;
  for (let at = 0; at < data.length; at += 4) count += Number(test(data[at], data[at + 1], data[at + 2]));
  return count / (data.length / 4);
}

export const isColoured = (...channels) => Math.max(...channels) - Math.min(...channels) > 60;

/** The share of pixels that differ visibly between two pictures. */
export function difference(a, b) {
  let count = 0;
  for (let at = 0; at < a.data.length; at += 4) {
    count += Number([0, 1, 2].some((channel) => Math.abs(a.data[at + channel] - b.data[at + channel]) > 24));
  }
  return count / (a.data.length / 4);
}

/** The page's coordinates of a place on the canvas, given as shares of its width and height. */
export async function onCanvas(page, across, down) {
  const { x, y, width, height } = await page.locator("canvas").boundingBox();
  return [x + across * width, y + down * height];
}

/** Drags through places on the canvas, each as `onCanvas` takes them. */
export async function drag(page, places, button = "left") {
  for (const [index, place] of places.entries()) {
    await page.mouse.move(...(await onCanvas(page, ...place)), { steps: index > 0 ? 2 : 1 });
    if (index === 0) await page.mouse.down({ button });
  }
  await page.mouse.up({ button });
}

/** Runs the command line among these files, and returns what it wrote under the names in `outputs`. */
export function commandLine(files, args, outputs) {
  const folder = mkdtempSync(join(tmpdir(), "meltpath-"));
  try {
    for (const { name, bytes } of files) writeFileSync(join(folder, name), bytes);
    const program = join(target, "debug", executable("meltpath"));
    execFileSync(program, [...args, "--out", "out"], { cwd: folder, stdio: "pipe" });
    return outputs.map((name) => readFileSync(join(folder, "out", name)));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
