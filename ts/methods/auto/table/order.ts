// Whether a table's rows follow one another.
import type { Decision } from '../../../pipeline/result.js';
import type { Table } from '../../../table/table.js';
import { followsOn, sampleOf } from './traits.js';

/** So few rows cannot show whether they have an order, and are taken to have one. */
export const FEW_ROWS = 24;
const MOST_COLUMNS = 32;
/** Among many short columns, some seem to have an order by chance. It takes this share of them. */
const LEAST_SHARE = 0.25;

/** Whether it has so many columns of so few rows that chance alone gives some of them any trait. */
export function hasShortColumns({ rowCount, columns }: Table): boolean {
  return rowCount <= 100 && columns.length >= 100;
}

export function findOrder(table: Table): { ordered: boolean; decision: Decision } {
  const { time, unordered, rowCount, columns } = table;
  const decided = (ordered: boolean, reason: string): ReturnType<typeof findOrder> => ({
    ordered,
    decision: { choice: ordered ? 'A series: the rows follow one another' : 'Rows without order', reason },
  });
  if (time) return decided(true, 'The rows are steps in time.');
  if (unordered) return decided(false, 'The rows are samples.');
  const numbers = columns.filter(({ levels }) => !levels);
  if (rowCount <= FEW_ROWS && !hasShortColumns(table)) return decided(true, 'They are too few to show otherwise.');
  if (columns.length === 1) return decided(true, 'A single column has nothing else to go by.');
  const stride = Math.ceil(numbers.length / MOST_COLUMNS);
  const tested = numbers.filter((_, n) => n % stride === 0);
  let needed = hasShortColumns(table) ? Math.ceil(LEAST_SHARE * tested.length) : 1;
  const witness = tested.find(({ values }) => followsOn(sampleOf(values)) && --needed === 0);
  return witness
    ? decided(true, `Successive readings of '${witness.name}' are more alike than chance explains.`)
    : decided(false, 'Successive readings are no more alike than chance explains.');
}
