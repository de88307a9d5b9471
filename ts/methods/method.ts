// What a method is to the pipeline. A new one is a file here and a line in `index.ts`.
import type { Rules } from '../base/rules.js';
import type { FloatArray } from '../base/tensor.js';
import type { CommonOptions } from '../pipeline/options.js';
import type { Bounds } from '../pipeline/output/interval.js';
import type { Problem } from '../pipeline/problem.js';
import type { Completion, Report, Warning } from '../pipeline/result.js';
import type { Run } from '../pipeline/run.js';

export interface Outcome
  extends
    Pick<Report, 'axis' | 'tiles' | 'iterations' | 'converged'>,
    Partial<Pick<Report, 'estimatedRmse' | 'weights' | 'rank' | 'table' | 'route'>> {
  /** Where the problem has a `level`. Only the gaps and the replaced readings matter: the pipeline sets the rest. */
  interval?: Bounds;
  /**
   * 1 for each bad reading, wild ones included, or null for none. If they are to be replaced, they have been. Where it
   * is absent, the wild readings of the problem's scale are all that there are.
   */
  outliers?: Uint8Array | null;
  /** Where the problem has several `draws`: the second and later versions. The first is in the problem's values. */
  draws?: FloatArray[];
  warnings?: Warning[];
  /** What the result carries besides the tensor and the report. */
  extras?: Pick<Completion, 'model' | 'history'>;
}

/** A method with its options checked against a shape. */
export interface Solver {
  /** The most jobs that it can run at once, so that their workers start while the data is read. */
  jobs: number;
  /** Whether it is to run even where the answer is plain: no gaps, or constant data. */
  alwaysRuns?: boolean;
  /** Fills the gaps of the problem's values. */
  solve: (problem: Problem, run: Run) => Promise<Outcome>;
}

export interface Method<Options extends CommonOptions> {
  rules: Rules<Omit<Options, keyof CommonOptions | 'method'>>;
  /** Sees only the shape, so that options that misfit it and sizes that cannot fit are refused before any work. */
  plan: (shape: readonly number[], options: Options) => Solver;
}
