import { complete, type CompleteOptions, type FrameOptions, type Preview, type TableOptions } from 'dtnn';
import { completeMatrix } from '../../display/table-matrix.js';
import { errorShareOf } from '../data/errors.js';
import { type Gaps, observedValues } from '../data/gaps.js';
import { readingOf } from '../data/inputs.js';
import { titleOf } from '../data/methods.js';
import { inEffect, MANY_ENTRIES, optionsFor } from '../data/settings.js';
import { withEngine } from '../engine/client.js';
import type { Source } from '../engine/source.js';
import { changesSince, type Run, type Studio } from '../state.js';
import { job, type Outcome, type Watch } from './job.js';
import { mendDithered, mendStreamed } from './mend-footage.js';

async function fill(
  source: Source,
  gaps: Gaps,
  options: CompleteOptions,
  { onPreview, ...watch }: Watch & Pick<CompleteOptions, 'onPreview'>,
): Promise<Omit<Run, 'inputs'>> {
  const { values, shape, hints, matrix, stream, footage } = source;
  const watched = { ...options, ...watch };
  if (stream) {
    const mended = await withEngine(async (engine) =>
      mendStreamed(await engine.startMending(gaps), watched as FrameOptions),
    );
    return { ...mended, data: new Float32Array(), shape: [0] };
  }
  if (footage?.isDithered) return withEngine((engine) => mendDithered(engine, source, gaps, watched));
  const data = observedValues(values, gaps);
  if (matrix) return completeMatrix(matrix, data, watched as TableOptions);
  return complete(
    { data, shape, hints },
    { ...watched, transfer: true, ...(values.length <= MANY_ENTRIES && { onPreview }) },
  );
}

/** Completes the data on show. Unless it succeeds, the last result stays. */
export async function run(studio: Studio): Promise<Outcome> {
  const { source, task, pattern, settings } = studio.state;
  if (!source) return 'failed';
  // Painting goes on during a run that follows the strokes.
  const gaps = { ...studio.state.gaps, causes: studio.state.gaps.causes.slice() };
  const inputs = { reading: readingOf(source.request), task, pattern, gaps, settings };
  const earlier = changesSince(studio.state).every((change) => change === 'options') ? studio.state.runs : [];
  const [title, options] = [titleOf(inEffect(source, settings)), optionsFor(source, settings)];
  const onPreview = ({ data }: Preview): void => studio.update({ preview: data });
  return job(studio, 'Could not fill the gaps', async (watch) => {
    const completion = await fill(source, gaps, options, { ...watch, onPreview });
    // The columns of a table have units of their own, so each is scored by itself.
    const isScored = gaps.hidden > 0 && source.kind !== 'table';
    const scores = isScored ? await withEngine((engine) => engine.score(completion.data, gaps.causes)) : null;
    watch.signal.throwIfAborted();
    const result = { ...completion, inputs };
    const errorShare = gaps.hidden > 0 ? errorShareOf(source, result, scores) : null;
    const { estimatedRmse, timings } = completion.report;
    studio.update({
      run: result,
      shelved: null,
      isSaved: false,
      runs: [...earlier, { title, seconds: timings.total, estimatedRmse, scores, errorShare }],
      preview: null,
    });
  });
}
