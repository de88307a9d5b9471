// What a method is to the pipeline. A new one is a file in `methods/` and a line in `methods/index.ts`.
import type { CommonOptions } from '../options.js';
import type { Completion, Report } from '../result.js';
import type { Canvas } from './canvas.js';
import type { Layout } from './layout.js';
import type { Observations } from './read.js';
import type { Rules } from './rules.js';
import type { Run } from './run.js';
import type { Scale } from './scale.js';

export interface Problem extends Observations {
  scale: Scale;
  /** The lowest and highest value that a filled entry may take. */
  limits: readonly [number, number];
  seed: number;
  onPreview: CommonOptions['onPreview'];
}

export interface Outcome
  extends
    Pick<Report, 'tiles' | 'iterations' | 'converged'>,
    Partial<Pick<Report, 'estimatedRmse' | 'weights' | 'rank'>> {
  layout: Layout;
  /** The estimate of the gaps. */
  canvas: Canvas;
  /** What the result carries besides the tensor and the report. */
  extras?: Pick<Completion, 'model' | 'history'>;
}

export interface Plan {
  /** The most jobs that it can run at once, so that their workers start while the data is read. */
  jobs: number;
  /** Whether it has something to return even where the answer is plain: no gaps, or constant data. */
  alwaysRuns?: boolean;
  solve: (problem: Problem, run: Run) => Promise<Outcome>;
}

export interface Method<Options extends CommonOptions> {
  rules: Rules<Omit<Options, keyof CommonOptions | 'method'>>;
  /** Sees only the shape, so that options that misfit it and sizes that cannot fit are refused before any work. */
  plan: (shape: readonly number[], options: Options) => Plan;
}
