// Running the estimators with some readings hidden.
import { seededRandom } from '../../../base/random.js';
import type { Run } from '../../../pipeline/run.js';
import { tileSeed } from '../../../pipeline/tiles/jobs.js';
import { Estimation } from './estimate.js';
import type { Parameters } from './estimators/estimator.js';
import { hideUsualGaps } from './hide-usual.js';
import { hideLikeGaps, shapesOf } from './hide.js';
import { runErrands, type Errand } from './jobs.js';
import type { ValidationPlan } from './plan.js';
import { restrain } from './restrain.js';
import type { TableScene } from './scene.js';
import type { TableSettings } from './settings.js';
import type { Sheet } from './sheet.js';
import { gapsOf, runOf, type Gaps } from './situations.js';
import { hideStations, silencesOf } from './stations.js';
import { Trial } from './trial.js';

/** Parameters that were fitted without this share of the rows are as good as those from all. */
const NEGLIGIBLE_LOSS = 0.04;

export interface Hidden extends Gaps {
  /** The share of an independent reading that each is. Neighbours err together, as does one reading in two trials. */
  shares: Float32Array;
}

export interface Evidence {
  /** The sheet with all its readings. */
  truth: Sheet;
  /** For each trial and each variable, the hidden readings and their estimates. */
  trials: Hidden[][];
  /** For each estimator and each set, the parameters, where the trials have left or made them. */
  parameters: Parameters[][];
}

export async function validate(
  plan: ValidationPlan,
  scene: TableScene,
  settings: TableSettings,
  run: Run,
): Promise<Evidence> {
  const { estimators, tried } = plan;
  const shapes = scene.reusable ? undefined : await shapesOf(scene, run);
  const silences = silencesOf(scene);
  const parameters = estimators.map((): Parameters[] => []);
  const sheets: Sheet[] = [];
  const trials: Gaps[][] = [];
  const errands: Errand[] = [];
  for (let number = 0; number < plan.trials; number++) {
    const [trial, random] = [new Trial(tried, number), seededRandom(tileSeed(scene.seed, number))];
    if (shapes) await hideLikeGaps(trial, shapes, random, run);
    else hideUsualGaps(trial, random);
    hideStations(trial, silences);
    const sheet = trial.sheet();
    const gaps = await gapsOf(sheet, scene.typicalReadings, run);
    const estimation = new Estimation(sheet, gaps, scene, settings, run);
    const isFinal =
      number === 0 &&
      !scene.reusable &&
      tried === plan.fitted &&
      trial.lostShare <= NEGLIGIBLE_LOSS &&
      gaps.every(({ rows }, n) => rows.length > 0 || scene.counts[n].every((count) => count === 0));
    errands.push(
      ...estimators.flatMap((estimator, e) =>
        estimation.fitAndFill(estimator, e, scene, tried.starts, isFinal ? parameters[e] : undefined),
      ),
      ...estimation.roughness(),
    );
    if (number === 0 && !isFinal && plan.isBuiltIn) errands.push(...finalFits(plan, scene, settings, parameters, run));
    sheets.push(sheet);
    trials.push(gaps);
  }
  // The slowest go first, so that no worker is left with one of them at the end.
  await runErrands(
    errands.sort((a, b) => b.cost - a.cost),
    run,
    (share) => run.advance(share),
  );
  for (const [number, sheet] of sheets.entries()) await restrain(sheet, trials[number], run);
  return { truth: tried, trials: withShares(trials, tried), parameters };
}

/** Beside the trials, they keep all workers busy. */
function finalFits(
  { estimators, fitted }: ValidationPlan,
  scene: TableScene,
  settings: TableSettings,
  parameters: Parameters[][],
  run: Run,
): Errand[] {
  const estimation = new Estimation(fitted, [], scene, settings, run);
  const hasGaps = (variable: number): boolean => scene.counts[variable].some(Boolean);
  return estimators.flatMap((estimator, e) => estimation.fit(estimator, scene, hasGaps, parameters[e]));
}

function withShares(trials: readonly Gaps[][], { variables, rowCount }: Sheet): Hidden[][] {
  const all = trials.map((): Hidden[] => []);
  const repeats = new Uint8Array(rowCount);
  for (const n of variables.keys()) {
    for (const gaps of trials) for (const row of gaps[n].rows) repeats[row]++;
    trials.forEach((gaps, trial) => {
      const { rows, situations } = gaps[n];
      const shares = new Float32Array(rows.length);
      for (let k = 0; k < rows.length; k++) shares[k] = 1 / (runOf(situations[k]) * repeats[rows[k]]);
      all[trial].push({ ...gaps[n], shares });
    });
    for (const gaps of trials) for (const row of gaps[n].rows) repeats[row] = 0;
  }
  return all;
}
