import { withEngine, withEngineTask } from '../engine/client.js';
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
    const download = await withEngineTask((engine, tell) => engine.save(request, tell), { signal, onProgress });
    signal.throwIfAborted();
    written = download;
  });
  return written;
}
