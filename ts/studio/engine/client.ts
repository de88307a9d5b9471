import { type Remote, wrap } from 'comlink';
import url from 'studio:engine-url';
import type { Engine } from './worker.js';

interface Connection {
  engine: Remote<Engine>;
  /** What fails each call that is under way. */
  pending: Set<(error: Error) => void>;
}

let connection: Connection | undefined;

function connect(): Connection {
  const worker = new Worker(url, { type: 'module', name: 'dtnn-studio' });
  const pending: Connection['pending'] = new Set();
  worker.addEventListener('error', (event) => {
    event.preventDefault();
    worker.terminate();
    connection = undefined;
    const message = event.message || 'A part of the studio did not load. Check the connection, and reload the page.';
    for (const reject of pending) reject(new Error(message));
  });
  return { engine: wrap<Engine>(worker), pending };
}

/**
 * Calls the engine, starting it if need be. Comlink alone would wait for ever on a worker that has died, and a race
 * against its death would keep every result in memory.
 */
export function withEngine<Result>(call: (engine: Remote<Engine>) => Promise<Result>): Promise<Result> {
  const { engine, pending } = (connection ??= connect());
  return new Promise((resolve, reject) => {
    pending.add(reject);
    void call(engine)
      .then(resolve, reject)
      .finally(() => pending.delete(reject));
  });
}
