import { proxy, type Remote, wrap } from 'comlink';
import url from 'studio:engine-url';
import type { Engine } from './worker.js';

let connection: { engine: Remote<Engine>; failure: Promise<never> } | undefined;

function connect(): NonNullable<typeof connection> {
  const worker = new Worker(url, { type: 'module', name: 'dtnn-studio' });
  const failure = new Promise<never>((_, reject) => {
    worker.addEventListener('error', (event) => {
      event.preventDefault();
      worker.terminate();
      connection = undefined;
      reject(
        new Error(event.message || 'A part of the studio did not load. Check the connection, and reload the page.'),
      );
    });
  });
  return { engine: wrap<Engine>(worker), failure };
}

/** Calls the engine, starting it if need be. Comlink alone would wait for ever on a worker that has died. */
export function withEngine<Result>(call: (engine: Remote<Engine>) => Promise<Result>): Promise<Result> {
  const { engine, failure } = (connection ??= connect());
  return Promise.race([call(engine), failure]);
}

/** For a long task of the engine, which tells how far it is and can be cancelled. */
export async function withEngineTask<News, Result>(
  call: (engine: Remote<Engine>, tell: (news: News) => void) => Promise<Result>,
  { signal, onProgress }: { signal: AbortSignal; onProgress: (news: News) => void },
): Promise<Result> {
  const cancel = (): void => void withEngine((engine) => engine.cancel());
  // News comes through a port of its own, and so may come after the result.
  let isOver = false;
  const tell = proxy((news: News) => (isOver ? undefined : onProgress(news)));
  signal.addEventListener('abort', cancel);
  try {
    return await withEngine((engine) => call(engine, tell));
  } finally {
    isOver = true;
    signal.removeEventListener('abort', cancel);
  }
}
