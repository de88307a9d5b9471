// The default method: it tries several estimators on hidden observations, and blends those that fill them best.
import { oneOf } from '../../base/rules.js';
import { clamp } from '../../base/statistics.js';
import type { AutoOptions } from '../../pipeline/options.js';
import type { Method } from '../method.js';
import { solveAsGrid } from './solve-grid.js';

export const auto: Method<AutoOptions> = {
  rules: { effort: oneOf('fast', 'balanced', 'best') },
  plan: (_, { axis, effort = 'balanced' }) => ({
    jobs: Infinity,
    solve(problem, run) {
      const [low, high] = problem.scale.walls.map((wall) => clamp(wall, ...problem.limits));
      return solveAsGrid({ ...problem, limits: [low, high] }, axis, effort, run);
    },
  }),
};
