// What `dtnn info` says of a table of records.
import { describeCarried, namesOf } from '../../display/columns.js';
import { formatCount } from '../../display/numbers.js';
import type { TableMatrix } from '../../display/table-matrix.js';
import type { CarriedColumn } from 'dtnn';

/** `table` in the JSON. */
export interface TableOutline {
  rows: number;
  addedRows: number;
  time: string[];
  isRegular: boolean;
  by: string[];
  groups: number;
  /** Their gaps include those of the added rows. A category has its `levels`. */
  variables: { name: string; gaps: number; levels?: string[] }[];
  carried: CarriedColumn[];
}

export function outlineOfTable({ description }: TableMatrix): TableOutline {
  const { origins, time, clock, by, groups, variables, carried } = description;
  const addedRows = origins.filter((record) => record < 0).length;
  return {
    ...{ rows: origins.length - addedRows, addedRows, time, isRegular: clock?.isRegular ?? false },
    ...{ by, groups: groups?.labels.length ?? 0, carried },
    variables: variables.map(({ name, values, levels }) => ({
      name,
      gaps: values.filter(Number.isNaN).length,
      levels,
    })),
  };
}

export function tableFields({
  rows,
  addedRows,
  time,
  isRegular,
  by,
  groups,
  variables,
  carried,
}: TableOutline): [string, string][] {
  const named = (areCategories: boolean): string =>
    namesOf(variables.filter(({ levels }) => Boolean(levels) === areCategories).map(({ name }) => name));
  const gaps = variables.reduce((sum, variable) => sum + variable.gaps, 0);
  const fields: [string, string | false][] = [
    ['Rows', formatCount(rows) + (addedRows > 0 ? `, and ${formatCount(addedRows)} more for absent times` : '')],
    ['Time', time.length > 0 && `${namesOf(time)}, ${isRegular ? 'on a regular clock' : 'at uneven steps'}`],
    ['Groups', by.length > 0 && `${formatCount(groups)}, by ${namesOf(by)}`],
    ['Numbers', named(false)],
    ['Categories', named(true)],
    ['Not filled', describeCarried(carried)],
    ['Missing', `${formatCount(gaps)} of ${formatCount((rows + addedRows) * variables.length)} cells`],
  ];
  return fields.filter((field): field is [string, string] => Boolean(field[1]));
}
