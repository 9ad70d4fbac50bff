// Drives Firefox and WebKitGTK, which Playwright can do only in builds of its own.
//
// Each driver starts its browser with an empty profile, and gives `send(command, parameters)` for WebDriver's commands.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** In ms. Generous, for machines that may be busy. */
const TIMEOUT = Number(process.env.MELTPATH_TIMEOUT ?? 180_000);
const POLL_INTERVAL = 200;

/** Tries until `attempt` gives something. It may throw meanwhile, as while a page or a browser is starting. */
export async function until(attempt) {
  for (const deadline = Date.now() + TIMEOUT; ; await sleep(POLL_INTERVAL)) {
    try {
      const found = await attempt();
      if (found) return found;
      throw new Error(`Waited in vain for ${attempt}`);
    } catch (thrown) {
      if (Date.now() > deadline) throw thrown;
    }
  }
}

/** A home of their own for a browser's programs. `stop()` ends them with all that they started, and erases it. */
function workplace() {
  const [home, children] = [mkdtempSync(join(tmpdir(), "meltpath-")), []];
  const folders = ["HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"].map((name) => [name, home]);
  const kill = () => {
    for (const { pid } of children.splice(0)) {
      try {
        process.kill(-pid, "SIGKILL");
      } catch {
        // It has ended by itself.
      }
    }
  };
  process.once("exit", kill);
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
  return {
    home,
    start(program, args, { env, stdio = "ignore" } = {}) {
      const all = { ...process.env, ...Object.fromEntries(folders), ...env };
      children.push(spawn(program, args, { env: all, stdio, detached: true }));
      return children.at(-1);
    },
    async stop() {
      const running = children.filter(({ exitCode, signalCode }) => exitCode === null && signalCode === null);
      const ended = running.map((child) => once(child, "exit"));
      kill();
      await Promise.all(ended);
      rmSync(home, { recursive: true, force: true, maxRetries: 10 });
    },
  };
}

/** Port 0 is any free one. With no name lookups, Firefox reaches nothing but the test's server. */
const PREFERENCES = { "marionette.port": 0, "network.dns.disabled": true, "network.proxy.type": 0 };
const MARIONETTE = { url: "Navigate", refresh: "Refresh", "execute/sync": "ExecuteScript", timeouts: "SetTimeouts" };

/** By Marionette, whose messages are each a length, a colon and JSON. */
async function firefox(program, { home, start }) {
  const lines = Object.entries(PREFERENCES).map(([name, value]) => `user_pref("${name}", ${value});\n`);
  writeFileSync(join(home, "user.js"), lines.join(""));
  start(program, ["--headless", "--marionette", "--no-remote", "--profile", home]);
  const port = await until(() => Number(readFileSync(join(home, "MarionetteActivePort"), "utf8")));
  const socket = connect(port, "127.0.0.1").setEncoding("latin1");
  const chunks = socket[Symbol.asyncIterator]();
  let [heard, count] = ["", 0];
  async function receive() {
    for (;;) {
      const start = heard.indexOf(":") + 1;
      const end = start + Number.parseInt(heard, 10);
      if (start > 0 && heard.length >= end) {
        const text = Buffer.from(heard.slice(start, end), "latin1").toString();
        heard = heard.slice(end);
        return JSON.parse(text);
      }
      const { value, done } = await chunks.next();
      if (done) throw new Error("Firefox has ended.");
      heard += value;
    }
  }
  async function ask(name, parameters) {
    const text = JSON.stringify([0, ++count, `WebDriver:${name}`, parameters]);
    socket.write(`${Buffer.byteLength(text)}:${text}`, "utf8");
    const [, , error, result] = await receive();
    if (error) throw new Error(`${error.error}: ${error.message}`);
    return result?.value;
  }
  // It greets first.
  await receive();
  await ask("NewSession", {});
  return (command, parameters) => ask(MARIONETTE[command], parameters);
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((closed) => server.close(closed));
  return port;
}

/** By WebDriver, on a display of its own. Its sessions are private ones, whose store takes no Blob. */
async function webkit(program, { start }) {
  const screen = ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1280x800x24"];
  const [number] = await once(start("Xvfb", screen, { stdio: ["ignore", "pipe", "ignore"] }).stdout, "data");
  const port = await freePort();
  start(program, [`--port=${port}`, "--host=127.0.0.1"], { env: { DISPLAY: `:${Number(number)}` } });
  const address = `http://127.0.0.1:${port}`;
  async function ask(path, parameters) {
    const response = await fetch(`${address}/${path}`, { method: "POST", body: JSON.stringify(parameters) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
    return value;
  }
  await until(async () => (await (await fetch(`${address}/status`)).json()).value.ready);
  const { sessionId } = await ask("session", { capabilities: {} });
  return (command, parameters) => ask(`session/${sessionId}/${command}`, parameters);
}

/** Starts a browser. `run(script, ...args)` gives what a function returns in its page. */
export async function drive(engine, program) {
  const place = workplace();
  try {
    const send = await { firefox, webkit }[engine](program, place);
    await send("timeouts", { script: TIMEOUT, pageLoad: TIMEOUT });
    return {
      visit: (url) => send("url", { url }),
      reload: () => send("refresh", {}),
      run: (script, ...args) => send("execute/sync", { script: `return (${script})(...arguments)`, args }),
      stop: place.stop,
    };
  } catch (thrown) {
    await place.stop();
    throw thrown;
  }
}
