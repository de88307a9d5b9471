import { compareNaturally } from '../../support/names.js';
import { malformed } from '../../support/refusals.js';
import { MONTHS, nameIndex, WEEKDAYS } from '../../../table/time/dates.js';
import { range, type Factor } from '../../../table/collections.js';
import type { Frame } from '../layout/frame.js';
import type { Key } from './key.js';

import { findLookalikes } from '../../../table/text/lookalikes.js';
import { quoted, type Warn } from '../../../table/messages.js';
import { parseAnyNumber } from '../../../table/text/numbers.js';

/** With this many rows to a label on average, a label with one row stands out. */
const USUAL_ROWS_PER_LABEL = 8;
/** So it does in a small table, if every other label has this many. */
const LEAST_ROWS_PER_LABEL = 3;

/** A key whose points are the labels that occur, sorted so that the order of the rows does not matter. */
export function labelKey(frame: Frame, column: number, warn: Warn): Key {
  const labels = frame.labels(column);
  const { levels, firsts } = labels;
  if (levels.includes('')) throw malformed(`${frame.place(firsts[levels.indexOf('')], column)}: the key is empty.`);
  const lookalikes = findLookalikes(frame, column);
  if (lookalikes) warn(`${lookalikes} They are two labels.`);
  else warnOfLoneLabel(frame, column, warn);
  const ranks = ranksOf(levels);
  const order = range(levels.length).sort(
    (a, b) => (ranks ? ranks[a] - ranks[b] : 0) || compareNaturally(levels[a], levels[b]),
  );
  return orderedKey(frame, column, labels, order);
}

/** `order` lists the factor's levels as they are to lie along the axis. */
export function orderedKey(
  frame: Frame,
  column: number,
  { codes, firsts }: Factor<unknown>,
  order: readonly number[],
): Key {
  const pointOf = new Int32Array(order.length);
  order.forEach((level, point) => (pointOf[level] = point));
  const labels = frame.labels(column);
  const labelOf = (level: number): string => labels.levels[labels.codes[firsts[level]]];
  return {
    columns: [column],
    count: order.length,
    points: codes.map((level) => pointOf[level]),
    shape: [order.length],
    axes: () => [{ name: frame.names[column] || `column ${column + 1}`, labels: order.map(labelOf) }],
    position: (point) => point,
    spell: (point) => [frame.cell(firsts[order[point]], column)],
  };
}

/** A number to sort each label by, if they are all numbers, all months or all weekdays. */
function ranksOf(labels: readonly string[]): number[] | undefined {
  const numbers = labels.map((label) => parseAnyNumber(label) ?? NaN);
  if (numbers.every(Number.isFinite)) return numbers;
  return [MONTHS, WEEKDAYS]
    .map((names) => labels.map((label) => nameIndex(names, label)))
    .find((indices) => !indices.includes(-1));
}

/** A slip in one cell makes a label of its own, for which a whole slice would then be estimated. */
function warnOfLoneLabel(frame: Frame, column: number, warn: Warn): void {
  const { codes, levels, firsts } = frame.labels(column);
  const counts = new Int32Array(levels.length);
  for (const code of codes) counts[code]++;
  const lone = counts.indexOf(1);
  const isOnly = levels.length > 2 && counts.every((count, level) => level === lone || count >= LEAST_ROWS_PER_LABEL);
  if (lone >= 0 && (isOnly || codes.length >= USUAL_ROWS_PER_LABEL * levels.length))
    warn(`${frame.place(firsts[lone], column)}: no other row has ${quoted(levels[lone])}. Is it mistyped?`);
}
