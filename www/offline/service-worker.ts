// Serves one whole version of the site from a cache of its own.
//
// A version is installed only if every file has the hash that it was built with. It takes over when a
// user asks, or when no tab is open. Tabs of an older version go on finding their files, whose names
// hold their hashes, in the older cache.

/** Put in front of this by the build. Each file's path from the site's folder, with its integrity hash. */
declare const SITE: { version: string; files: Record<string, string> };

const worker = self as unknown as ServiceWorkerGlobalScope;
const { scope } = worker.registration;
/** One origin may host several copies. */
const FAMILY = `meltpath ${scope} `;
const OWN = FAMILY + SITE.version;

const isHashed = (path: string): boolean => path.startsWith("assets/");
const family = async (): Promise<string[]> => (await caches.keys()).filter((name) => name.startsWith(FAMILY));

async function fromAnyVersion(path: string): Promise<Response | undefined> {
  for (const cacheName of isHashed(path) ? await family() : []) {
    const found = await caches.match(scope + path, { cacheName, ignoreVary: true });
    if (found) return found;
  }
  return undefined;
}

async function fetchWhole(path: string, integrity: string): Promise<Response> {
  const response = await fetch(scope + path, { integrity, cache: isHashed(path) ? "default" : "reload" });
  if (!response.ok) throw new Error(`The server answered ${response.status} for ${path}.`);
  // Made anew, as one that was redirected may not answer a navigation.
  return new Response(await response.blob(), { headers: response.headers });
}

async function install(): Promise<void> {
  const cache = await caches.open(OWN);
  for (const [path, integrity] of Object.entries(SITE.files)) {
    if (await cache.match(scope + path, { ignoreVary: true })) continue;
    await cache.put(scope + path, (await fromAnyVersion(path)) ?? (await fetchWhole(path, integrity)));
  }
}

/** Only while the one open tab runs a script of this version, and no other version is on its way. */
async function dropOtherVersions(script: string): Promise<void> {
  const tabs = await worker.clients.matchAll({ type: "window", includeUncontrolled: true });
  const isOwn = Object.hasOwn(SITE.files, script.slice(scope.length));
  const isAlone = isOwn && tabs.filter(({ url }) => url.startsWith(scope)).length === 1;
  if (!isAlone || worker.registration.installing || worker.registration.waiting) return;
  for (const name of await family()) if (name !== OWN) await caches.delete(name);
}

async function answer(request: Request, path: string): Promise<Response> {
  const own = await caches.match(scope + path, { cacheName: OWN, ignoreVary: true });
  return own ?? (await fromAnyVersion(path)) ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
// The tab of the first visit, too, is to work when the network goes.
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));
// Tabs of earlier versions send these too, so their form is fixed.
worker.addEventListener("message", (event) => {
  if (event.data === "take over") worker.skipWaiting();
  if (typeof event.data?.running === "string") event.waitUntil(dropOtherVersions(event.data.running));
});
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET" || !request.url.startsWith(scope)) return;
  const path = request.url.slice(scope.length).replace(/[?#].*/s, "") || "index.html";
  if (!Object.hasOwn(SITE.files, path) && !isHashed(path)) return;
  event.respondWith(answer(request, path));
});
