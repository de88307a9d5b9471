import { DtnnError } from '../../base/errors.js';
import { entryCount, formatShape } from '../../base/tensor.js';
import type { Axis } from '../dataset.js';
import { malformed } from '../support/refusals.js';
import { isTemporal } from '../../table/text/kinds.js';
import { range, type Grouping } from '../../table/collections.js';
import type { Key } from './keys/key.js';
import { labelKey } from './keys/label-key.js';
import { dateKey, rowKey, timeKey } from './keys/time-key.js';
import { categoryColumns } from './layout/columns.js';
import { groupBy } from '../../table/text/texts.js';
import { findFrame, Frame } from './layout/frame.js';
import { chooseLayout, type Layout } from './layout/layout.js';
import { findLookalikes } from '../../table/text/lookalikes.js';
import { quoted, type Warn } from '../../table/messages.js';
import type { TableReadOptions } from './options.js';
import { decodeSheet, type TableSource } from './text/decode.js';
import type { TextEncoding } from './text/encoding.js';
import type { Sheet } from './text/sheet.js';
import { readValues, type Values } from './values.js';

/** A table with each of its records placed in a tensor. */
export interface FoldedTable extends TextEncoding {
  frame: Frame;
  layout: Layout;
  /** In the order of their axes. The axis of a wide table's columns comes last. */
  keys: Key[];
  shape: number[];
  /** The record at each combination of the keys' positions, in row-major order; -1 where there is none. */
  records: Int32Array;
  /** Whether the places without a record are written as new rows. */
  addsRows: boolean;
  values: Values;
}

/** Columns taken for keys by mistake multiply to a huge grid. Beyond a small size, this share of it must have rows. */
const LEAST_DENSITY = 0.001;
const SMALL_GRID = 2 ** 20;

export function parseTable(source: TableSource, warn: Warn): FoldedTable {
  const { sheet, encoding } = decodeSheet(source, warn);
  return tableIn(sheet, encoding, source.options, source.maxBytes, warn);
}

export function tableIn(
  sheet: Sheet,
  encoding: TextEncoding,
  options: TableReadOptions,
  maxBytes: number,
  warn: Warn,
): FoldedTable {
  let frame = findFrame(sheet, options.header, warn);
  const layout = chooseLayout(frame, options, warn);
  if (layout.time.length + layout.labels.length === 0) {
    frame = withRowsOfGaps(frame, warn);
    for (const column of categoryColumns(frame, layout.values)) {
      const lookalikes = findLookalikes(frame, column);
      if (lookalikes) warn(`${lookalikes} They were taken as one.`);
    }
  }
  const values = readValues(frame, layout.values, options.decimal, warn);
  const keys = makeKeys(frame, layout, options, warn);
  const shape = [...keys.flatMap((key) => key.shape), ...(layout.isWide ? [layout.values.length] : [])];
  checkSize(frame, keys, shape, maxBytes);
  const records = placeRecords(frame, keys);
  // Sensors that each report at times of their own would all get a row at each other's times.
  const addsRows = !keys[0].isUneven || 2 * frame.rows.length > records.length;
  return { frame, layout, keys, shape, records, addsRows, values, ...encoding };
}

/** In a matrix, a row of empty cells between others is how pandas and spreadsheets write a row of gaps. */
export function withRowsOfGaps(frame: Frame, warn: Warn): Frame {
  const { sheet, rows, names, kinds } = frame;
  // Beside rows that have names or labels, it only sets groups apart.
  if (kinds.includes('text')) return frame;
  const isGaps = (row: number): boolean =>
    sheet.width(row) === kinds.length && sheet.isBlank(row) && (kinds.length > 1 || sheet.raw(row, 0) === '""');
  const added = range(rows[rows.length - 1]).filter((row) => row > rows[0] && isGaps(row));
  if (added.length === 0) return frame;
  warn(`Line ${sheet.line(added[0])} has only empty cells. In a table without keys, such a line is a row of gaps.`);
  const all = [...rows, ...added].sort((a, b) => a - b);
  return new Frame(sheet, all, frame.hasHeader ? names : undefined, kinds.length);
}

function makeKeys(
  frame: Frame,
  { time, isCalendar, labels, isWide }: Layout,
  options: TableReadOptions,
  warn: Warn,
): Key[] {
  if (time.length + labels.length === 0) return [rowKey(frame.rows.length, options.period)];
  if (time.length === 0 && options.period !== undefined) {
    const message = `\`period\` folds a series of times, but this table has the keys ${frame.titles(labels)}.`;
    throw new DtnnError('INVALID_OPTION', message);
  }
  const seriesWithout = (columns: readonly number[]): Grouping =>
    groupBy(
      frame,
      [...time, ...labels].filter((other) => !columns.includes(other)),
    );
  const keys = labels.map((column) =>
    isTemporal(frame.kinds[column])
      ? dateKey(frame, column, () => seriesWithout([column]), options, warn)
      : labelKey(frame, column, warn),
  );
  if (time.length === 0) return keys;
  // With two other axes, time is the third as it stands.
  const folds = options.period !== undefined || labels.length + Number(isWide) < 2;
  return [timeKey(frame, time, () => seriesWithout(time), { ...options, folds, isCalendar }, warn), ...keys];
}

function checkSize(frame: Frame, keys: readonly Key[], shape: readonly number[], maxBytes: number): void {
  const entries = entryCount(shape);
  const places = entryCount(keys.flatMap((key) => key.shape));
  const bytes = entries * Float64Array.BYTES_PER_ELEMENT;
  const isHollow = entries > SMALL_GRID && frame.rows.length < LEAST_DENSITY * places;
  if (bytes <= maxBytes && !isHollow) return;
  const columns = keys.flatMap((key) => key.columns);
  const grid = `${columns.length > 0 ? `The keys ${frame.titles(columns)} make` : 'The table makes'} a tensor of ${formatShape(shape)}`;
  const fault =
    bytes > maxBytes
      ? `which would take ${bytes} bytes, more than the limit of ${maxBytes}`
      : `which is beyond the limit of ${1 / LEAST_DENSITY} combinations for each of the ${frame.rows.length} rows`;
  throw new DtnnError('TOO_LARGE', `${grid}, ${fault}. If these are not the keys, name them with \`keys\`.`);
}

/** Where a combination of points lies among `FoldedTable.records`; -1 if it can have no row. */
export function placeOf(keys: readonly Key[], pointOf: (key: Key, index: number) => number): number {
  let place = 0;
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index];
    const position = key.position(pointOf(key, index));
    if (position < 0) return -1;
    place = place * key.shape[0] * (key.shape[1] ?? 1) + position;
  }
  return place;
}

function placeRecords(frame: Frame, keys: readonly Key[]): Int32Array {
  const records = new Int32Array(entryCount(keys.flatMap((key) => key.shape))).fill(-1);
  for (let record = 0; record < frame.rows.length; record++) {
    const place = placeOf(keys, (key) => key.points[record]);
    if (records[place] >= 0) throw duplicate(frame, keys, records[place], record);
    records[place] = record;
  }
  return records;
}

function duplicate(frame: Frame, keys: readonly Key[], first: number, second: number): DtnnError {
  const columns = keys.flatMap((key) => key.columns).sort((a, b) => a - b);
  const labels = columns.map((column) => quoted(frame.cell(second, column))).join(', ');
  const lines = [first, second].map((record) => frame.sheet.line(frame.rows[record]));
  const isSmallHour = (column: number): boolean => /^0?[1-3]$|(?:^|[ T])0?[1-3]:\d\d/.test(frame.cell(second, column));
  const daylightSaving =
    columns.some((column) => frame.kinds[column] === 'date') && columns.some(isSmallHour)
      ? ' If daylight saving ended then, keep date and time in one column, and give offsets or `timeZone`.'
      : '';
  return malformed(
    `Duplicate keys: lines ${lines.join(' and ')} both have ${labels}. ` +
      `Remove one, or name the columns that tell the rows apart with \`keys\`.${daylightSaving}`,
  );
}

/** The combinations of the keys that could have a row, and have none. */
export function absentRowCount({ frame, keys, addsRows }: FoldedTable): number {
  const counts = keys.map(({ count, position }) => range(count).filter((point) => position(point) >= 0).length);
  return addsRows ? entryCount(counts) - frame.rows.length : 0;
}

export function toEntries({ records, values: { cells }, layout }: FoldedTable): Float64Array {
  const width = layout.values.length;
  const data = new Float64Array(records.length * width).fill(NaN);
  records.forEach((record, place) => {
    for (let at = 0; record >= 0 && at < width; at++) data[place * width + at] = cells[record * width + at];
  });
  return data;
}

export function axesOf({ frame, keys, layout }: FoldedTable): Axis[] {
  const labels = frame.hasHeader ? { labels: layout.values.map((column) => frame.names[column]) } : {};
  return [...keys.flatMap((key) => key.axes()), ...(layout.isWide ? [{ name: 'column', ...labels }] : [])];
}
