import { DtnnError } from '../../../base/errors.js';
import { findLastIndex } from '../../../base/portable.js';
import { ambiguous, malformed } from '../../support/refusals.js';
import { follows, holdsBooleansWithGaps, holdsTimestamps, isDerived, isIdentifier, isRowNumber } from './columns.js';
import { holdsDates, holdsTime } from '../../../table/time/time-column.js';

import { calendarColumns, hasTimeOfDay } from '../../../table/time/calendar.js';
import { areSamples } from './samples.js';
import { detectKeys } from './detect-keys.js';
import { toLabel, type Frame } from './frame.js';
import { quoted, type Warn } from '../../../table/messages.js';
import { indexHeader, namesRemark, namesSubject, namesTime, namesValue } from '../../../table/text/names.js';
import { isInteger, parseAnyNumber } from '../../../table/text/numbers.js';
import type { TableReadOptions } from '../options.js';
import { timeReading } from '../../../table/time/time-column.js';

/** The part that each column plays. Those not listed are carried along. */
export interface Layout {
  /** The key that is a regular series of times and may be folded: a column, date and time of day, or year, month, day... */
  time: number[];
  /** Whether `time` is a number for each part of the calendar. */
  isCalendar: boolean;
  /** The other keys, each an axis of the labels that occur. With no key at all, the rows are an axis as they stand. */
  labels: number[];
  values: number[];
  /** Whether the value columns make an axis, as they do in a wide table even if there is only one. */
  isWide: boolean;
}

export function chooseLayout(frame: Frame, options: TableReadOptions, warn: Warn): Layout {
  const givenValues = options.value === undefined ? undefined : findColumns(frame, [options.value].flat(), 'value');
  const givenKeys = options.keys && findColumns(frame, options.keys, 'keys');
  const shared = givenKeys?.filter((column) => givenValues?.includes(column)) ?? [];
  if (shared.length > 0)
    throw new DtnnError('INVALID_OPTION', `Column ${frame.titles(shared)} is both a key and a value.`);
  if (!givenKeys && !givenValues && isIndexed(frame)) {
    return {
      time: [],
      isCalendar: false,
      labels: frame.columns.slice(0, -1),
      values: frame.columns.slice(-1),
      isWide: false,
    };
  }

  const { time, isCalendar, labels } = givenKeys
    ? arrange(givenKeys, timeKey(frame, givenKeys, true), false)
    : findKeys(frame, givenValues, warn);
  const keys = [...time, ...labels];
  const hasClock = time.length > 0 && (isCalendar ? hasTimeOfDay(frame, time) : holdsTimestamps(frame, time[0]));
  const isFolded = hasClock || (time.length > 0 && options.period !== undefined);
  const isLong = labels.length >= (isFolded ? 1 : 3);
  const values = givenValues ?? (isLong ? [detectValue(frame, keys)] : withoutProperties(frame, keys));
  if (values.length === 0) throw noValues();

  const used = new Set([...keys, ...values]);
  const unused = frame.columns.filter((column) => frame.kinds[column] !== 'empty' && !used.has(column));
  const part = keys.length > 0 ? 'Neither a key nor a value' : 'Carried along, and not filled';
  if (unused.length > 0 && !givenValues) warn(`${part}: column ${frame.titles(unused)}.`);
  return { time, isCalendar, labels, values, isWide: values.length > 1 || labels.length + Math.sign(time.length) < 2 };
}

type Keys = Pick<Layout, 'time' | 'isCalendar' | 'labels'>;

function arrange(keys: readonly number[], time: number[], isCalendar: boolean): Keys {
  return { time, isCalendar, labels: keys.filter((column) => !time.includes(column)) };
}

function findKeys(frame: Frame, values: readonly number[] | undefined, warn: Warn): Keys {
  const keys = detectKeys(frame, values);
  const calendar = calendarColumns(frame);
  const found = calendar.length > 0 ? arrange(keys, calendar, true) : arrange(keys, timeKey(frame, keys, false), false);
  const measured = values ?? withoutProperties(frame, keys).filter((column) => frame.kinds[column] !== 'empty');
  const named = values ? undefined : measured.find((column) => namesValue(frame.names[column]));
  if (areSamples(frame, found, named === undefined ? measured : [named])) {
    warn(
      `Each row was taken as a sample of its own. If the columns ${frame.titles(keys)} span a grid, name its \`keys\`.`,
    );
    return arrange([], [], false);
  }
  if (keys.length > 3 && !found.isCalendar) {
    throw ambiguous(`The rows differ in the columns ${frame.titles(keys)}. Choose the keys with \`keys\`.`);
  }
  // Columns that are named by numbers, such as years, are no keys.
  const isNumbered = frame.names.slice(1).every((name) => /^\d+$/.test(name));
  if (keys.length === 0 && frame.hasHeader && frame.kinds.length === 4 && !isNumbered) {
    warn('No keys were found, so the table was read as a matrix. If it is a long table, name its `keys`.');
  }
  return found;
}

function noValues(): DtnnError {
  return malformed('The table has no column of numbers besides its keys. Name its columns with `keys` and `value`.');
}

/** Finds columns by exact name, then by name in any case, then by number. */
export function findColumns(frame: Frame, wanted: readonly string[], option: string): number[] {
  const columns = wanted.map((text) => {
    const name = toLabel(text.trim());
    const exact = frame.columns.filter((column) => frame.names[column] === name);
    const loose = frame.columns.filter((column) => frame.names[column].toLowerCase() === name.toLowerCase());
    const found = exact.length > 0 ? exact : loose;
    if (found.length > 1) throw ambiguous(`${found.length} columns are named ${quoted(name)}. Give its number.`);
    if (found.length === 1) return found[0];
    if (isInteger(name) && Number(name) - 1 in frame.names) return Number(name) - 1;
    const message = `\`${option}\`: there is no column ${quoted(name)}. The columns are ${frame.titles(frame.columns)}.`;
    throw new DtnnError('INVALID_OPTION', message);
  });
  if (new Set(columns).size < columns.length)
    throw new DtnnError('INVALID_OPTION', `\`${option}\` names a column twice.`);
  return columns;
}

function isIndexed({ names }: Frame): boolean {
  return names.length > 1 && indexHeader(names.length - 1).every((name, column) => name === names[column]);
}

/** Three keys are three axes already, so only among fewer is one laid out in time. */
function timeKey(frame: Frame, keys: readonly number[], isGiven: boolean): number[] {
  if (keys.length > 2) return [];
  if (keys.length === 1) return holdsTime(frame, keys[0]) || (isGiven && timeReading(frame, keys[0])) ? [...keys] : [];
  const date = keys.find((column) => holdsDates(frame, column));
  const clock = keys.find((column) => frame.kinds[column] === 'clock');
  if (date !== undefined && clock !== undefined) return [date, clock];
  const time = date ?? keys.find((column) => holdsTime(frame, column));
  return time === undefined ? [] : [time];
}

/** The columns besides `keys` that hold values. A named column with none is a sensor that never reported. */
function measurements(frame: Frame, keys: readonly number[]): number[] {
  const isMatrix = keys.length === 0 && !frame.hasHeader;
  const lastUsed = findLastIndex(frame.kinds, (kind) => kind !== 'empty');
  return frame.columns.filter((column) => {
    const [kind, name] = [frame.kinds[column], frame.names[column]];
    if (keys.includes(column) || isIdentifier(frame, column) || namesRemark(name) || isRowNumber(frame, column))
      return false;
    if (isDerived(frame, column)) return false;
    if (kind === 'text') return holdsBooleansWithGaps(frame, column);
    if (kind === 'number') return !(namesTime(name) && (holdsDates(frame, column) || rises(frame, column)));
    return kind === 'empty' && (name !== '' || (isMatrix && column < lastUsed) || frame.sample(column).some(Boolean));
  });
}

function rises(frame: Frame, column: number): boolean {
  const sample = frame.sample(column).map((cell) => parseAnyNumber(cell) ?? NaN);
  return sample.length > 2 && sample.every((value, at) => at === 0 || value > sample[at - 1]);
}

/** The measurements, less those that are a property of one key, such as a sensor's latitude. */
function withoutProperties(frame: Frame, keys: readonly number[]): number[] {
  const columns = measurements(frame, keys);
  if (keys.length < 2 || columns.length < 2) return columns;
  const subjects = keys.filter((key) => namesSubject(frame.names[key]) || frame.kinds[key] === 'text');
  const isProperty = (column: number): boolean => subjects.some((key) => follows(frame, column, key));
  const rest = columns.filter((column) => frame.kinds[column] === 'empty' || !isProperty(column));
  return rest.length > 0 ? rest : columns;
}

/** The one column of a long table that holds its values. */
function detectValue(frame: Frame, keys: readonly number[]): number {
  const narrowings = [
    (column: number) => frame.kinds[column] === 'number',
    (column: number) => namesValue(frame.names[column]),
    (column: number) => !keys.some((key) => follows(frame, column, key)),
  ];
  let candidates = measurements(frame, keys);
  for (const keep of narrowings) {
    const kept = candidates.length > 1 ? candidates.filter(keep) : [];
    if (kept.length > 0) candidates = kept;
  }
  if (candidates.length === 0) throw noValues();
  if (candidates.length === 1) return candidates[0];
  throw ambiguous(`Any of the columns ${frame.titles(candidates)} may hold the values. Choose with \`value\`.`);
}
