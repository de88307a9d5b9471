import { HIDDEN, withoutCauses, withPattern } from '../data/gaps.js';
import { withEngine } from '../engine/client.js';
import { NO_WORK, type Pattern, type Studio, type Task } from '../state.js';
import { attempt } from '../ui/messages.js';

/** A test leaves no trace: after it, the marks and the result are as they were before. */
export function chooseTask(studio: Studio, task: Task): void {
  const { gaps, done, undone, run, runs, setAside } = studio.state;
  if (task === studio.state.task) return;
  if (task === 'test') studio.update({ task, setAside: { done, undone, run, runs }, ...NO_WORK });
  else studio.update({ task, ...setAside, setAside: NO_WORK, gaps: withoutCauses(gaps, HIDDEN), pattern: null });
}

/** Hides entries by a pattern, in place of the last one. Of requests that overlap, the latest wins. */
export async function applyPattern(studio: Studio, pattern: Pattern | null): Promise<void> {
  const { source } = studio.state;
  if (!source) return;
  const { shape, directions, kind, hints } = source;
  studio.update({ pattern });
  await attempt(studio, { busy: 'Hiding entries…', failure: 'Could not hide entries' }, async () => {
    const mask =
      pattern &&
      (await withEngine((engine) =>
        engine.maskFor(
          { shape, directions, kind, hints },
          { pattern: pattern.name, rate: 1 - pattern.share, seed: pattern.seed },
        ),
      ));
    if (studio.state.pattern === pattern && studio.state.task === 'test')
      studio.update({ gaps: withPattern(studio.state.gaps, mask), ...NO_WORK });
  });
}
