// What the patch models share: `cpp/patches/descent.h`.
import { clamp } from '../../../../base/statistics.js';
import type { Job } from '../../../../core/job.js';
import type { Scene } from '../describe/scene.js';
import { OBSERVED, SCATTERED } from '../grid.js';
import { byEffort } from './estimator.js';

/** From 0, where half or more is observed between the holes, to 1 where a tenth or less is. */
export function sparsity({ counts }: Scene): number {
  const observed = counts[OBSERVED] / (counts[OBSERVED] + counts[SCATTERED]);
  return clamp(Math.log(0.5 / observed) / Math.log(5), 0, 1);
}

/** `noise` is the first and the last level, as variances of a typical picture from 0 to 255. */
export function descent(scene: Scene, rounds: number, steps: number, noise: [number, number]): Job['inputs'] {
  const TYPICAL_SPREAD = 74;
  const unit = (Math.max(scene.spread, 0.01) / TYPICAL_SPREAD) ** 2;
  return {
    rounds: Math.round(rounds),
    steps: Math.round(steps),
    firstNoise: noise[0] * unit,
    lastNoise: noise[1] * unit,
    momentum: 0.75 + 0.1 * Math.max(sparsity(scene), +(scene.counts[SCATTERED] === 0) / 2),
    anchoring: 0.07,
    settled: (byEffort(scene, 0.03, 0.02, 0) * scene.spread) ** 2,
    tellsVariance: scene.tellsVariance,
    // Where whole pixels are lost, no channel can follow another.
    colourPower: scene.tied[3] ? 0 : 0.38,
  };
}
