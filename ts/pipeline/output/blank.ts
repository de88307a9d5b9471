import type { FloatArray } from '../../base/tensor.js';
import type { Run } from '../run.js';

/** Makes gaps of the entries where a mask, if there is one, is 1. */
export async function blankWhere(mask: Uint8Array | undefined, data: FloatArray, run: Run): Promise<void> {
  if (!mask) return;
  await run.inSlices(data.length, (start, end) => {
    for (let i = start; i < end; i++) if (mask[i] === 1) data[i] = NaN;
  });
}
