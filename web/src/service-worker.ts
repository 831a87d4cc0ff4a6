// Keeps the site for use without a network.
//
// All but index.html lies in a folder that is named after its contents, and each index.html names one such folder. So
// whichever page is served, what it loads is of one version.

/** What the site's build fills in: this version's folder, and all files. */
declare const FOLDER: string;
declare const FILES: string[];

/** As much of a service worker's scope as is used. Its own types cannot be had beside the DOM's. */
interface WorkerEvent {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}
const worker = self as unknown as {
  registration: { scope: string };
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  addEventListener(name: string, listener: (event: WorkerEvent) => void): void;
};

const { scope } = worker.registration;
const PREFIX = `driftlab ${scope} `;
const PATIENCE_MS = 3000;

async function install(): Promise<void> {
  const page = await fetch("./", { cache: "no-store" });
  if (!(await page.clone().text()).includes(FOLDER)) throw new Error("The site is being replaced."); // The next visit tries again.
  const cache = await caches.open(PREFIX + FOLDER);
  await cache.addAll(FILES);
  await cache.put("./", page);
  await worker.skipWaiting();
}

/** The version before this one stays, for tabs that are still open on it. */
async function activate(): Promise<void> {
  const others = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== PREFIX + FOLDER);
  await Promise.all(others.slice(0, -1).map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** The newest, if the network answers soon. */
async function page(): Promise<Response> {
  const fresh = await fetch("./", { cache: "no-cache", signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() => null);
  if (fresh?.ok) return fresh;
  return (await caches.match("./", { cacheName: PREFIX + FOLDER })) ?? fresh ?? Response.error();
}

worker.addEventListener("install", (event) => {
  event.waitUntil(install());
});
worker.addEventListener("activate", (event) => {
  event.waitUntil(activate());
});
worker.addEventListener("fetch", (event) => {
  const [address = ""] = event.request.url.split(/[?#]/);
  if (address === scope || address === `${scope}index.html`) event.respondWith(page());
  else if (address.startsWith(`${scope}app-`))
    event.respondWith(caches.match(address).then((kept) => kept ?? fetch(event.request)));
});

export {};
