// The default method: it tries several estimators on hidden observations, and blends those that fill them best.
import { either, flag, integer, numberWhere, oneOf } from '../../base/rules.js';
import type { AutoOptions } from '../../pipeline/options.js';
import { seeksOutliers, withWildReadings } from '../../pipeline/output/outliers.js';
import type { Problem } from '../../pipeline/problem.js';
import type { Run } from '../../pipeline/run.js';
import type { Method, Outcome } from '../method.js';
import { solveAroundGaps } from './grid/around-gaps.js';
import { solveGridOfKind } from './grid/grid-kinds.js';
import { KINDS_RULE } from './shared/kinds.js';
import { solveStack } from './grid/stack.js';
import { solveAsTable } from './table/index.js';
import { findRoute } from './route/index.js';

export const auto: Method<AutoOptions> = {
  rules: {
    effort: oneOf('fast', 'balanced', 'best'),
    fill: oneOf('expected', 'realistic'),
    draws: integer(1, 1000),
    kinds: KINDS_RULE,
    interval: either(
      flag,
      numberWhere('a probability between 0 and 1', (level) => level > 0 && level < 1),
    ),
    outliers: oneOf('ignore', 'replace', 'trust'),
  },
  plan: (_, options) => ({
    jobs: Infinity,
    seeksOutliers: seeksOutliers(options.outliers),
    async solve(problem, run) {
      const route = findRoute(problem, options);
      const solve = (grid: Problem): Promise<Outcome> => solveGrid(grid, options, run);
      const outcome = await (route.engine === 'table'
        ? solveAsTable(problem, route.layout, options, run)
        : route.variables
          ? solveStack(problem, route.variables, run, solve)
          : solve(problem));
      return { ...outcome, route: route.decisions };
    },
  }),
};

function solveGrid(problem: Problem, options: AutoOptions, run: Run): Promise<Outcome> {
  const solve = (part: Problem): Promise<Outcome> => solveGridOfKind(part, options, run);
  // Bad readings may lie anywhere.
  return withWildReadings(
    problem,
    run,
    seeksOutliers(options.outliers) ? solve : (tame) => solveAroundGaps(tame, options.axis, run, solve),
  );
}
