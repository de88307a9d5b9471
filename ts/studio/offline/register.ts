import { find } from '../ui/dom.js';

/** Keeps a copy of the studio in the browser, and says so once it is whole. */
export async function keepOffline(): Promise<void> {
  try {
    await navigator.serviceWorker.register('service-worker.js', { updateViaCache: 'none' });
  } catch {
    // Plain HTTP from another machine, and some private windows, allow no service worker. All else still works.
    return;
  }
  const show = (): void => {
    find('offline', HTMLElement).hidden = !navigator.serviceWorker.controller;
  };
  navigator.serviceWorker.addEventListener('controllerchange', show);
  show();
}
