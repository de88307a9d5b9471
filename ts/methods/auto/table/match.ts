// Finding a model's columns in a table.
import { DtnnError } from '../../../base/errors.js';
import type { Column, Table } from '../../../table/table.js';
import type { Coding } from './coding.js';

const MOST_NAMED = 8;

export function listNames(items: readonly { name: string }[], most = MOST_NAMED): string {
  const names = items.slice(0, most).map(({ name }) => `'${name}'`);
  return names.join(', ') + (items.length > most ? ` and ${items.length - most} more` : '');
}

export function withDistinctNames<Named extends { name: string }>(columns: readonly Named[]): Named[] {
  const taken = new Set<string>();
  return columns.map((column) => {
    let { name } = column;
    for (let copy = 2; taken.has(name); copy++) name = `${column.name} (${copy})`;
    taken.add(name);
    return { ...column, name };
  });
}

/** The table's column for each of the model's variables. Any other is passed through, unless it has numbers to fill. */
export function matchColumns(
  { columns }: Table,
  { variables, reusable }: { variables: readonly Coding[]; reusable: boolean },
): readonly Column[] {
  if (!reusable) return columns;
  const byName = new Map(columns.map((column) => [column.name, column]));
  const known = new Set(variables.map(({ name }) => name));
  const others = columns.filter(({ name }) => !known.has(name));
  const absent = variables.filter(({ name, kind }) => !byName.has(name) && kind !== 'empty');
  if (absent.length > 0) {
    const instead = others.length > 0 ? ` It has ${listNames(others)}, which the model does not know.` : '';
    refuse(`The model was fitted with ${listNames(absent)}, which the table lacks.${instead}`);
  }
  const hasGaps = ({ values, excluded }: Column): boolean =>
    values.some((value, row) => Number.isNaN(value) && !excluded?.[row]);
  const unfillable = others.filter((column) => !column.levels && hasGaps(column));
  if (unfillable.length > 0)
    refuse(`The model does not know ${listNames(unfillable)}, and so cannot fill the gaps there.`);

  const blank = new Float32Array(columns.at(0)?.values.length ?? 0).fill(NaN);
  const matched = variables.map(({ name }) => byName.get(name) ?? { name, values: blank });
  const texts = matched.filter(
    ({ levels, values }, n) =>
      levels && !variables[n].levels && variables[n].kind !== 'empty' && !values.every(Number.isNaN),
  );
  if (texts.length > 0) refuse(`The model has numbers in ${listNames(texts)}, where the table has text.`);
  return matched;
}

function refuse(message: string): never {
  throw new DtnnError('MODEL_MISMATCH', message);
}
