// The default method: several estimates in each tile, blended by how well they fill hidden observations.
import { oneOf } from '../../base/rules.js';
import type { AutoOptions } from '../../pipeline/options.js';
import type { Problem } from '../../pipeline/problem.js';
import type { Run } from '../../pipeline/run.js';
import type { Layout } from '../../pipeline/tiles/layout.js';
import type { Method, Outcome } from '../method.js';
import { givenLayout, rankLayouts } from './axis.js';
import { EFFORTS, type EffortLevel } from './effort.js';
import { overallError, solvePass, type Pass } from './pass.js';
import { ESTIMATES } from './weights.js';

/** Passes err much alike, so a worse one adds less than it would if it were independent: its weight falls faster. */
const WEIGHT_POWER = 4;

export const auto: Method<AutoOptions> = {
  rules: { effort: oneOf(...Object.keys(EFFORTS)) },
  plan(shape, { axis, effort: name = 'balanced' }) {
    const effort = EFFORTS[name];
    const given = axis === undefined ? undefined : [givenLayout(shape, axis)];
    return {
      jobs: Infinity,
      async solve(problem, run) {
        run.enter('calibrating', 0.08 / effort.tiles.length);
        const layouts = given ?? (await rankLayouts(problem, effort, run));
        const [low, high] = problem.scale.walls.map((wall) =>
          Math.min(Math.max(wall, problem.limits[0]), problem.limits[1]),
        );
        return solve({ ...problem, limits: [low, high] }, layouts, effort, run);
      },
    };
  },
};

async function solve(problem: Problem, [layout, ...others]: Layout[], effort: EffortLevel, run: Run): Promise<Outcome> {
  const plans = [
    ...effort.tiles.map((size) => ({ layout, size })),
    ...others.map((other) => ({ layout: other, size: effort.tiles[0] })),
  ];
  const solveNth = (n: number, task: Problem): Promise<Pass> =>
    run.part(1 / (plans.length - n), () => solvePass(task, plans[n].layout, plans[n].size, effort, run));

  const first = await solveNth(0, problem);
  const holes = [first.wide];
  let { tiles, iterations, weights, error } = first;
  // Without an error to go by, as in a tiny or noiseless tensor, later passes could not be weighed.
  for (let n = 1, total = 1; n < plans.length && first.error && error; n++) {
    const pass = await solveNth(n, { ...problem, onPreview: undefined });
    holes.push(pass.wide);
    tiles += pass.tiles;
    iterations = Math.max(iterations, pass.iterations);
    if (!pass.error) continue;
    const weight = (first.error / pass.error) ** WEIGHT_POWER;
    const share = weight / (total += weight);
    await first.canvas.moveTowards(pass.canvas, share);
    weights = weights.map((old, e) => old + share * (pass.weights[e] - old));
    error = Math.min(error, pass.error);
  }
  return {
    layout,
    canvas: first.canvas,
    tiles,
    iterations,
    converged: true,
    estimatedRmse: error === null ? null : Math.sqrt(overallError(problem, error, holes)) * problem.scale.span,
    weights: Object.fromEntries(ESTIMATES.map((name, e) => [name, weights[e]])),
  };
}
