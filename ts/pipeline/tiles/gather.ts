import { allocate, type FloatArrayType } from '../../base/allocate.js';
import { entryCount, type FloatArray } from '../../base/tensor.js';
import type { Scale } from '../input/scale.js';
import type { Run } from '../run.js';
import type { Tile } from './tiling.js';

/** Calls `visit` for each tube of a tile, with its pixel, its position in the row-major values, and its weight. */
export function forEachTube(
  { spans: [rows, cols], shape }: Tile,
  run: Run,
  visit: (pixel: number, position: number, weight: number) => void,
): Promise<void> {
  const visitAll = (start: number, end: number): void => {
    for (let pixel = start; pixel < end; pixel++) {
      const row = pixel % shape[0];
      const col = (pixel - row) / shape[0];
      visit(pixel, rows.offsets[row] + cols.offsets[col], rows.weights[row] * cols.weights[col]);
    }
  };
  return run.inSlices(shape[0] * shape[1], visitAll, shape[2]);
}

/** A tile as the core takes it: column-major, in scaled units, with NaN in the gaps and for wild readings. */
export async function gather(
  { values, scale }: { values: FloatArray; scale: Scale },
  tile: Tile,
  Type: FloatArrayType,
  run: Run,
): Promise<FloatArray> {
  const data = allocate(Type, entryCount(tile.shape));
  const pixels = tile.shape[0] * tile.shape[1];
  await forEachTube(tile, run, (pixel, position) =>
    gatherTube(data, pixel, pixels, values, position, tile.spans[2].offsets, scale),
  );
  return data;
}

function gatherTube(
  data: FloatArray,
  first: number,
  step: number,
  values: FloatArray,
  position: number,
  offsets: Int32Array,
  { offset, span, lowest, highest }: Scale,
): void {
  const divisor = span || 1;
  for (let k = 0; k < offsets.length; k++) {
    const value = values[position + offsets[k]];
    data[first + k * step] = value < lowest || value > highest ? NaN : (value - offset) / divisor;
  }
}
