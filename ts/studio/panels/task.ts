import type { GapPattern } from 'dtnn/metrics';
import { shortShare } from '../../display/numbers.js';
import { clearMarks } from '../actions/mark.js';
import { applyPattern, chooseTask } from '../actions/test.js';
import type { Task } from '../data/inputs.js';
import { isMended } from '../data/kind.js';
import { patternsOf } from '../data/patterns.js';
import { isMap } from '../data/view.js';
import type { Source } from '../engine/source.js';
import type { State, Studio } from '../state.js';
import { find, Segments, setChoices } from '../ui/dom.js';
import { memoLast } from '../ui/memo.js';
import { amount, paddingOf } from './words.js';

export const countOf = memoLast((mask: Uint8Array) => mask.reduce((sum, flag) => sum + flag, 0));

function advice({ task, gaps }: State, source: Source): string {
  if (task === 'test')
    return `Hide known values by a pattern${source.kind === 'table' ? '' : ' or with the brush'}, and see how well they come back.`;
  if (isMended(source)) return 'Paint over the damage and a little beyond its edges. Only what you paint is changed.';
  if (gaps.inFile > paddingOf(source))
    return source.kind === 'table' ? '' : 'To replace bad values too, paint over them.';
  const remedy = source.kind === 'table' ? 'Replace its suspect readings' : 'Paint over bad values';
  return `The file has no gaps. ${remedy}, or name a missing value under “About the file”.`;
}

function tally({ task, gaps }: State, source: Source): string {
  const cells = gaps.causes.length - paddingOf(source);
  const part = (count: number, what: string): string[] =>
    count > 0 ? [`${amount(source, count)} ${what} (${shortShare(count / cells)})`] : [];
  if (task === 'test') return part(gaps.hidden, 'hidden').join('');
  const land = source.land ? countOf(source.land) : 0;
  return [
    ...part(gaps.inFile - paddingOf(source) - land, 'missing'),
    ...part(land, source.kind === 'photo' ? 'transparent' : isMap(source) ? 'on land' : 'at places never observed'),
    ...part(gaps.damaged, 'marked'),
  ].join(', ');
}

/** The choice between filling and testing, and what there is to fill. */
export function mountTask(studio: Studio): void {
  const tasks = new Segments<Task>('tasks', (task) => chooseTask(studio, task));
  const choice = find('pattern', HTMLSelectElement);
  const rate = find('rate', HTMLInputElement);

  const apply = (seed = studio.state.pattern?.seed ?? 0): void => {
    void applyPattern(
      studio,
      choice.value ? { name: choice.value as GapPattern, share: rate.valueAsNumber / 100, seed } : null,
    );
  };
  const showRate = (): void => {
    find('rate-value', HTMLElement).textContent = rate.ariaValueText = `${rate.value}%`;
  };
  choice.addEventListener('change', () => apply());
  rate.addEventListener('input', showRate);
  rate.addEventListener('change', () => apply());
  find('shuffle', HTMLButtonElement).addEventListener('click', () => apply((studio.state.pattern?.seed ?? 0) + 1));
  find('clear', HTMLButtonElement).addEventListener('click', () => {
    clearMarks(studio);
    studio.update({ pattern: null });
    find('tasks', HTMLElement).querySelector<HTMLElement>(':checked')?.focus();
  });

  studio.watch(['source'], ({ source }) => setChoices(choice, [['', 'None'], ...(source ? patternsOf(source) : [])]));
  studio.watch(['source', 'pattern'], ({ pattern }) => {
    choice.value = pattern?.name ?? '';
    if (pattern) rate.valueAsNumber = Math.round(100 * pattern.share);
    showRate();
    find('rate-field', HTMLElement).hidden = find('shuffle', HTMLElement).hidden = !pattern;
  });
  studio.watch(['source', 'task', 'gaps'], (state) => {
    const { source, task, gaps } = state;
    if (!source) return;
    tasks.show(task);
    find('fill-name', HTMLElement).textContent = isMended(source) ? 'Mend' : 'Fill the gaps';
    find('advice', HTMLElement).textContent = advice(state, source);
    find('hiding', HTMLElement).hidden = task !== 'test';
    find('tally', HTMLElement).textContent = tally(state, source);
    find('clear', HTMLElement).hidden = (task === 'test' ? gaps.hidden : gaps.damaged) === 0;
  });
}
