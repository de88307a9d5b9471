// What tells a table's records apart: their time, and the patient, shop or site that they belong to.
import { cross, factorize, groupingOf, type Grouping } from './collections.js';
import { malformed, quoted, type Warn } from './messages.js';
import { namesCounter, namesGroup, namesRemark } from './text/names.js';
import { isGap, isInteger } from './text/numbers.js';
import type { RecordTexts } from './text/record-texts.js';
import { groupBy, labelCount, type Texts } from './text/texts.js';
import { readClock, stampedRecords, type Clock, type ClockOptions } from './time/clock.js';
import { findTimeColumns, isInOrder, namedTimeColumns, type TimeColumns } from './time/find-columns.js';

export interface Keys {
  clock?: Clock;
  by: number[];
  /** All the records are one group where `by` is empty. */
  groups: Grouping;
  /** For each record, the first one that is the same cell for cell. Only a series has repeats. */
  originals?: Int32Array;
}

export interface KeyOptions extends ClockOptions {
  /** Where these are absent, they are found. */
  time?: number[];
  by?: number[];
  /** The time and the groups together. */
  keys?: number[];
  /** The two columns of a position, which tell stations apart where no other names them. */
  place?: number[];
}

/** Among rows that are meant to be unique, a slip or a change of the clocks repeats no more than this share. */
export const STRAY_REPEATS = 0.1;
const MOST_GROUP_COLUMNS = 3;
/** Without a time, fewer labels are as well taken for a category. */
const LEAST_UNTIMED_GROUPS = 10;

export function findKeys(table: RecordTexts, options: KeyOptions, warn: Warn): Keys {
  const { time: named, keys } = options;
  const among = (keys ?? table.columns).filter((column) => !options.by?.includes(column));
  const time = named ? named.length > 0 && namedTimeColumns(table, named) : findTimeColumns(table, among);
  const given = options.by ?? keys?.filter((column) => !(time && time.columns.includes(column)));
  const notes: string[] = [];
  const isGiven = (named ?? keys) !== undefined;
  const series = time && asSeries(table, time, { ...options, by: given }, isGiven, (note) => notes.push(note));
  if (series && typeof series !== 'string') {
    notes.forEach(warn);
    return series;
  }
  // A column of years or of days is as often a property of the samples, and needs no remark.
  if (time && !time.isCalendar && table.kinds[time.columns[0]] !== 'number') {
    warn(
      `Column ${table.titles(time.columns)} was not taken for the time: ${series}. If it is, name it with \`time\`.`,
    );
  }
  const by = given ?? subjectOf(table, table.columns, LEAST_UNTIMED_GROUPS);
  return { by, groups: groupBy(table, by) };
}

/** The keys of a series, or the reason why these times make none. */
function asSeries(
  table: RecordTexts,
  time: TimeColumns,
  options: KeyOptions,
  isGiven: boolean,
  warn: Warn,
): Keys | string {
  const stamped = stampedRecords(table, time.columns);
  if (stamped.length === 0 && isGiven) throw malformed(`Column ${table.titles(time.columns)} has no times.`);
  if (2 * stamped.length <= table.size && !isGiven) return 'most rows have none';
  const others = table.columns.filter((column) => !time.columns.includes(column) && table.kinds[column] !== 'empty');
  const times = groupBy(table, time.columns);
  const originals = findOriginals(table, times, others);
  const distinct = stamped.filter((record) => originals[record] === record);
  const repeatsWith = (by: readonly number[]): number => {
    const { codes, count } = by.length > 0 ? cross(times, groupBy(table, by)) : times;
    const seen = new Uint8Array(count);
    for (const record of distinct) seen[codes[record]] = 1;
    return distinct.length - seen.reduce((sum, once) => sum + once, 0);
  };
  const strays = Math.max(STRAY_REPEATS * distinct.length, 1);
  const isUnique = repeatsWith([]) <= strays;
  let by = options.by ?? (isUnique ? subjectOf(table, others, 2) : tellingApart(table, others, times, repeatsWith));
  const { place } = options;
  const areStations = place && repeatsWith(by) > strays && 2 * groupBy(table, place).count <= table.size;
  if (!options.by && areStations && repeatsWith(place) <= strays) by = place;
  // Answers to a survey come twice by chance, and far more often than two exports overlap.
  const hasFewTimes = !options.by && by.length === 0 && 3 * times.count < table.size;
  if (!isGiven && (repeatsWith(by) > strays || hasFewTimes)) return 'its times repeat, and no column names a group';

  const clock = readClock(table, time, groupBy(table, by), options, warn);
  // The batch or the operator of a log changes now and then. Sensors that report in turn change from row to row.
  if (!options.by && clock.isRegular && repeatsWith([]) === 0 && !takeTurns(groupBy(table, by), clock)) by = [];
  if (!isGiven && !clock.isRegular) {
    if (table.size - stamped.length > strays) return 'many rows have none';
    // Dates of birth and the like order no series.
    const isAttribute = by.length === 0 && table.kinds.includes('text') && !isInOrder(clock.steps);
    if (isAttribute) return 'its times are uneven and in no order';
  }
  return { clock, by, groups: groupBy(table, by), originals };
}

/** Exports that overlap repeat rows, though each may count its own. */
function findOriginals(table: Texts, times: Grouping, others: readonly number[]): Int32Array {
  let alike = times;
  for (const column of others) {
    if (alike.count === table.size) break;
    const mayCount = namesCounter(table.names[column]) || isUnnamed(table.names[column]);
    if (mayCount && 2 * labelCount(table, column) > table.size) continue;
    const { codes } = alike;
    const sizes = new Int32Array(alike.count);
    for (const code of codes) sizes[code]++;
    const cells = factorize(table.size, (record) => (sizes[codes[record]] > 1 ? table.cell(record, column) : ''));
    alike = cross(alike, groupingOf(cells));
  }
  const firsts = new Int32Array(alike.count).fill(-1);
  return alike.codes.map((code, record) => (firsts[code] < 0 ? (firsts[code] = record) : firsts[code]));
}

/** pandas and R leave the column of row numbers without a name, and `readTable` calls it by its place. */
export function isUnnamed(name: string): boolean {
  return /^(?:|column 1|unnamed: 0)$/i.test(name);
}

function holdsLabels(table: Texts, column: number): boolean {
  const sample = table.sample(column);
  const isLabels = table.kinds[column] === 'text' || (table.kinds[column] === 'number' && sample.every(isInteger));
  return isLabels && !namesRemark(table.names[column]) && 2 * labelCount(table, column) <= table.size;
}

function isWhole(table: Texts, column: number): boolean {
  return !table.labels(column).levels.some((label) => label === '' || (table.kinds[column] !== 'text' && isGap(label)));
}

/** The column with the most labels, of those that are named as a patient's or a sensor's is. */
function subjectOf(table: Texts, columns: readonly number[], least: number): number[] {
  return columns
    .filter((column) => namesGroup(table.names[column]) && holdsLabels(table, column) && isWhole(table, column))
    .filter((column) => labelCount(table, column) >= least)
    .sort((a, b) => labelCount(table, b) - labelCount(table, a))
    .slice(0, 1);
}

/** The fewest columns that tell apart the records of one time. Names count first, then text, then numbers. */
function tellingApart(
  table: Texts,
  columns: readonly number[],
  times: Grouping,
  repeatsWith: (by: readonly number[]) => number,
): number[] {
  const rank = (column: number): number =>
    namesGroup(table.names[column]) ? 0 : table.kinds[column] === 'text' ? 1 : 2;
  let [by, repeats] = [new Array<number>(), repeatsWith([])];
  for (const column of [...columns].sort((a, b) => rank(a) - rank(b))) {
    if (repeats === 0) break;
    if (!holdsLabels(table, column) || (rank(column) > 0 && !isWhole(table, column))) continue;
    const finer = [...by, column];
    const left = repeatsWith(finer);
    // Measurements tell rows apart too, but by chance: few of their values come at any one time.
    const isDense = 2 * cross(times, groupBy(table, [column])).count > times.count * labelCount(table, column);
    const isNeeded = repeats > STRAY_REPEATS * table.size || rank(column) === 0;
    if (left < repeats && isNeeded && (rank(column) < 2 || isDense)) [by, repeats] = [finer, left];
  }
  for (const column of [...by].reverse()) {
    const fewer = by.filter((other) => other !== column);
    if (repeatsWith(fewer) === repeats) by = fewer;
  }
  return by.length <= MOST_GROUP_COLUMNS && 2 * groupBy(table, by).count <= table.size ? by.sort((a, b) => a - b) : [];
}

function takeTurns({ codes }: Grouping, { steps, moments }: Clock): boolean {
  const groupAt = new Int32Array(moments.length).fill(-1);
  steps.forEach((step, record) => step >= 0 && (groupAt[step] = codes[record]));
  const sequence = groupAt.filter((group) => group >= 0);
  return 3 * sequence.filter((group, at) => at > 0 && group !== sequence[at - 1]).length > sequence.length;
}

/** The refusal of two records that have one place on a regular clock. */
export function duplicateKeys(table: Texts, { clock, by }: Keys, first: number, second: number): Error {
  const labels = [...(clock?.columns ?? []), ...by].map((column) => quoted(table.cell(second, column)));
  return malformed(
    `Duplicate keys: ${table.where(first)} and ${table.where(second)} both have ${labels.join(', ')}, and other values. ` +
      'Remove one, or name the column that tells them apart with `by`.',
  );
}
