import { complete, type Preview, type Progress, type TableOptions } from 'dtnn';
import { completeMatrix } from '../../display/table-matrix.js';
import { observedValues } from '../data/gaps.js';
import { readingOf } from '../data/inputs.js';
import { titleOf } from '../data/methods.js';
import { inEffect, MANY_ENTRIES, optionsFor } from '../data/settings.js';
import { withEngine } from '../engine/client.js';
import { changesSince, type Studio } from '../state.js';
import { showError } from '../ui/messages.js';

export type Outcome = 'done' | 'cancelled' | 'failed';

/** Completes the data on show. Unless it succeeds, the last result stays. */
export async function run(studio: Studio, signal: AbortSignal): Promise<Outcome> {
  const { source, task, pattern, settings } = studio.state;
  if (!source) return 'failed';
  // Painting goes on during a run that follows the strokes.
  const gaps = { ...studio.state.gaps, causes: studio.state.gaps.causes.slice() };
  const inputs = { reading: readingOf(source.request), task, pattern, gaps, settings };
  const earlier = changesSince(studio.state).every((change) => change === 'options') ? studio.state.runs : [];
  const [title, options] = [titleOf(inEffect(source, settings)), optionsFor(source, settings)];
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
      run: { ...completion, inputs },
      shelved: null,
      isSaved: false,
      runs: [...earlier, { title, seconds: timings.total, estimatedRmse, scores }],
      preview: null,
    });
    return 'done';
  } catch (cause) {
    if (signal.aborted) return 'cancelled';
    showError(studio, 'Could not fill the gaps', cause);
    return 'failed';
  } finally {
    studio.update({ running: false, following: false, progress: null, preview: null });
  }
}
