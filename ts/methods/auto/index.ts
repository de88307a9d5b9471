// The default method: it tries several estimators on hidden observations, and blends those that fill them best.
import { either, flag, integer, numberWhere, oneOf } from '../../base/rules.js';
import type { AutoOptions } from '../../pipeline/options.js';
import { seeksOutliers, withWildReadings } from '../../pipeline/output/outliers.js';
import type { Problem } from '../../pipeline/problem.js';
import type { Run } from '../../pipeline/run.js';
import type { Method, Outcome } from '../method.js';
import { solveAroundGaps } from './around-gaps.js';
import { solveGridOfKind } from './grid-kinds.js';
import { commonKind, KINDS_RULE } from './kinds.js';
import { findVariableAxis, solveStack } from './stack.js';
import { solveAsTable } from './table/index.js';
import { findTable } from './table/layout.js';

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
    solve(problem, run) {
      const table = findTable(problem, options);
      if (table) return solveAsTable(problem, table, options, run);
      const variables = (commonKind(options.kinds) ?? 'number') === 'number' && findVariableAxis(problem);
      const solve = (grid: Problem): Promise<Outcome> => solveGrid(grid, options, run);
      return variables ? solveStack(problem, variables, run, solve) : solve(problem);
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
