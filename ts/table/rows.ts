// The rows of the `Table`: group after group, each in the order of time, with the absent rows of a regular clock.
import { DtnnError } from '../base/errors.js';
import { duplicateKeys, type Keys } from './keys.js';
import { counted, type Warn } from './messages.js';
import type { Texts } from './text/texts.js';
import type { Clock } from './time/clock.js';
import { greatestCommonDivisor } from './time/time-grid.js';

export interface Rows {
  count: number;
  /** For each row: its record, or -1 if it is absent; its group; and its step on the clock. */
  records: Int32Array;
  groups: Int32Array;
  steps: Int32Array;
  /** For each record, its row; -1 if it has no place in time. Repeats of a record share its row. */
  rowOf: Int32Array;
  /** Whether the rows of each group are evenly spaced. */
  areEven: boolean;
  /** The steps whose absent rows are never written. */
  skipped: ReadonlySet<number>;
}

/** A group may keep a longer step than the table's. Fewer rows than this would do so by chance. */
const LEAST_FOR_OWN_STEP = 8;
/** On a regular clock at least this share of a group's rows follow one another. Visits lie on a grid of days too. */
const LEAST_NEIGHBOURS = { daily: 0.3, other: 0.15 };
const DAY_IN_SECONDS = 86_400;
/** A table is refused if it would grow so many times, and beyond so many rows. */
const MOST_GROWTH = { factor: 50, rows: 2 ** 20 };

/** `isForced` asks for every step, however few of them have rows. */
export function layOutRows(table: Texts, keys: Keys, isForced: boolean, warn: Warn): Rows {
  const { clock, groups, originals } = keys;
  let members = Array.from({ length: groups.count }, (): number[] => []);
  groups.codes.forEach((group, record) => {
    if (!originals || originals[record] === record || Number(clock?.steps[record]) < 0) members[group].push(record);
  });
  const steps = clock ? placeUnstamped(table, clock, members, warn) : new Int32Array(table.size);
  members = members.map((records) =>
    records.filter((record) => steps[record] >= 0).sort((a, b) => steps[a] - steps[b]),
  );

  const strides = clock?.isRegular ? stridesOf(members, steps, clock, isForced) : undefined;
  if (clock?.isRegular && !strides) {
    warn('The groups keep no regular step, so no rows are added. To add one for every step, give `period`.');
  }
  const lengths = members.map((records, group) =>
    strides && records.length > 0
      ? (steps[records[records.length - 1]] - steps[records[0]]) / strides[group] + 1
      : records.length,
  );
  const count = lengths.reduce((sum, length) => sum + length, 0);
  if (count > Math.max(MOST_GROWTH.factor * table.size, MOST_GROWTH.rows)) {
    const message = `The ${table.size} rows would become ${count}. If the groups keep no regular step, leave out \`period\`.`;
    throw new DtnnError('TOO_LARGE', message);
  }

  const rows: Rows = {
    count,
    records: new Int32Array(count).fill(-1),
    groups: new Int32Array(count),
    steps: new Int32Array(count),
    rowOf: new Int32Array(table.size).fill(-1),
    areEven: strides !== undefined,
    skipped: clock?.skipped ?? new Set(),
  };
  let start = 0;
  members.forEach((records, group) => {
    const first = steps[records[0]];
    rows.groups.fill(group, start, start + lengths[group]);
    for (let nth = 0; strides && nth < lengths[group]; nth++) rows.steps[start + nth] = first + nth * strides[group];
    records.forEach((record, nth) => {
      const row = start + (strides ? (steps[record] - first) / strides[group] : nth);
      if (rows.records[row] >= 0) throw duplicateKeys(table, keys, rows.records[row], record);
      rows.records[row] = record;
      rows.steps[row] = steps[record];
      rows.rowOf[record] = row;
    });
    start += lengths[group];
  });
  if (originals && clock) placeRepeats(table, originals, clock, rows.rowOf, warn);
  return rows;
}

/** The clock's steps, with those of the rows that lost their stamp where their neighbours leave just room for them. */
function placeUnstamped(table: Texts, clock: Clock, members: readonly number[][], warn: Warn): Int32Array {
  const steps = clock.steps.slice();
  for (const records of clock.isRegular ? members : []) {
    let before = -1;
    records.forEach((record, at) => {
      if (clock.steps[record] < 0) return;
      const distance = steps[record] - steps[records[before]];
      for (let nth = 1; Math.abs(distance) === at - before && before + nth < at; nth++) {
        steps[records[before + nth]] = steps[records[before]] + nth * Math.sign(distance);
      }
      before = at;
    });
  }
  const say = (isPlaced: boolean, fate: string): void => {
    const records = members.flat().filter((record) => clock.steps[record] < 0 && steps[record] >= 0 === isPlaced);
    if (records.length > 0) warn(`${table.place(records[0])} has no time${andOthers(records.length)}. ${fate}`);
  };
  if (clock.steps.includes(-1)) {
    say(true, 'Such a row was given the one time that its neighbours leave free.');
    say(false, 'Such a row has no place in the series, and is left as it is.');
  }
  return steps;
}

function placeRepeats(table: Texts, originals: Int32Array, clock: Clock, rowOf: Int32Array, warn: Warn): void {
  const repeats: number[] = [];
  originals.forEach((original, record) => {
    if (original === record || clock.steps[record] < 0) return;
    rowOf[record] = rowOf[original];
    repeats.push(record);
  });
  if (repeats.length === 0) return;
  const first = `${table.place(repeats[0])} repeats ${table.where(originals[repeats[0]])} cell for cell`;
  warn(`${first}${andOthers(repeats.length)}. A repeat counts once, and is kept.`);
}

function andOthers(count: number): string {
  return count > 1 ? `, and so it is with ${counted(count - 1, 'other row')}` : '';
}

/** For each group, the steps from one of its rows to the next; undefined if the groups keep no step. */
function stridesOf(
  members: readonly number[][],
  steps: Int32Array,
  clock: Clock,
  isForced: boolean,
): number[] | undefined {
  if (members.length === 1) return [1];
  let [neighbours, pairs] = [0, 0];
  const strides = members.map((records) => {
    const distances = records.slice(1).map((record, before) => steps[record] - steps[records[before]]);
    const stride = (records.length >= LEAST_FOR_OWN_STEP && distances.reduce(greatestCommonDivisor)) || 1;
    neighbours += distances.filter((distance) => distance === stride).length;
    pairs += distances.length;
    return stride;
  });
  const isDaily = clock.unitless || clock.moments[1] - clock.moments[0] >= DAY_IN_SECONDS;
  return isForced || neighbours >= LEAST_NEIGHBOURS[isDaily ? 'daily' : 'other'] * pairs ? strides : undefined;
}
