// Numbers as they are, kept within what their kind allows.
import type { Kind } from '../../../../base/hints.js';
import { clamp } from '../../../../base/statistics.js';
import { markGaps } from '../../../../pipeline/output/interval.js';
import type { Problem } from '../../../../pipeline/problem.js';
import type { Run } from '../../../../pipeline/run.js';
import type { Layout } from '../../../../pipeline/tiles/layout.js';
import { roundWithin } from '../../shared/kinds.js';
import type { Coder } from './coder.js';

export async function plainCoder(problem: Problem, layout: Layout, kind: Kind, run: Run): Promise<Coder> {
  const [floor, ceiling] = problem.scale.walls;
  const least = kind === 'positive' || kind === 'count' ? Math.max(floor, 0) : floor;
  const limits = [clamp(least, ...problem.limits), clamp(ceiling, ...problem.limits)] as const;
  const toRound = kind === 'count' ? await markGaps(problem.values, run) : undefined;
  return {
    count: 1,
    layout,
    encode: () => Promise.resolve({ ...problem, limits }),
    async decode(_, { values }, outcome) {
      if (!toRound) return outcome;
      const replaced = problem.outliers === 'replace' ? outcome.outliers : undefined;
      for (const array of outcome.interval ? [values, outcome.interval.lower, outcome.interval.upper] : [values]) {
        await run.inSlices(array.length, (start, end) => {
          for (let i = start; i < end; i++)
            if (toRound[i] || replaced?.[i]) array[i] = roundWithin(array[i], 0, limits);
        });
      }
      return outcome;
    },
  };
}
