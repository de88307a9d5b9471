import { complete, type CompleteOptions } from 'dtnn';
import { observedValues } from '../data/gaps.js';
import { withEngine } from '../engine/client.js';
import type { Studio } from '../state.js';
import { showError } from '../ui/messages.js';

export type Outcome = 'done' | 'cancelled' | 'failed';

/** Completes the data on show. Unless it succeeds, the last result stays. */
export async function run(
  studio: Studio,
  title: string,
  options: CompleteOptions,
  signal: AbortSignal,
): Promise<Outcome> {
  const { source, gaps } = studio.state;
  if (!source) return 'failed';
  studio.update({
    running: true,
    progress: { fraction: 0, stage: 'preparing', etaSeconds: null },
    tool: 'inspect',
    error: null,
  });
  try {
    const completion = await complete(
      { data: observedValues(source.values, gaps), shape: source.shape, hints: source.hints },
      {
        ...options,
        signal,
        transfer: true,
        onProgress: (progress) => studio.update({ progress }),
        onPreview: ({ data }) => studio.update({ preview: data }),
      },
    );
    const scores = gaps.removed > 0 ? await withEngine((engine) => engine.score(completion.data, gaps.causes)) : null;
    const { estimatedRmse, timings } = completion.report;
    const runs = [...studio.state.runs, { title, seconds: timings.total, estimatedRmse, scores }];
    studio.update({ run: completion, runs });
    return 'done';
  } catch (cause) {
    if (signal.aborted) return 'cancelled';
    showError(studio, 'Could not complete the data', cause);
    return 'failed';
  } finally {
    studio.update({ running: false, progress: null, preview: null });
  }
}
