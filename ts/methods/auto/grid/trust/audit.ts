// Gathering the errors that the error estimate and the intervals are made from.
import { seededRandom } from '../../../../base/random.js';
import { entryCount } from '../../../../base/tensor.js';
import type { Run } from '../../../../pipeline/run.js';
import type { Scene } from '../describe/scene.js';
import { OBSERVED, SCATTERED, type Grid } from '../grid.js';
import { solve, solveShot } from '../solve/plan.js';
import type { Choice } from '../validate/choose.js';
import { hideScattered } from '../validate/hide.js';
import type { Trial } from '../validate/trials.js';

/** The share of the observations that the answer does without, which costs it some 0.03 dB. */
const SHARE = 0.006;
/** Of entries or tied lines: the number that is wanted, and the least that is worth having. */
const COUNT = { wanted: 4000, least: 600 };
/** A further trial, in place of an audit, is this many times as wide as the first ones. */
const ZOOM = 2;
/** A small grid is copied whole instead, as often as these limits allow. */
const COPIED = { entries: 400_000, most: 3 };

/** Filled grids, with observations that were hidden from the plan, for one kind of gap. */
export interface Evidence {
  kind: number;
  /** Those that are a fair sample of the gaps, and others, which only tell how the error varies. */
  fair: Trial[];
  others: Trial[];
}

/**
 * An audit hides a few scattered observations from the final solve, all over the grid, so it is scored on the very
 * answer at no cost in time. Where there are too few observations to spare, wider trials take its place.
 */
export async function gatherEvidence(grid: Grid, choice: Choice, scene: Scene, run: Run): Promise<Evidence[]> {
  const line = entryCount(scene.shape.filter((_, axis) => scene.tied[axis]));
  const count = Math.min(SHARE * Math.min(scene.counts[OBSERVED], 20 * scene.counts[SCATTERED]), COUNT.wanted * line);
  const evidence: Evidence[] = [];
  for (const { trials, solved } of choice.tried) {
    const { kind } = trials;
    if (kind !== SCATTERED) evidence.push({ kind, fair: solved, others: [] });
    else if (count >= COUNT.least * line) evidence.push({ kind, fair: [], others: solved });
    else {
      const copies = Math.min(Math.floor(COPIED.entries / grid.values.length), COPIED.most);
      const wide = await (copies > 0 ? trials.takeWhole(copies, run) : trials.take(2, run, trials.isSmall ? ZOOM : 1));
      const fill = copies > 0 ? solve : solveShot;
      await Promise.all(wide.map((trial) => fill(trial.grid, choice.plan, scene, run)));
      evidence.push(
        copies > 0 && wide.length > 0
          ? { kind, fair: wide, others: solved }
          : { kind, fair: [...wide, ...solved], others: [] },
      );
    }
  }
  const audited = evidence.find(({ fair }) => fair.length === 0);
  audited?.fair.push({ grid, kind: SCATTERED, ...hideScattered(grid, scene.tied, count, seededRandom(scene.seed)) });
  return evidence;
}
