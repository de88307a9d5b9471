import { withPattern } from '../data/gaps.js';
import { withEngine } from '../engine/client.js';
import { NO_RESULTS, type Pattern, type Studio } from '../state.js';
import { attempt } from '../ui/messages.js';

/** Removes entries by a pattern, in place of the last one. Of requests that overlap, the latest wins. */
export async function applyPattern(studio: Studio, pattern: Pattern | null): Promise<void> {
  const { source } = studio.state;
  if (!source) return;
  studio.update({ pattern });
  await attempt(studio, { busy: 'Removing entries…', failure: 'Could not remove entries' }, async () => {
    const mask =
      pattern &&
      (await withEngine((engine) =>
        engine.createMask(source.shape, { pattern: pattern.name, rate: 1 - pattern.share, seed: pattern.seed }),
      ));
    if (studio.state.pattern === pattern)
      studio.update({ gaps: withPattern(studio.state.gaps, mask?.data ?? null), ...NO_RESULTS });
  });
}
