import { DtnnError, type CompleteOptions, type MethodName, type NumericArray, type Report, type Tensor } from 'dtnn';
import { createMask, rmse, type GapPattern } from 'dtnn/metrics';
import { formatShare } from '../../display/numbers.js';
import type { TableMatrix } from '../../display/table-matrix.js';
import { runCompletion } from '../completion.js';
import { usageError } from '../errors.js';
import { inTermsOfFlags } from '../flags/wording.js';
import type { Plane, Slicer } from '../pictures/plane.js';
import { fillWithLines, fillWithMeans, pathsThrough, type BaselineName } from './baselines.js';
import { columnErrors, type Columns } from './columns.js';
import { countKnown, hide, zeroFilled } from './hiding.js';
import { coverageOf, METRICS, type MetricName, type Scores } from './scores.js';

/** One way of hiding entries. */
export interface Condition {
  pattern: GapPattern;
  /** The share of entries that is kept. */
  rate: number;
}

export interface Design {
  conditions: Condition[];
  methods: CompleteOptions[];
  metrics: MetricName[];
  /** Whether scores cover every known entry, as in the paper, or the hidden ones alone. */
  scope: 'all' | 'hidden';
  seed: number;
  maskSeed: number;
  /** Of the intervals that the default method is asked for. */
  level: number;
  gapSize?: number;
  peak?: number;
  quiet?: boolean;
  /** Given where pictures are wanted. */
  slicer?: Slicer;
  /** Given for a table. */
  columns?: Columns;
  /** Given where the truth shows a table, which the default method then fills as one. */
  matrix?: TableMatrix;
}

export interface Scored {
  scores: Scores;
  /** The RMSE of each of `Design.columns`. */
  columnErrors?: number[];
}

export interface Baseline extends Scored {
  name: BaselineName;
  /** The axis that a straight line follows. */
  along?: string;
}

/** One method under one condition. A run that failed has `error` and no scores. */
export interface Run extends Scored {
  method: MethodName;
  seconds?: number;
  /** The share of the hidden entries that lie within their intervals, for a method that gives them. */
  coverage?: number;
  report?: Report;
  error?: string;
  plane?: Plane;
}

export interface Trial extends Condition {
  /** The number of known entries that were hidden. */
  hidden: number;
  /** The scores with zeros in the gaps. They are given where all entries are scored. */
  observed?: Scores;
  baselines: Baseline[];
  runs: Run[];
  view?: { slice: number; truth: Plane; observed: Plane };
}

export interface Evaluation {
  file: string;
  shape: number[];
  /** The number of entries that the file itself lacks. */
  missing: number;
  design: Design;
  trials: Trial[];
}

export function describeCondition({ pattern, rate }: Condition): string {
  return `${formatShare(rate)} ${pattern}`;
}

/** Each warning once, after the methods that gave it: most are about the gaps, which all methods share. */
export function warningsOf({ runs }: Trial): string[] {
  const methods = new Map<string, MethodName[]>();
  for (const { method, report } of runs) {
    for (const { message } of report?.warnings ?? []) methods.set(message, [...(methods.get(message) ?? []), method]);
  }
  return [...methods].map(([message, names]) => `${names.join(', ')}: ${message}`);
}

export function failuresOf({ runs }: Trial): string[] {
  return runs.flatMap(({ method, error }) => (error === undefined ? [] : [`${method}: ${error}`]));
}

/** Runs one at a time, so that each time is a fair one, and keeps only scores and one slice of each result. */
export async function runTrials(truth: Tensor<NumericArray>, design: Design): Promise<Trial[]> {
  const trials = design.conditions.map((condition) => prepareTrial(truth, condition, design));
  const paths = pathsThrough(truth);
  for (const trial of trials) {
    const mask = maskFor(truth, trial, design);
    const options = { peak: design.peak, mask: design.scope === 'hidden' ? mask : undefined };
    const score = (estimate: Tensor): Scored => ({
      scores: Object.fromEntries(design.metrics.map((name) => [name, METRICS[name].score(truth, estimate, options)])),
      columnErrors: design.columns && columnErrors(truth, estimate, mask, design.columns),
    });
    if (design.scope === 'all') trial.observed = score(zeroFilled(hide(truth, mask))).scores;
    trial.baselines.push({ name: 'mean', ...score(fillWithMeans(hide(truth, mask))) });
    const errors = paths.map((each) =>
      paths.length > 1 ? rmse(truth, fillWithLines(hide(truth, mask), each), { mask }) : 0,
    );
    const path = paths.at(errors.indexOf(Math.min(...errors)));
    if (path)
      trial.baselines.push({ name: 'linear', along: path.name, ...score(fillWithLines(hide(truth, mask), path)) });
    for (const method of design.methods) trial.runs.push(await runMethod(truth, mask, method, score, trial, design));
  }
  return trials;
}

function maskFor({ shape }: Tensor<NumericArray>, { pattern, rate }: Condition, design: Design): Tensor<Uint8Array> {
  return createMask(shape, { pattern, rate, size: design.gapSize, seed: design.maskSeed });
}

/** Refuses a condition that leaves nothing to do, before any method has run. */
function prepareTrial(truth: Tensor<NumericArray>, condition: Condition, design: Design): Trial {
  const mask = maskFor(truth, condition, design);
  const observed = hide(truth, mask);
  const kept = countKnown(observed);
  const trial: Trial = { ...condition, hidden: countKnown(truth) - kept, baselines: [], runs: [] };
  if (kept === 0 || trial.hidden === 0) {
    throw usageError(
      `--rate ${condition.rate} with --pattern ${condition.pattern} hides ${kept === 0 ? 'all' : 'none'} of the known ` +
        'entries of this data. Choose another rate or pattern.',
    );
  }
  const { slicer } = design;
  if (!slicer) return trial;
  const slice = slicer.sliceWithGaps(mask);
  return { ...trial, view: { slice, truth: slicer.cut(truth, slice), observed: slicer.cut(observed, slice) } };
}

async function runMethod(
  truth: Tensor<NumericArray>,
  mask: Tensor<Uint8Array>,
  options: CompleteOptions,
  score: (estimate: Tensor) => Scored,
  trial: Trial,
  { quiet, slicer, level, matrix }: Design,
): Promise<Run> {
  const { method = 'auto' } = options;
  try {
    const result = await runCompletion(
      hide(truth, mask),
      { ...options, ...(method === 'auto' && { interval: level }) },
      { label: `${method}, ${describeCondition(trial)}`, quiet },
      matrix,
    );
    const { report, interval } = result;
    const coverage = interval && coverageOf(interval, truth, mask);
    const plane = trial.view && slicer?.cut(result, trial.view.slice);
    return { method, ...score(result), seconds: report.timings.total, coverage, report, plane };
  } catch (error) {
    // One method that cannot cope with the data should not cost the results of the others.
    const limits = ['TOO_LARGE', 'OUT_OF_MEMORY', 'NUMERICAL_FAILURE', 'WORKER_FAILED'];
    if (!(error instanceof DtnnError && limits.includes(error.code))) throw error;
    return { method, scores: {}, error: inTermsOfFlags(error) };
  }
}
