// Gathering the errors that the error estimate and the intervals are made from.
import { seededRandom } from '../../../../base/random.js';
import { entryCount } from '../../../../base/tensor.js';
import type { Run } from '../../../../pipeline/run.js';
import { validationBudget } from '../../budget.js';
import type { Scene } from '../describe/scene.js';
import { HOLE, SCATTERED, type Grid } from '../grid.js';
import { solve, type Plan } from '../solve/plan.js';
import type { Choice } from '../validate/choose.js';
import { hideScattered, thinned } from '../validate/hide.js';
import type { Trial, Trials } from '../validate/trials.js';

/** So many entries of a trial tell the level of the error, which is all that is learned where a stage was not tried. */
const FOR_LEVEL = 800;
/** A further trial, in place of an audit, is this many times as wide as the first ones. */
const ZOOM = 2;
/** A small grid is copied whole instead, as often as these limits and the budget allow. Few entries cost nothing. */
const COPIED = { entries: 400_000, most: 3, unnoticed: 60_000 };

/**
 * An audit hides a few scattered observations from the final solve, all over the grid, so it is scored on the very
 * answer at no cost in time.
 */
export function startAudit(grid: Grid, scene: Scene): Trial | undefined {
  const hidden = hideScattered(grid, scene.tied, scene.audited, seededRandom(scene.seed));
  return hidden.positions.length > 0 ? { grid, kind: SCATTERED, ...hidden } : undefined;
}

/** Filled trials for one kind of gap. */
export interface Evidence {
  /** Those that are a fair sample of the gaps, and others, which only tell how the error varies. */
  fair: Trial[];
  others: Trial[];
  /** Where the trials lack the plan's last stage: the share of their error that is expected to be left after it. */
  untriedGain?: number;
}

/** Undefined where an audit will tell all that is asked. Where there can be none, wider trials take its place. */
export async function gatherEvidence(
  trials: Trials,
  { solved, untriedGain }: Choice,
  plan: Plan,
  scene: Scene,
  run: Run,
): Promise<Evidence | undefined> {
  if (trials.kind === HOLE) {
    const fair = untriedGain ? solved.map((trial) => ({ ...trial, ...thinned(trial, FOR_LEVEL) })) : solved;
    return { fair, others: [], untriedGain };
  }
  if (scene.audited > 0) return scene.wantsIntervals ? { fair: solved, others: [] } : undefined;

  const entries = entryCount(scene.shape);
  const affordable = Math.ceil(validationBudget(Math.max(COPIED.unnoticed / entries, 1), scene));
  const copies = Math.min(Math.floor(COPIED.entries / entries), affordable, COPIED.most);
  const wide = await (copies > 0 ? trials.takeWhole(copies, run) : trials.take(2, run, trials.isSmall ? ZOOM : 1));
  await Promise.all(wide.map(({ grid }) => solve(grid, plan, scene, run)));
  return copies > 0 && wide.length > 0 ? { fair: wide, others: solved } : { fair: [...wide, ...solved], others: [] };
}
