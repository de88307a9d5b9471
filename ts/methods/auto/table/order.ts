// Whether a table's rows follow one another.
import type { Decision } from '../../../pipeline/result.js';
import type { Table } from '../../../table/table.js';
import { followsOn, sampleOf } from './traits.js';

/** So few rows cannot show whether they have an order, and are taken to have one. */
export const FEW_ROWS = 24;
const MOST_COLUMNS = 32;

export function findOrder({ time, unordered, rowCount, columns }: Table): { ordered: boolean; decision: Decision } {
  const decided = (ordered: boolean, reason: string): ReturnType<typeof findOrder> => ({
    ordered,
    decision: { choice: ordered ? 'A series: the rows follow one another' : 'Rows without order', reason },
  });
  if (time) return decided(true, 'The rows are steps in time.');
  if (unordered) return decided(false, 'The rows are samples.');
  const numbers = columns.filter(({ levels }) => !levels);
  if (rowCount <= FEW_ROWS) return decided(true, 'They are too few to show otherwise.');
  if (columns.length === 1) return decided(true, 'A single column has nothing else to go by.');
  const stride = Math.ceil(numbers.length / MOST_COLUMNS);
  const witness = numbers.find(({ values }, n) => n % stride === 0 && followsOn(sampleOf(values)));
  return witness
    ? decided(true, `Successive readings of '${witness.name}' are more alike than chance explains.`)
    : decided(false, 'In no column are successive readings more alike than chance explains.');
}
