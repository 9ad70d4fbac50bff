// The page's end of the service worker: working offline, updates, and files opened from the desktop.

import { effect, signal } from "@preact/signals";
import { saved } from "../state/autosave";
import { openFiles } from "../state/dropping";
import { state } from "../state/planning";

/** The importers are large, so they are fetched once the user's first wish has had the line, in ms. */
const HEAD_START = 1000;
const UPDATE_INTERVAL = 60 * 60 * 1000;

export const offline = signal<"preparing" | "ready" | "failed" | "unsupported">("preparing");
/** Whether a newer Meltpath is fetched. This tab keeps to its own version until the user asks. */
export const updateIsReady = signal(false);

let registration: ServiceWorkerRegistration | undefined;

function watch(worker: ServiceWorker | null, isUpdate: boolean): void {
  const look = () => {
    if (worker?.state === "activated") offline.value = "ready";
    if (worker?.state === "installed" && isUpdate) updateIsReady.value = true;
    if (worker?.state === "redundant" && !registration?.active) offline.value = "failed";
  };
  worker?.addEventListener("statechange", look);
  look();
}

async function register(): Promise<void> {
  // Found first, as registering again fails while there is no network.
  const known = await navigator.serviceWorker.getRegistration();
  const isOurs = known?.scope === new URL(".", location.href).href;
  const found = isOurs ? known : await navigator.serviceWorker.register("sw.js", { updateViaCache: "none" });
  registration = found;
  watch(found.active, false);
  found.active?.postMessage({ running: import.meta.url });
  for (const worker of [found.waiting, found.installing]) watch(worker, Boolean(found.active));
  found.addEventListener("updatefound", () => watch(found.installing, Boolean(found.active)));
  const check = () => void found.update().catch(() => {});
  if (isOurs) check();
  setInterval(check, UPDATE_INTERVAL);
  addEventListener("online", check);
}

export async function update(): Promise<void> {
  await saved();
  const waiting = registration?.waiting;
  // Another tab may have taken the update already.
  if (!waiting) return location.reload();
  waiting.addEventListener("statechange", () => waiting.state === "activated" && location.reload());
  waiting.postMessage("take over");
}

export function prepareOffline(): void {
  if (import.meta.env.DEV || !("serviceWorker" in navigator)) {
    offline.value = "unsupported";
    return;
  }
  const fail = () => {
    offline.value = "failed";
  };
  let started = false;
  effect(() => {
    if (started || state.value === "planning") return;
    started = true;
    setTimeout(() => register().catch(fail), HEAD_START);
  });
}

interface LaunchQueue {
  setConsumer(consumer: (launch: { files: FileSystemFileHandle[] }) => void): void;
}

export function takeLaunchedFiles(): void {
  // Chromium hands the same files over again after a reload, when they have long been edited.
  const [arrival] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  if (arrival?.type === "reload" && history.state) return;
  (globalThis as { launchQueue?: LaunchQueue }).launchQueue?.setConsumer(async ({ files }) => {
    if (files.length > 0) openFiles(await Promise.all(files.map((handle) => handle.getFile())));
  });
}
