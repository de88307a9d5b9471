// The default method: it tries several estimators on hidden observations, and blends those that fill them best.
import { either, flag, numberWhere, oneOf } from '../../base/rules.js';
import { clamp } from '../../base/statistics.js';
import type { AutoOptions } from '../../pipeline/options.js';
import { seeksOutliers, withWildReadings } from '../../pipeline/output/outliers.js';
import type { Problem } from '../../pipeline/problem.js';
import type { Method, Outcome } from '../method.js';
import { solveAroundGaps } from './around-gaps.js';
import { solveAsGrid } from './solve-grid.js';

export const auto: Method<AutoOptions> = {
  rules: {
    effort: oneOf('fast', 'balanced', 'best'),
    interval: either(
      flag,
      numberWhere('a probability between 0 and 1', (level) => level > 0 && level < 1),
    ),
    outliers: oneOf('ignore', 'replace', 'trust'),
  },
  plan: (_, { axis, effort = 'balanced', outliers }) => ({
    jobs: Infinity,
    seeksOutliers: seeksOutliers(outliers),
    solve(problem, run) {
      const [low, high] = problem.scale.walls.map((wall) => clamp(wall, ...problem.limits));
      const solve = (part: Problem): Promise<Outcome> =>
        solveAsGrid({ ...part, limits: [low, high] }, axis, effort, run);
      // Bad readings may lie anywhere.
      return withWildReadings(
        problem,
        run,
        seeksOutliers(outliers) ? solve : (tame) => solveAroundGaps(tame, axis, run, solve),
      );
    },
  }),
};
