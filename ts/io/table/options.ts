import { DtnnError } from '../../base/errors.js';
import type { DecimalMark } from '../../table/text/numbers.js';
import type { DateOrder } from '../../table/time/dates.js';

/** How to read CSV and TSV. Each option is detected where the file makes it clear. */
export interface TableReadOptions {
  /** The columns that say where a row belongs, in axis order, by name or by number from 1. None reads a matrix. */
  keys?: readonly string[];
  /** The column or columns that hold the values, by name or by number from 1. */
  value?: string | readonly string[];
  /** The length at which time is folded into two axes: a number of steps, or a duration such as `12h` or `1w`. */
  period?: number | string;
  /** The encoding of a file without a byte-order mark, such as `gbk` or `shift_jis`. */
  encoding?: string;
  /** The order of the fields in a date such as 01/02/2024. */
  dateOrder?: DateOrder;
  /** The decimal mark, which settles what 1.234 and 1,234 mean. */
  decimal?: DecimalMark;
  /** The IANA zone of timestamps that have no offset, such as `Europe/Berlin`. */
  timeZone?: string;
  /** Whether a row of column names comes before the data. */
  header?: boolean;
}

const isString = (value: unknown): boolean => typeof value === 'string';
const isStrings = (value: unknown): boolean => Array.isArray(value) && value.every(isString);

const CHECKS: Record<keyof TableReadOptions, readonly [string, (value: unknown) => boolean]> = {
  keys: ['an array of column names', isStrings],
  value: ['one or more column names', (value) => isString(value) || (isStrings(value) && String(value) !== '')],
  period: ['a number of rows or a duration', (value) => isString(value) || typeof value === 'number'],
  encoding: ['the name of an encoding', isString],
  dateOrder: ['dmy, mdy or ymd', (value) => value === 'dmy' || value === 'mdy' || value === 'ymd'],
  decimal: ['"." or ","', (value) => value === '.' || value === ','],
  timeZone: ['the name of a time zone', isString],
  header: ['true or false', (value) => typeof value === 'boolean'],
};

/** A checked copy of the options that concern tables. */
export function checkOptions(options: TableReadOptions): TableReadOptions {
  const names = (Object.keys(CHECKS) as (keyof TableReadOptions)[]).filter((name) => options[name] !== undefined);
  for (const name of names) {
    const [expected, isValid] = CHECKS[name];
    if (isValid(options[name])) continue;
    throw new DtnnError('INVALID_OPTION', `\`${name}\` must be ${expected}, not ${JSON.stringify(options[name])}.`);
  }
  const copy = (value: unknown): unknown => (Array.isArray(value) ? value.slice() : value);
  return Object.fromEntries(names.map((name) => [name, copy(options[name])]));
}
