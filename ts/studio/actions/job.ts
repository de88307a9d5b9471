import type { Progress } from 'dtnn';
import type { Studio } from '../state.js';
import { showError } from '../ui/messages.js';

export type Outcome = 'done' | 'cancelled' | 'failed';

/** The options by which a call of the library is followed and cancelled. */
export interface Watch {
  signal: AbortSignal;
  onProgress: (progress: Progress) => void;
}

let controller: AbortController | undefined;

/** Does long work with its progress on show. If it fails, the page says so under the title `failure`. */
export async function job(studio: Studio, failure: string, work: (watch: Watch) => Promise<void>): Promise<Outcome> {
  const own = (controller = new AbortController());
  const { signal } = own;
  studio.update({ running: true, progress: { fraction: 0, stage: 'preparing', etaSeconds: null }, error: null });
  try {
    await work({ signal, onProgress: (progress) => studio.update({ progress }) });
    return 'done';
  } catch (cause) {
    if (signal.aborted) return 'cancelled';
    // Some of the work may still be waiting for what has failed, such as the engine, and holding workers and frames.
    own.abort();
    showError(studio, failure, cause);
    return 'failed';
  } finally {
    studio.update({ running: false, following: false, progress: null, preview: null });
  }
}

export function cancelJob(): void {
  controller?.abort();
}
