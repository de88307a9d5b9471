// Keeping estimates within reach of the readings. A trend or a relation may go on for as far again as it was seen, but
// one row that is far out in one column must not carry the others with it, least of all through an exponential.
import { clamp } from '../../../base/statistics.js';
import type { FloatArray } from '../../../base/tensor.js';
import type { Run } from '../../../pipeline/run.js';
import { firstFrom } from './blocks.js';
import { isNumeric, standardOf, type Coding } from './coding.js';
import type { Sheet } from './sheet.js';
import type { Gaps } from './situations.js';

/** Readings that span decades are estimated to within these factors of the least and of the greatest. */
const DECADES = { below: 0.1, above: 3 };

/** The readings are those at the fit, and in a series those of the gap's own segment too. */
export async function restrain({ variables, ordered, starts }: Sheet, all: readonly Gaps[], run: Run): Promise<void> {
  for (const [n, { model, readings }] of variables.entries()) {
    const { rows, estimates } = all[n];
    const restrainSegments = (from: number, to: number): void => {
      for (let k = from; k < to; k++) {
        const [first, end] = [firstFrom(rows, starts[k]), firstFrom(rows, starts[k + 1])];
        if (first === end) continue;
        const [low, high] = reachOf(model, readings.subarray(starts[k], ordered ? starts[k + 1] : 0));
        for (const own of estimates) for (let at = first; own && at < end; at++) own[at] = clamp(own[at], low, high);
      }
    };
    if (isNumeric(model))
      await run.inSlices(starts.length - 1, restrainSegments, readings.length / (starts.length - 1));
  }
}

/** On the plain scale. */
function reachOf({ range, features: [{ plain }] }: Coding, readings: FloatArray): [number, number] {
  let [lowest, highest] = range;
  for (let row = readings.length - 1; row >= 0; row--) {
    if (readings[row] < lowest) lowest = readings[row];
    if (readings[row] > highest) highest = readings[row];
  }
  if (plain.warp === 'log') {
    return [
      standardOf(plain, DECADES.below * (lowest > 0 ? lowest : range[0])),
      standardOf(plain, DECADES.above * highest),
    ];
  }
  const [least, most] = [standardOf(plain, lowest), standardOf(plain, highest)];
  return [2 * least - most, 2 * most - least];
}
