/**
 * Holds every file of the studio, so that it works offline. The page itself comes from the network when there is one:
 * it names the other files by their hashes, so a new version is picked up whole, at the next load.
 */
import policy from '../policy.json';

/** The build defines these. `VERSION` is a hash of all the files. */
declare const FILES: string[];
declare const VERSION: string;

// The project is checked against the DOM's types, which cannot be mixed with those of workers.
interface LastingEvent {
  waitUntil(work: Promise<unknown>): void;
}
interface FetchEvent {
  request: Request;
  respondWith(response: Promise<Response>): void;
}
declare const self: {
  registration: ServiceWorkerRegistration;
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  addEventListener(type: 'install' | 'activate', listener: (event: LastingEvent) => void): void;
  addEventListener(type: 'fetch', listener: (event: FetchEvent) => void): void;
};

const PAGE = 'index.html';
const NETWORK_PATIENCE_MS = 3000;
const { scope } = self.registration;
/** Copies at other paths of one origin keep their caches apart. */
const CACHE_PREFIX = `dtnn-studio ${scope} `;
const CACHE = CACHE_PREFIX + VERSION;

async function install(): Promise<void> {
  const cache = await caches.open(CACHE);
  try {
    await cache.addAll(FILES.map((file) => new Request(file, { cache: 'no-cache' })));
  } catch (error) {
    await caches.delete(CACHE);
    throw error;
  }
  await self.skipWaiting();
}

/** The version before this one stays, because a tab that is still open may yet load one of its readers. */
async function activate(): Promise<void> {
  const older = (await caches.keys()).filter((name) => name.startsWith(CACHE_PREFIX) && name !== CACHE);
  await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
  await self.clients.claim();
}

/** A worker obeys the policy of its own response, not the page's, and a static host sends none. */
async function stored(file: string): Promise<Response | undefined> {
  const match = (cacheName?: string): Promise<Response | undefined> =>
    caches.match(file, { cacheName, ignoreVary: true });
  const response = (await match(CACHE)) ?? (await match());
  if (!response) return undefined;
  const headers = new Headers(response.headers);
  headers.append('Content-Security-Policy', policy.join('; '));
  return new Response(response.body, { headers });
}

async function page(request: Request): Promise<Response> {
  const fresh = fetch(request, { cache: 'no-cache' });
  const patience = new Promise<undefined>((resolve) => setTimeout(resolve, NETWORK_PATIENCE_MS));
  const response = await Promise.race([fresh.catch(() => undefined), patience]);
  return response && response.status < 500 ? response : ((await stored(PAGE)) ?? fresh);
}

self.addEventListener('install', (event) => event.waitUntil(install()));
self.addEventListener('activate', (event) => event.waitUntil(activate()));
self.addEventListener('fetch', (event) => {
  const { request } = event;
  if (request.method !== 'GET' || !request.url.startsWith(scope)) return;
  const file = request.url.slice(scope.length).replace(/[?#].*/, '') || PAGE;
  if (file === PAGE) event.respondWith(page(request));
  else if (FILES.includes(file) || file.startsWith('assets/')) {
    event.respondWith(stored(file).then((response) => response ?? fetch(request)));
  }
});
