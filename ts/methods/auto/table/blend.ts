// The weighted mean of the estimates at a variable's gaps.
import { DtnnError } from '../../../base/errors.js';
import type { Run } from '../../../pipeline/run.js';
import type { Limits } from '../shared/codings.js';
import { decoderOf, restore, type Coding } from './coding.js';
import type { Gaps } from './situations.js';

export interface Blend {
  /** On the plain scale, feature after feature. */
  features: Float32Array;
  /** The root mean square distance of the estimates from it. */
  disagreements: Float32Array;
  /** The gaps' own, times the weight of kriging there. */
  isolations?: Float32Array;
  /** What the features stand for. */
  values: Float64Array;
}

/** `weights` has those of the estimators for each situation. */
export async function blendOf(
  coding: Coding,
  gaps: Gaps,
  weights: readonly (readonly number[])[],
  limits: Limits,
  run: Run,
): Promise<Blend> {
  const { situations, estimates, isolations } = gaps;
  const [count, width] = [situations.length, coding.features.length];
  const blend = {
    features: new Float32Array(count * width),
    disagreements: new Float32Array(count),
    isolations: isolations?.values.map((isolation, k) => isolation * (weights[situations[k]][isolations.e] ?? 0)),
    values: new Float64Array(count),
  };
  if (count === 0) return blend;
  const decode = decoderOf(coding, limits);
  const restored = new Float64Array(width);
  const blendAll = (start: number, end: number): void => {
    for (let k = start; k < end; k++) {
      let variance = 0;
      for (let c = 0; c < width; c++) {
        const own = weights[situations[k]];
        let [mean, squares] = [0, 0];
        for (let e = 0; e < own.length; e++) {
          const estimate = own[e] > 0 ? (estimates[e]?.[c * count + k] ?? NaN) : 0;
          mean += own[e] * estimate;
          squares += own[e] * estimate * estimate;
        }
        if (!Number.isFinite(mean)) throw new DtnnError('NUMERICAL_FAILURE', 'The solver overflowed.');
        blend.features[c * count + k] = mean;
        restored[c] = restore(coding.features[c].plain, mean);
        variance += Math.max(squares - mean * mean, 0);
      }
      blend.disagreements[k] = Math.sqrt(variance);
      blend.values[k] = decode(restored);
    }
  };
  await run.inSlices(count, blendAll, 8 * Math.max(width, 1));
  return blend;
}

/** The features at one gap, on the plain scale. */
export function featuresAt({ features, values }: Blend, gap: number, into: Float64Array): Float64Array {
  for (let c = 0; c < into.length; c++) into[c] = features[c * values.length + gap];
  return into;
}
