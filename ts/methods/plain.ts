// The answer for data that is constant, or has nothing to fill.
import type { Problem } from '../pipeline/problem.js';
import type { Run } from '../pipeline/run.js';
import { Canvas } from '../pipeline/tiles/canvas.js';
import { layoutOf } from '../pipeline/tiles/layout.js';
import type { Outcome } from './method.js';

export function isPlain({ scale, wanted }: Problem): boolean {
  return scale.span === 0 || wanted === 0;
}

export async function fillPlainly(problem: Problem, axis: number | undefined, run: Run): Promise<Outcome> {
  await new Canvas(problem, run).fill();
  return { axis: layoutOf(problem.shape, axis)[2].number, tiles: 0, iterations: 0, converged: true, outliers: null };
}
