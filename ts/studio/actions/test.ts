import { HIDDEN, withCausesOf, withoutCauses, withPattern } from '../data/gaps.js';
import type { Pattern, Task } from '../data/inputs.js';
import { firstSettings } from '../data/settings.js';
import { withEngine } from '../engine/client.js';
import { NO_WORK, type Studio, workOf } from '../state.js';
import { attempt } from '../ui/messages.js';

/** Each task finds its work as it left it. They share the options, but a test is judged by its error. */
export function chooseTask(studio: Studio, task: Task): void {
  const { state } = studio;
  const { source, gaps, settings, setAside } = state;
  if (!source || task === state.task) return;
  const last = setAside.run?.inputs;
  const fill = last?.settings.fill ?? (task === 'test' ? 'expected' : firstSettings(source).fill);
  const common = { task, ...setAside, setAside: workOf(state), settings: { ...settings, fill } };
  if (task === 'fill') studio.update({ ...common, gaps: withoutCauses(gaps, HIDDEN), pattern: null });
  else if (!last) studio.update({ ...common, ...NO_WORK });
  else {
    const hidden = withCausesOf(gaps, last.gaps.causes, HIDDEN);
    studio.update({ ...common, done: [], undone: [], gaps: hidden, pattern: last.pattern });
  }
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
