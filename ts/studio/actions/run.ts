import { complete, type CompleteOptions, type Preview, type Progress, type TableOptions } from 'dtnn';
import { completeMatrix } from '../../display/table-matrix.js';
import { observedValues } from '../data/gaps.js';
import { withEngine } from '../engine/client.js';
import { isOutdated, type Studio } from '../state.js';
import { showError } from '../ui/messages.js';
import { inTermsOfFields, RUN_FIELDS } from '../ui/settings.js';

export type Outcome = 'done' | 'cancelled' | 'failed';

/** Beyond this many entries, the copies that previews and intervals need would crowd a tab's memory. */
export const MANY_ENTRIES = 40e6;

/** Completes the data on show. Unless it succeeds, the last result stays. */
export async function run(
  studio: Studio,
  title: string,
  options: CompleteOptions,
  signal: AbortSignal,
): Promise<Outcome> {
  const { source, gaps, done } = studio.state;
  if (!source) return 'failed';
  const earlier = isOutdated(studio.state) ? [] : studio.state.runs;
  const onPreview = ({ data }: Preview): void => studio.update({ preview: data });
  studio.update({ running: true, progress: { fraction: 0, stage: 'preparing', etaSeconds: null }, error: null });
  try {
    const data = observedValues(source.values, gaps);
    const watched = { ...options, signal, onProgress: (progress: Progress) => studio.update({ progress }) };
    const completion = source.matrix
      ? await completeMatrix(source.matrix, data, watched as TableOptions)
      : await complete(
          { data, shape: source.shape, hints: source.hints },
          { ...watched, transfer: true, ...(source.values.length <= MANY_ENTRIES && { onPreview }) },
        );
    const scores = gaps.hidden > 0 ? await withEngine((engine) => engine.score(completion.data, gaps.causes)) : null;
    if (signal.aborted) return 'cancelled';
    const { estimatedRmse, timings } = completion.report;
    studio.update({
      run: { ...completion, causes: gaps.causes.slice(), edit: done.at(-1) },
      runs: [...earlier, { title, seconds: timings.total, estimatedRmse, scores }],
      preview: null,
    });
    return 'done';
  } catch (cause) {
    if (signal.aborted) return 'cancelled';
    showError(
      studio,
      'Could not fill the gaps',
      cause instanceof Error ? inTermsOfFields(cause.message, RUN_FIELDS) : cause,
    );
    return 'failed';
  } finally {
    studio.update({ running: false, following: false, progress: null, preview: null });
  }
}
