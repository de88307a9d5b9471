// Draws at silent stations. The samplers of rows know nothing of places, and would lose what the neighbours tell.
import type { Run } from '../../../pipeline/run.js';
import { tileSeed } from '../../../pipeline/tiles/jobs.js';
import { isNumeric, restore, standardOf } from './coding.js';
import { Estimation } from './estimate.js';
import { kriging } from './estimators/kriging.js';
import { runErrands } from './jobs.js';
import type { TableModel } from './model.js';
import type { TableSettings } from './settings.js';
import type { Sheet } from './sheet.js';
import { isSilent, type Gaps } from './situations.js';

/** `drawn` has, for each version and variable, the features at its gaps on the even scale. */
export async function drawSilentStations(
  drawn: readonly Float32Array[][],
  { sheet, gaps }: { sheet: Sheet; gaps: readonly Gaps[] },
  { estimators, weights, sets }: TableModel,
  settings: TableSettings,
  run: Run,
): Promise<void> {
  const e = estimators.findIndex(({ id }) => id === kriging.id);
  if (e < 0) return;
  const isKriged = (n: number, situation: number): boolean =>
    isNumeric(sheet.variables[n].model) && isSilent(situation) && weights[n][situation][e] > 0;
  const wants = (n: number): boolean => gaps[n].situations.some((situation) => isKriged(n, situation));
  const estimation = new Estimation(sheet, gaps, { sets, fold: null }, settings, run);
  for (const [version, features] of drawn.entries()) {
    const drawSeed = [tileSeed(settings.seed, version) % 2 ** 30];
    const parameters = estimators[e].parameters.map((own) => ({ ...own, drawSeed }));
    await runErrands(estimation.fill(kriging, e, wants, parameters), run);
    gaps.forEach(({ situations, estimates }, n) => {
      const { features: scales, range } = sheet.variables[n].model;
      estimates[e]?.forEach((estimate, k) => {
        if (!isKriged(n, situations[k])) return;
        const [{ plain, even }] = scales;
        const least = even.warp === 'linear' ? -Infinity : range[0];
        features[n][k] = standardOf(even, Math.max(restore(plain, estimate), least));
      });
    });
  }
}
