// What `completeTable`, `describeTable` and `fit` do first with a table and its options.
import { DtnnError } from '../../base/errors.js';
import { arePositions } from '../../base/positions.js';
import { checkOptionsOf, flag, oneOf, rule, type Rule } from '../../base/rules.js';
import { METHODS } from '../../methods/index.js';
import { Run } from '../../pipeline/run.js';
import { arrange, type Arrangement } from '../../table/arrange.js';
import { invalidTable, recordsOf } from '../../table/records.js';
import { checkOptions, COMMON } from '../check-options.js';
import { schemaOf, type FittedTable } from './model.js';
import type { TableOptions } from './types.js';

const each = (expected: string, ...types: string[]): Rule =>
  rule(expected, (value) => [value].flat().every((item) => types.includes(typeof item)));
const NAMES = each('the name of a column, or a list of names', 'string');

const { maxGap, bounds, seed, workers, pool, signal, onProgress } = COMMON;
const RULES: Record<string, Rule> = {
  ...METHODS.auto.rules,
  ...{ maxGap, bounds, seed, workers, pool, signal, onProgress },
  method: oneOf('auto'),
  time: NAMES,
  by: NAMES,
  positions: rule(
    'false, or the names of two columns as { latitude, longitude } or { x, y }',
    (value) => value === false || arePositions(value, (name) => typeof name === 'string'),
  ),
  ignore: NAMES,
  newRows: flag,
  missing: each('a number or a text, or a list of them', 'number', 'string'),
  exclude: oneOf('unobserved'),
  period: rule('a number of rows or a duration', (value) => typeof value === 'number' || typeof value === 'string'),
  dateOrder: oneOf('dmy', 'mdy', 'ymd'),
  timeZone: rule('the name of a time zone', (value) => typeof value === 'string'),
};

/** `owner` is the function that was called. */
export function checkTableOptions(owner: string, options: TableOptions): void {
  checkOptionsOf(owner, options, RULES);
  checkOptions({ fill: options.fill, draws: options.draws });
}

/** With a model to fill with, the table is read as the model's own was. */
export function prepareTable(input: unknown, options: TableOptions, fitted?: FittedTable): Arrangement {
  const records = recordsOf(input);
  try {
    return arrange(records, options, fitted && schemaOf(fitted));
  } catch (error) {
    // Dates and numbers are read as those of a file are, and refused with the same codes.
    const isOfFile = error instanceof DtnnError && ['MALFORMED_FILE', 'AMBIGUOUS_FILE'].includes(error.code);
    throw isOfFile && !records.file ? invalidTable(error.message) : error;
  }
}

/** Refuses a table from which nothing can be learned. */
export function checkHasVariables({ table, carried }: Arrangement): void {
  if (table.columns.length > 0) return;
  const names = carried.slice(0, 8).map(({ name, reason }) => `${JSON.stringify(name)} (${reason})`);
  const rest =
    names.length > 0 ? ` It only carries ${names.join(', ')}. To have a column filled, name it in \`kinds\`.` : '';
  throw new DtnnError('NOTHING_OBSERVED', `The table has no column of numbers or categories with a reading.${rest}`);
}

/** A run for a call with these options. */
export function runOf({ workers, pool, signal, onProgress }: TableOptions): Run {
  return new Run({ workers, pool, signal, onProgress });
}
