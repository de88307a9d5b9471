import { DtnnError } from '../../../base/errors.js';
import { findLastIndex } from '../../../base/portable.js';
import { cross, groupingOf } from '../../../table/collections.js';
import { calendarColumns } from '../../../table/time/calendar.js';
import { follows, holdsBooleansWithGaps, holdsTimestamps, isDerived, isIdentifier, isRowNumber } from './columns.js';
import { groupBy, labelCount } from '../../../table/text/texts.js';
import { holdsTime } from '../../../table/time/time-column.js';
import type { Frame } from './frame.js';
import { STRAY_REPEATS } from '../../../table/keys.js';

import { quoted } from '../../../table/messages.js';
import { namesCoordinate, namesRemark, namesSubject, namesTime, namesValue } from '../../../table/text/names.js';
import { isInteger, parseAnyNumber } from '../../../table/text/numbers.js';

/** A column that tells fewer than this share of the rows apart hides duplicates, and is no key. */
const LEAST_GAIN = 0.02;
/** Numbers under no telling name pass for keys only if this share of the combinations occurs, and in a narrow table. */
const LEAST_DENSITY = 0.04;
const MOST_LONG_COLUMNS = 12;
/** In so few rows, one key may follow from another by chance. */
const FEW_ROWS = 8;
/** Rows that are named like this are taken in their order. */
const QUARTER_OR_WEEK = /^(?:\d{4}[- ]?[QW]\d\d?|Q\d[- ]\d{4})$/i;

/** The columns that may be keys, from the likeliest kind to the least. */
interface Candidates {
  times: number[];
  /** Text, and whatever is named as an identifier. */
  labels: number[];
  /** The other numbers: those that recur as keys do, and those that are left to be values. */
  recurring: number[];
  measured: number[];
}

/** The columns that tell the rows apart, in the file's order; none for a matrix. `values` are known not to be keys. */
export function detectKeys(frame: Frame, values: readonly number[] | undefined): number[] {
  const candidates = sortColumns(frame, values);
  const calendar = calendarColumns(frame);
  if (calendar.length > 0) {
    const others = candidates.labels.filter((column) => !calendar.includes(column));
    return [...new Set([...calendar, ...tellingApart(frame, [...calendar, ...others])])];
  }
  const keys = seriesKeys(frame, candidates) ?? plainLongKeys(frame, values) ?? longKeys(frame, candidates);
  if (candidates.times.length === 0 && (keys?.length ?? 0) < 3) refuseUnreadTimes(frame);
  // If nothing tells the rows apart, the times still are keys, and their duplicates get reported.
  const fallback = candidates.times.length > 0 ? [...candidates.times, ...candidates.labels] : [];
  return (keys ?? tellingApart(frame, fallback)).sort((a, b) => a - b);
}

function sortColumns(frame: Frame, values: readonly number[] | undefined): Candidates {
  const { kinds, names } = frame;
  const [times, named, texts, numbers]: number[][] = [[], [], [], []];
  for (const column of frame.columns) {
    if (kinds[column] === 'empty' || values?.includes(column) || isRowNumber(frame, column)) continue;
    if (holdsBooleansWithGaps(frame, column)) continue;
    if (holdsTime(frame, column)) times.push(column);
    else if (isIdentifier(frame, column)) named.push(column);
    else if (kinds[column] === 'number' && isDerived(frame, column)) continue;
    else if (!namesRemark(names[column])) (kinds[column] === 'text' ? texts : numbers).push(column);
  }
  const recurring = kinds.length > MOST_LONG_COLUMNS ? [] : numbers.filter((column) => recurs(frame, column));
  if (!values && recurring.length === numbers.length) {
    // Counts recur too, and one column has to be the value.
    const value = recurring.findIndex((column) => namesValue(names[column]));
    recurring.splice(value >= 0 ? value : findLastIndex(recurring, (column) => !namesCoordinate(names[column])), 1);
  }
  // A label of its own on every row is a row's name in a matrix.
  const labels = [...named, ...texts].filter(
    (column) => times.length > 0 || !isUnique(frame, labelCount(frame, column)),
  );
  return { times, labels, recurring, measured: numbers.filter((column) => !recurring.includes(column)) };
}

function recurs(frame: Frame, column: number): boolean {
  const sample = frame.sample(column).map((cell) => parseAnyNumber(cell) ?? NaN);
  if (sample.some(Number.isNaN)) return false;
  const isBesideValue = frame.kinds.length === 4 && frame.names.some(namesValue) && !namesValue(frame.names[column]);
  if (isBesideValue || namesCoordinate(frame.names[column])) return labelCount(frame, column) < frame.rows.length;

  const isCoarse = sample.every(Number.isInteger) || new Set(sample).size < 0.9 * sample.length;
  return isCoarse && 2 * labelCount(frame, column) <= frame.rows.length;
}

function isUnique({ rows: { length } }: Frame, groupCount: number): boolean {
  return length - groupCount <= Math.max(STRAY_REPEATS * length, length > 4 ? 1 : 0);
}

/** The keys of a table whose times all differ: a wide one, or a long one so sparse that its sensors never coincide. */
function seriesKeys(frame: Frame, { times, labels, recurring, measured }: Candidates): number[] | undefined {
  const keys = tellingApart(frame, times);
  const { count } = groupBy(frame, keys);
  if (keys.length === 0 || !isUnique(frame, count)) return undefined;
  // The date of a single day tells nothing apart, but is still part of the time.
  const date = times.find((column) => frame.kinds[column] === 'date');
  if (keys.length === 1 && frame.kinds[keys[0]] === 'clock' && date !== undefined) keys.push(date);
  if (recurring.length + measured.length > 1) return keys;
  const subject = labels.find(
    (column) => namesSubject(frame.names[column]) && 2 * labelCount(frame, column) <= frame.rows.length,
  );
  return tellingApart(frame, [...keys, ...labels]).length > keys.length ? undefined : [...keys, subject ?? []].flat();
}

/**
 * Three columns that are no measurements, beside one that is. They are the keys even where one tells no rows apart, as
 * with a single sensor, unless it only repeats another: a sensor's name beside its number, say.
 */
function plainLongKeys(frame: Frame, values: readonly number[] | undefined): number[] | undefined {
  const { kinds, names } = frame;
  const used = frame.columns.filter(
    (column) => kinds[column] !== 'empty' && !namesRemark(names[column]) && !isRowNumber(frame, column),
  );
  if (used.length !== 4) return undefined;
  const isIndex = (column: number): boolean =>
    (namesCoordinate(names[column]) || (names.some(namesValue) && !namesValue(names[column]))) &&
    frame.sample(column).every(isInteger);
  const keys = used.filter(
    (column) =>
      !values?.includes(column) &&
      (kinds[column] === 'text' || holdsTime(frame, column) || isIdentifier(frame, column) || isIndex(column)),
  );
  // A timestamp makes two axes by itself.
  if (keys.length !== 3 || keys.some((column) => holdsTimestamps(frame, column))) return undefined;
  const needed = tellingApart(frame, keys);
  const isRepetition = (column: number): boolean => !needed.includes(column) && labelCount(frame, column) > 1;
  return needed.length === 2 && frame.rows.length > FEW_ROWS && keys.some(isRepetition) ? undefined : keys;
}

function longKeys(frame: Frame, { times, labels, recurring, measured }: Candidates): number[] | undefined {
  const all = [...times, ...labels, ...recurring];
  const keys = tellingApart(frame, all);
  if (keys.length < 2) return undefined;

  const { count } = groupBy(frame, keys);
  const density = keys.reduce((share, column) => share / labelCount(frame, column), count);
  const isNamed = (column: number): boolean => !recurring.includes(column) || namesCoordinate(frame.names[column]);
  const isExact = keys.length === 3 && all.length + measured.length <= 4;
  // Counts may tell rows apart by chance. But they would fill a grid this densely only with many collisions.
  const duplicates = frame.rows.length - count;
  const isBeyondChance = density >= LEAST_DENSITY && (frame.rows.length * density) / 2 >= 3 + 4 * duplicates;
  if (!keys.every((column) => recurring.includes(column))) {
    return keys.every(isNamed) || isBeyondChance || density > 0.5 ? keys : undefined;
  }
  // Numbers alone are a matrix, unless their names or their pattern say otherwise.
  if (isExact && frame.names.some(namesValue)) return keys;
  if (keys.every(isNamed)) return isExact || density >= LEAST_DENSITY ? keys : undefined;
  const isFull = frame.hasHeader && duplicates === 0 && density > 0.5;
  return isExact && isUnique(frame, count) && (isBeyondChance || isFull) ? keys : undefined;
}

/** The columns that tell more rows apart than those before them, less any that a later one implies. */
function tellingApart(frame: Frame, candidates: readonly number[]): number[] {
  const records = frame.rows.length;
  const keys: number[] = [];
  let groups = groupBy(frame, keys);
  for (const column of candidates) {
    if (groups.count === records && keys.length > 0) break;
    const finer = cross(groups, groupingOf(frame.labels(column)));
    const gain = finer.count - groups.count;
    const isSlight =
      isUnique(frame, groups.count) && gain <= LEAST_GAIN * records && !namesSubject(frame.names[column]);
    if (records > 1 && (gain === 0 || isSlight)) continue;
    keys.push(column);
    groups = finer;
  }
  return keys.filter((column, at) => !keys.slice(at + 1).some((later) => follows(frame, column, later)));
}

export class UnreadTimeError extends DtnnError {}

/** Times in an unknown spelling must not turn a series into a matrix, whose absent rows nobody would notice. */
function refuseUnreadTimes(frame: Frame): void {
  const isUnread = (column: number): boolean => {
    const cell = frame.cell(0, column);
    if (frame.kinds[column] !== 'text' || QUARTER_OR_WEEK.test(cell)) return false;
    return /\d:\d\d/.test(cell) || (namesTime(frame.names[column]) && /\d/.test(cell));
  };
  const column = frame.columns.find(isUnread);
  if (column === undefined) return;
  throw new UnreadTimeError(
    'AMBIGUOUS_FILE',
    `${frame.place(0, column)}: ${quoted(frame.cell(0, column))} is not a known spelling of a time. ` +
      'Write it like 2024-01-31 08:00, or give `keys: []` to take the rows in their order.',
  );
}
