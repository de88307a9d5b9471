// Text and codes in a survey tell many rows apart, as keys do. But they span no grid whose empty places want filling.
import { isGap } from '../../../table/text/numbers.js';
import { cross } from '../../../table/collections.js';
import { groupBy } from '../../../table/text/texts.js';
import { holdsTime } from '../../../table/time/time-column.js';
import { STRAY_REPEATS } from '../../../table/keys.js';
import type { Frame } from './frame.js';

/** The share of the keys' combinations that must have rows. Series that start late or end early leave more empty. */
const LEAST_DENSITY = { timed: 0.25, untimed: 0.5 };

/** Whether the rows are separate samples, and the columns that were found as keys only describe them. */
export function areSamples(
  frame: Frame,
  { time, labels }: Record<'time' | 'labels', readonly number[]>,
  values: readonly number[],
): boolean {
  const keys = [...(time.length > 0 ? [time] : []), ...labels.map((column) => [column])];
  if (keys.length === 0) return false;
  const isTimed = time.length > 0 || labels.some((column) => holdsTime(frame, column));
  const groupings = keys.map((columns) => groupBy(frame, columns));
  const { codes, count } = groupings.reduce(cross);
  const density = groupings.reduce((share, grouping) => share / grouping.count, count);
  const isSparse = density < (isTimed ? LEAST_DENSITY.timed : LEAST_DENSITY.untimed);
  const repeats = codes.length - count;

  if (repeats > Math.max(STRAY_REPEATS * codes.length, 1)) {
    // Exports that overlap have a row twice, and no more often.
    const sizes = new Int32Array(count);
    for (const code of codes) sizes[code]++;
    return sizes.some((size) => size > 2) || (!isTimed && (isSparse || values.length > 1));
  }
  if (values.length < 2) {
    if (isTimed || !isSparse) return false;
    // A table that has rows for its gaps does not also mark them by leaving rows out.
    const hasEmptyCells = values.some((column) => frame.rows.some((_, record) => isGap(frame.cell(record, column))));
    const isText = labels.filter((column) => frame.kinds[column] === 'text').length >= labels.length - 1;
    return repeats > 0 || keys.length > 3 || (hasEmptyCells && isText);
  }
  if (isSparse) return true;
  const isFlawed = repeats > 0 || keys.flat().some((column) => frame.labels(column).levels.some(isGap));
  return isTimed ? isFlawed && keys.length === 1 && isAttribute(frame, time[0]) : isFlawed || keys.length > 2;
}

/** Dates whose years go back and forth, beside text, are dates of birth or the like. They order no series. */
function isAttribute(frame: Frame, column: number): boolean {
  const years = frame.sample(column).flatMap((cell) => /\d{4}/.exec(cell)?.[0] ?? []);
  const turns = years.filter((year, at) => year !== years[at - 1]).length;
  return frame.kinds.includes('text') && turns > new Set(years).size + 2;
}
