import type { NumericArray, Tensor } from '../../../base/tensor.js';
import type { Chunks, Target } from '../../format.js';
import { placeOf, type FoldedTable } from '../folded.js';
import { Estimates } from './estimates.js';
import { entriesOf } from './output.js';
import { findRowOrder, forEachCombination } from './row-order.js';
import { RowWriter } from './row-writer.js';
import { SheetWriter } from './sheet-writer.js';

/** Writes a table again with a tensor's values. What did not change stays as typed, and absent rows are added. */
export function rewriteTable(
  table: FoldedTable,
  tensor: Tensor<NumericArray>,
  target: Target,
  delimiter?: string,
): Chunks {
  const { frame, keys, records } = table;
  const { sheet, rows } = frame;
  const lines = new SheetWriter(sheet, rows[0], table, delimiter ?? sheet.delimiter);
  const writer = new RowWriter(table, new Estimates(table, entriesOf(tensor, target), target), lines);
  const lastRow = rows[rows.length - 1];
  let [nextRow, nextRecord] = [0, 0];
  const copyThrough = (last: number): void => {
    for (; nextRow <= last; nextRow++) {
      if (nextRow === rows[nextRecord]) writer.writeRecord(nextRecord++);
      else lines.writeAside(nextRow);
    }
  };

  if (!table.addsRows) {
    copyThrough(sheet.rowCount - 1);
    return lines.finish(target.note);
  }
  const order = findRowOrder(keys, rows.length);
  copyThrough(order.isKept ? rows[0] - 1 : lastRow);
  forEachCombination(order, (points) => {
    const place = placeOf(keys, (_, index) => points[index]);
    if (place < 0) return;
    if (records[place] < 0) writer.writeAbsent(points, place);
    else copyThrough(rows[records[place]]);
  });
  copyThrough(sheet.rowCount - 1);
  return lines.finish(target.note);
}
