import { DtnnError } from '../base/errors.js';

export function abortError(signal: AbortSignal): DtnnError {
  // eslint-disable-next-line dtnn/oldest-browsers -- without `reason`, the error only lacks a cause
  return new DtnnError('ABORTED', 'The call was aborted.', { cause: signal.reason });
}

/** Calls that share a signal share one listener: Node prints a leak warning at the eleventh. */
const subscribers = new WeakMap<AbortSignal, Set<() => void>>();

/** Returns the function that unsubscribes. */
export function onAbort(signal: AbortSignal, callback: () => void): () => void {
  const callbacks = subscribers.get(signal) ?? new Set();
  if (!subscribers.has(signal)) {
    subscribers.set(signal, callbacks);
    signal.addEventListener('abort', notifier(callbacks), { once: true });
  }
  callbacks.add(callback);
  return () => callbacks.delete(callback);
}

/** Made apart from `onAbort`, so that a long-lived signal does not hold on to its first caller. */
function notifier(callbacks: Set<() => void>): () => void {
  return () => callbacks.forEach((callback) => callback());
}
