import { proxy } from 'comlink';
import { withEngine } from '../engine/client.js';
import type { Download, SaveRequest } from '../engine/save.js';
import type { Studio } from '../state.js';
import { attempt } from '../ui/messages.js';
import { job } from './job.js';

const FAILURE = 'Could not write the file';
/** The time that is left is told after so long. */
const SECONDS_TO_JUDGE = 2;

/** Nothing if it fails or is cancelled. A video file takes about as long to write as to mend, and so is a job too. */
export async function writeResult(studio: Studio, request: SaveRequest): Promise<Download | undefined> {
  if (!studio.state.source?.footage)
    return attempt(studio, { busy: 'Writing the file…', failure: FAILURE }, () =>
      withEngine((engine) => engine.save(request)),
    );
  const start = performance.now();
  const onProgress = (fraction: number): void => {
    const seconds = (performance.now() - start) / 1000;
    const etaSeconds = seconds > SECONDS_TO_JUDGE && fraction > 0 ? (seconds * (1 - fraction)) / fraction : null;
    studio.update({ progress: { stage: 'writing', fraction, etaSeconds } });
  };
  let written: Download | undefined;
  await job(studio, FAILURE, async ({ signal }) => {
    const download = await saveWatched(request, signal, onProgress);
    signal.throwIfAborted();
    written = download;
  });
  return written;
}

async function saveWatched(
  request: SaveRequest,
  signal: AbortSignal,
  onShare: (share: number) => void,
): Promise<Download> {
  const cancel = (): void => void withEngine((engine) => engine.cancel());
  // Progress comes through a port of its own, and so may come after the result.
  let isOver = false;
  const tell = proxy((share: number) => (isOver ? undefined : onShare(share)));
  signal.addEventListener('abort', cancel);
  try {
    return await withEngine((engine) => engine.save(request, tell));
  } finally {
    isOver = true;
    signal.removeEventListener('abort', cancel);
  }
}
