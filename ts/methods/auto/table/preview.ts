// A first look at the fill, before anything is learned.
import type { FloatArray } from '../../../base/tensor.js';
import type { Run } from '../../../pipeline/run.js';
import type { Table } from '../../../table/table.js';
import type { Limits } from '../shared/codings.js';
import { decoderOf, isNumeric, restore } from './coding.js';
import { IGNORED, READ, type Sheet } from './sheet.js';

/** A gap in a series has the last reading before it. Any other has its variable's mean, and one in text stays empty. */
export async function sketchOf(
  table: Table,
  { variables, ordered }: Sheet,
  limits: Limits,
  run: Run,
): Promise<FloatArray[]> {
  const columns: FloatArray[] = [];
  for (const [n, { model, states, readings }] of variables.entries()) {
    const values = table.columns[n].values.slice();
    columns.push(values);
    if (model.levels || states.every((state) => state === READ || state === IGNORED)) continue;
    const decode = decoderOf(model, limits);
    let last = decode(model.features.map(({ plain }) => restore(plain, 0)));
    await run.inSlices(values.length, (start, end) => {
      for (let row = start; row < end; row++) {
        if (states[row] === READ && ordered && isNumeric(model)) last = readings[row];
        else if (states[row] !== READ && states[row] !== IGNORED)
          values[row] = isNumeric(model) ? decode([last]) : last;
      }
    });
  }
  return columns;
}
