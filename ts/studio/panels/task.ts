import type { GapPattern } from 'dtnn/metrics';
import { namesOf } from '../../display/columns.js';
import { formatCount, shortShare } from '../../display/numbers.js';
import { clearMarks } from '../actions/mark.js';
import { applyPattern, chooseTask } from '../actions/test.js';
import { markedInAll } from '../data/frame-marks.js';
import type { Task } from '../data/inputs.js';
import { isMended } from '../data/kind.js';
import { patternsOf } from '../data/patterns.js';
import { countOf } from '../data/statistics.js';
import { absentCount } from '../data/table.js';
import { isMap } from '../data/view.js';
import type { Stream } from '../engine/clips/footage.js';
import type { Source } from '../engine/source.js';
import type { State, Studio } from '../state.js';
import { find, Segments, setChoices } from '../ui/dom.js';
import { counted } from '../ui/wording.js';
import { amount } from './words.js';

/** The columns that have empty cells, but are only carried along. */
function carriedWithGaps({ matrix }: Source): string[] {
  const isEmpty = (cell: unknown): boolean => cell === null || cell === '' || Number.isNaN(cell);
  const names = matrix?.description.carried.map(({ name }) => name) ?? [];
  return names.filter((name) => Array.from(matrix?.file.columns[name] ?? []).some(isEmpty));
}

function advice({ task, gaps }: State, source: Source): string {
  if (task === 'test')
    return `Hide known values by a pattern${source.kind === 'table' ? '' : ' or with the brush'}, and see how well they come back.`;
  if (isMended(source)) return 'Paint over the damage and a little beyond its edges. Only what you paint is changed.';
  if (gaps.inFile > absentCount(source))
    return source.kind === 'table' ? '' : 'To replace bad values too, paint over them.';
  const carried = carriedWithGaps(source);
  if (carried.length > 0)
    return `The only gaps are in ${namesOf(carried)}, which would be carried along. To fill one, say so under “Columns”.`;
  const remedy = source.kind === 'table' ? 'Replace its suspect readings' : 'Paint over bad values';
  return `The file has no gaps. ${remedy}, or name a missing value under “About the file”.`;
}

function limitsOf({ room }: Stream): string {
  return `This clip is mended a stretch at a time, by Auto. “Test the method”, the uncertainty and the other methods need a whole clip in memory, and this device has room for ${counted(room, 'frame')} of this size.`;
}

function tally({ task, gaps }: State, source: Source): string {
  const frames = source.stream?.frames ?? 1;
  const cells = frames * gaps.causes.length - absentCount(source);
  const part = (count: number, what: string): string[] =>
    count > 0 ? [`${amount(source, count)} ${what} (${shortShare(count / cells)})`] : [];
  if (task === 'test') return part(gaps.hidden, 'hidden').join('');
  const land = source.land ? countOf(source.land) : 0;
  const { absentRows = 0, options, description } = source.matrix ?? {};
  const inNewRows = options?.newRows ? absentRows * (description?.variables.length ?? 0) : 0;
  return [
    ...part(frames * gaps.inFile - absentCount(source) - land, 'missing'),
    ...(inNewRows > 0 ? [`${formatCount(inNewRows)} of them in ${counted(absentRows, 'added row')}`] : []),
    ...part(land, source.kind === 'photo' ? 'transparent' : isMap(source) ? 'on land' : 'at places never observed'),
    ...part(markedInAll(gaps, frames), 'marked'),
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
    tasks.show(task, source.stream ? ['fill'] : undefined);
    find('streamed', HTMLElement).textContent = source.stream ? limitsOf(source.stream) : '';
    find('fill-name', HTMLElement).textContent = isMended(source) ? 'Repair' : 'Fill the gaps';
    for (const id of ['advice', 'viewer-advice']) find(id, HTMLElement).textContent = advice(state, source);
    find('hiding', HTMLElement).hidden = task !== 'test';
    find('tally', HTMLElement).textContent = tally(state, source);
    find('clear', HTMLElement).hidden = (task === 'test' ? gaps.hidden : gaps.damaged) === 0;
  });
}
