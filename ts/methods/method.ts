// What a method is to the pipeline. A new one is a file here and a line in `index.ts`.
import type { Rules } from '../base/rules.js';
import type { CommonOptions } from '../pipeline/options.js';
import type { Problem } from '../pipeline/problem.js';
import type { Completion, Report } from '../pipeline/result.js';
import type { Run } from '../pipeline/run.js';

export interface Outcome
  extends
    Pick<Report, 'axis' | 'tiles' | 'iterations' | 'converged'>,
    Partial<Pick<Report, 'estimatedRmse' | 'weights' | 'rank'>> {
  /** What the result carries besides the tensor and the report. */
  extras?: Pick<Completion, 'model' | 'history'>;
}

export interface Plan {
  /** The most jobs that it can run at once, so that their workers start while the data is read. */
  jobs: number;
  /** Whether it has something to return even where the answer is plain: no gaps, or constant data. */
  alwaysRuns?: boolean;
  /** Fills the gaps of the problem's values. */
  solve: (problem: Problem, run: Run) => Promise<Outcome>;
}

export interface Method<Options extends CommonOptions> {
  rules: Rules<Omit<Options, keyof CommonOptions | 'method'>>;
  /** Sees only the shape, so that options that misfit it and sizes that cannot fit are refused before any work. */
  plan: (shape: readonly number[], options: Options) => Plan;
}
