import { compareNaturally } from '../../support/names.js';
import { malformed } from '../../support/refusals.js';
import { MONTHS, nameIndex, WEEKDAYS } from '../../../table/time/dates.js';
import { range, type Factor } from '../../../table/collections.js';
import type { Frame } from '../layout/frame.js';
import type { Key } from './key.js';

import { warnOfMistypedKeys } from '../../../table/text/lookalikes.js';
import type { Warn } from '../../../table/messages.js';
import { parseAnyNumber } from '../../../table/text/numbers.js';

/** A key whose points are the labels that occur, sorted so that the order of the rows does not matter. */
export function labelKey(frame: Frame, column: number, warn: Warn): Key {
  const labels = frame.labels(column);
  const { levels, firsts } = labels;
  if (levels.includes('')) throw malformed(`${frame.place(firsts[levels.indexOf('')], column)}: the key is empty.`);
  warnOfMistypedKeys(frame, column, warn);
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
