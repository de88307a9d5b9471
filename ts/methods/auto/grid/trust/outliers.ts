// Finding bad readings: hot pixels, impulses and spikes.
import { seededRandom } from '../../../../base/random.js';
import { clamp } from '../../../../base/statistics.js';
import type { Job } from '../../../../core/job.js';
import type { Run } from '../../../../pipeline/run.js';
import { profileGaps } from '../describe/gaps.js';
import type { Scene } from '../describe/scene.js';
import { copyOf, GAP_KINDS, hide, indexAt, OBSERVED, SCATTERED, type Grid } from '../grid.js';
import { planOf, type Weights } from '../model.js';
import { solve, type Plan } from '../solve/plan.js';
import { inGrid, survey, surveyTiling, type Survey } from '../solve/survey.js';
import type { Fields } from '../solve/tiles.js';
import { UNINFORMED } from '../validate/built-in.js';
import { chooseWeights } from '../validate/choose.js';
import { Trials } from '../validate/trials.js';

/** From this many plain ones on, as a count and a share of the observations, there must be less plain ones too. */
const INFESTED = { count: 12, share: 5e-4 };
const FOLDS = 4;
const ROUNDS = 2;

/**
 * The positions of the bad readings. A few are found only if they stand far out from all around them. Where such
 * are common, every observation is compared with what the others say of it.
 */
export async function findOutliers(grid: Grid, scene: Scene, run: Run): Promise<number[]> {
  const { ordered, change, spread, counts } = scene;
  if (!ordered[0] || (grid.shape[1] > 1 && !ordered[1])) return [];
  const step = Math.max(change[0], change[1] || 0);
  const standingOut = (strict: boolean): Promise<number[]> => {
    const floor = strict ? clamp(8 * step, 0.1 * spread, spread) : Math.min(step, 0.15 * spread);
    return flagged(grid, 'standingOut', { strict, floor, deep: ordered[2] && change[2] < 2 * step }, run);
  };
  const plain = await standingOut(true);
  if (plain.length < Math.max(INFESTED.count, INFESTED.share * counts[OBSERVED])) return plain;

  let suspects = await standingOut(false);
  const trusted = without(grid, suspects);
  const quick: Scene = { ...scene, ...(await profileGaps(trusted, run)), effort: 'fast' };
  const choose = async (kind: number): Promise<Weights | undefined> =>
    quick.counts[kind] > 0 ? (await chooseWeights(new Trials(trusted, kind, quick), quick, run))?.weights : undefined;
  const [scattered, holes] = await Promise.all(GAP_KINDS.map(choose));
  const plan = planOf(scattered ?? UNINFORMED, holes ?? scattered);
  for (let round = 0; round < ROUNDS; round++) {
    const guesses = await guessEach(without(grid, suspects), plan, quick, round, run);
    const share = suspects.length / counts[OBSERVED];
    suspects = await flagged(grid, 'unlikely', { share }, run, { guesses });
  }
  return suspects;
}

function without(grid: Grid, positions: readonly number[]): Grid {
  const rest = copyOf(grid);
  for (const position of positions) hide(rest, position, SCATTERED);
  return rest;
}

/** For each entry, an estimate that did not see it: the observations are hidden one fold at a time. */
async function guessEach(grid: Grid, plan: Plan, scene: Scene, seed: number, run: Run): Promise<Float32Array> {
  const guesses = new Float32Array(grid.values.length);
  const folds = new Uint8Array(guesses.length);
  const random = seededRandom(seed);
  await run.inSlices(folds.length, (start, end) => {
    for (let i = start; i < end; i++) folds[i] = FOLDS * random();
  });
  for (let n = 0; n < FOLDS; n++) {
    const fold = copyOf(grid);
    await run.inSlices(folds.length, (start, end) => {
      for (let i = start; i < end; i++) if (folds[i] === n && fold.gaps[i] === OBSERVED) hide(fold, i, SCATTERED);
    });
    await solve(fold, plan, scene, run);
    await run.inSlices(folds.length, (start, end) => {
      for (let i = start; i < end; i++) {
        if (grid.gaps[i] !== OBSERVED) guesses[i] += fold.values[i] / FOLDS;
        else if (folds[i] === n) guesses[i] = fold.values[i];
      }
    });
  }
  return guesses;
}

/** The positions that a task flags. Where tiles overlap, an entry is judged by the one that it lies deepest in. */
async function flagged(grid: Grid, task: string, inputs: Job['inputs'], run: Run, fields?: Fields): Promise<number[]> {
  const tiling = surveyTiling(grid.shape, 4);
  const positions: number[] = [];
  const onTile: Survey['onTile'] = (outputs, tile) => {
    const keep = (start: number, end: number): void => {
      for (let n = start; n < end; n++) {
        const position = inGrid(tile, outputs.positions[n]);
        if (tiling.locate(indexAt(position, grid.shape)).tile === tile.index) positions.push(position);
      }
    };
    return run.inSlices(outputs.positions.length, keep, 64);
  };
  await survey(grid, { task, tiling, fields, work: (part) => ({ part, inputs }), onTile }, run);
  return positions;
}
