// The default method: it tries several estimators on hidden observations, and blends those that fill them best.
import { either, flag, numberWhere, oneOf } from '../../base/rules.js';
import { clamp } from '../../base/statistics.js';
import type { AutoOptions } from '../../pipeline/options.js';
import { withWildReadings } from '../../pipeline/output/outliers.js';
import type { Method } from '../method.js';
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
    seeksOutliers: outliers === 'ignore' || outliers === 'replace',
    solve(problem, run) {
      const [low, high] = problem.scale.walls.map((wall) => clamp(wall, ...problem.limits));
      return withWildReadings(problem, run, (tame) => solveAsGrid({ ...tame, limits: [low, high] }, axis, effort, run));
    },
  }),
};
