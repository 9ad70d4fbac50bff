// Links beyond the plain case: large files, other servers, damage, and code from strangers.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { download, drop, launch, press, set, settled, shared, status } from "./harness.js";
import { packed, unpacked } from "./links.js";
import { ring, SMALL, stl, textFile } from "./parts.js";
import { serve } from "./server.js";

const browser = await launch("none");
after(() => browser.close());

const LARGE = stl("fine.stl", ring({ outer: 12, inner: 6, height: 1.2, sides: 1501 }));
const OTHER = stl("fine.stl", ring({ outer: 13, inner: 6, height: 1.2 }));

async function sent(files, settings = {}) {
  const page = await browser.open();
  await drop(page, files);
  await settled(page);
  await set(page, settings);
  return { page, digest: await settled(page), ...(await shared(page)) };
}

/** Goes to a fragment in a page that is open, as pasting a link does. */
async function go(page, hash, expected) {
  await page.evaluate((hash) => location.assign(hash), hash);
  return settled(page, expected);
}

test("a sample's link is short, and a loft's says that it is geometry", async () => {
  const page = await browser.open("#sample=clad");
  await settled(page);
  await set(page, { overlap: 0.4 });
  const [digest, { hash, length, said }] = [await settled(page), await shared(page)];
  assert.ok(length < 2000 && !/geometry|only names/.test(said), said);
  await go(page, "#sample=sweep", "ready");
  assert.match((await shared(page)).said, /contains geometry: its settings describe the duct/);
  assert.equal(await settled(await browser.open(hash)), digest);
});

test("a large file is named, then found in the store, asked for, or flagged as different", async () => {
  const { page: sender, digest, hash, said } = await sent(LARGE, { spacing: 1.5 });
  assert.match(said, /only names fine\.stl/);
  assert.equal(await settled(await browser.tab(sender, hash)), digest);
  const project = await download(sender, sender.getByRole("button", { name: "Save project" }));

  let page = await browser.open(hash);
  await settled(page, "empty");
  assert.match(await page.locator(".drop-zone").innerText(), /Drop fine\.stl/);
  await drop(page, OTHER, "part");
  assert.notEqual(await settled(page), digest);
  assert.match(await status(page), /fine\.stl differs from the file/);
  await press(page, "Undo");
  await drop(page, { ...LARGE, name: "renamed.stl" });
  assert.equal(await settled(page), digest);
  assert.match(await status(page), /The same plan/);

  page = await browser.open(hash);
  await drop(page, project);
  assert.equal(await settled(page), digest);
  assert.match(await status(page), /The same plan/);
});

test("geometry can be kept out of a link", async () => {
  const { page, hash } = await sent(SMALL.fill);
  assert.ok(unpacked(hash).includes(SMALL.fill[0].bytes));
  await press(page, "Share");
  await page.getByLabel("Include the files").uncheck();
  await page.getByText("only names ring.stl").waitFor();
  const bare = unpacked(
    await page
      .getByLabel("Link")
      .inputValue()
      .then((address) => new URL(address).hash),
  );
  assert.deepEqual(JSON.parse(bare).sizes, {});
});

test("a project on another server is fetched only after the user agrees", async (context) => {
  const folder = mkdtempSync(join(tmpdir(), "meltpath-"));
  const team = await serve(folder, { "access-control-allow-origin": "*" });
  context.after(() => team.stop().then(() => rmSync(folder, { recursive: true })));
  browser.expected.push(new RegExp(`^GET ${team.address}`), /status of 404/);

  const { page: sender, digest } = await sent(LARGE);
  await press(sender, "Share");
  const saved = await download(sender, sender.getByRole("button", { name: "Save the project file" }));
  writeFileSync(join(folder, "fine.meltpath"), saved.bytes);
  await sender.getByLabel("its address").fill(`${team.address}fine.meltpath`);
  await sender.waitForFunction(() => document.querySelector("#link").value.includes("fine.meltpath"));
  const { hash } = new URL(await sender.getByLabel("Link").inputValue());

  const page = await browser.open(hash);
  assert.ok((await page.getByRole("dialog").innerText()).includes(team.address));
  await press(page, "Not now");
  await settled(page, "empty");
  await go(page, `#project=${team.address}gone.meltpath`, "empty");
  assert.deepEqual(team.requests, []);
  await press(page, "Fetch the project");
  await page.getByText("answered 404").waitFor();

  await go(page, hash, "empty");
  await press(page, "Fetch the project");
  await page.getByText("The same plan").waitFor();
  assert.equal(await settled(page), digest);
  assert.equal(team.requests.length, 2);
  await go(page, "#project=javascript:alert(1)", "error");
  assert.match(await status(page), /not a plain http or https one/);
});

test("a broken link names its fault and loses nothing, and a wrapped one opens", async () => {
  const { page, digest, hash } = await sent(SMALL.fill);
  const flipped = hash.slice(0, 200) + (hash[200] === "A" ? "B" : "A") + hash.slice(201);
  const faults = [
    [hash.slice(0, 900), /cut short, perhaps by a mail program/],
    [hash.slice(0, 3), /cut short/],
    [flipped, /damaged/],
    [hash.replace("job=1.", "job=2."), /version 2.*Update Meltpath/],
    [packed(Buffer.alloc(20e6)), /unpacks to more than 4 MB/],
  ];
  for (const [broken, message] of faults) {
    await go(page, broken, "error");
    assert.match(await status(page), message);
    await press(page, "Dismiss");
    assert.equal(await settled(page), digest);
  }
  const wrapped = `${hash.match(/.{1,72}/g).join("%0D%0A%3E%20")}).`;
  assert.equal(await settled(await browser.open(wrapped)), digest);
});

test("a colleague whose plan differs is told why", async () => {
  const { digest, hash } = await sent(SMALL.fill);
  const older = unpacked(hash)
    .toString("latin1")
    .replace(digest, "0".repeat(64))
    .replace(/"release":".*?"/, '"release":"0.0.1"');
  const page = await browser.open(packed(Buffer.from(older, "latin1")));
  await settled(page);
  assert.match(await status(page), /Not the sender’s plan.*Meltpath 0\.0\.1/);
  await set(page, { spacing: 2 });
  await settled(page);
  assert.match(await status(page), /Changed since it was sent/);
});

test("a link's machine code is shown, and must be read before any program is written", async () => {
  const { page: sender } = await sent(SMALL.fill);
  await press(sender, "New cell");
  await set(sender, { start_code: "M8 (<b>own</b>)" });
  // Its author need not read it.
  assert.match((await download(sender, "gcode")).bytes.toString(), /M8 \(<b>own/);

  const page = await browser.open((await shared(sender)).hash);
  for (const visit of ["first", "reloaded"]) {
    await settled(page);
    await page.locator('.machine[aria-busy="false"]').waitFor();
    assert.equal(await page.locator(".own-code pre").innerText(), "M8 (<b>own</b>)");
    await set(page, { end_code: `M9 (${visit})` });
    await page.locator('.machine[aria-busy="false"]').waitFor();
    assert.equal(await page.locator(".program:enabled").count(), 0);
    await set(page, { end_code: "" });
    await page.reload();
  }
  await press(page, /I have read this code/);
  assert.match((await download(page, "gcode")).bytes.toString(), /M8 \(<b>own/);
});

test("a file name that holds HTML stays text in the page, the link, the list and the report", async () => {
  const name = '<img src=x onerror="alert(1)"><b>.stl';
  const { hash, said } = await sent({ ...SMALL.fill[0], name });
  assert.ok(said.includes(name));
  const page = await browser.open(hash);
  await settled(page);
  assert.equal(await page.locator(".slot strong").innerText(), name);
  const report = (await download(page, "html")).bytes.toString();
  assert.ok(report.includes("&lt;img src=x") && !report.includes("<img src=x"));
  await press(page, "Projects");
  assert.equal(await page.locator(".rows strong").innerText(), name);
  assert.equal(await page.locator('img[src="x"]').count(), 0);
});

test("the policy stops the page and its workers from reaching another server", async (context) => {
  const other = await serve(tmpdir(), { "access-control-allow-origin": "*" });
  context.after(() => other.stop());
  browser.expected.push(/Content Security Policy/, new RegExp(other.address));
  const page = await browser.open();
  browser.site.requests.length = 0;
  await drop(page, [textFile("secret.xyz", SMALL.clad[0].bytes)]);
  await settled(page);
  await shared(page);
  // Its own server is asked for its own files, and told nothing.
  const asked = browser.site.requests.filter((line) => !/^GET \/tools\/meltpath\/(assets\/)?[\w.-]+$/.test(line));
  assert.deepEqual(asked, []);

  const send = (address) =>
    fetch(address, { method: "POST", mode: "no-cors", body: "x" }).then(
      () => "sent",
      () => "stopped",
    );
  assert.ok(page.workers().length > 0);
  for (const scope of [page, page.workers()[0]]) assert.equal(await scope.evaluate(send, other.address), "stopped");
  await page.evaluate(async (address) => {
    navigator.sendBeacon(address, "x");
    await Object.assign(new Image(), { src: address })
      .decode()
      .catch(() => {});
  }, other.address);
  assert.deepEqual(other.requests, []);
});
