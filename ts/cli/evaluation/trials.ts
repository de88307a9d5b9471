import { DtnnError, type CompleteOptions, type NumericArray, type Report, type Tensor } from 'dtnn';
import { rmse } from 'dtnn/metrics';
import type { TableMatrix } from '../../display/table-matrix.js';
import { runCompletion } from '../completion.js';
import { usageError } from '../errors.js';
import { inTermsOfFlags } from '../flags/wording.js';
import type { Plane } from '../pictures/plane.js';
import { fillWithLines, fillWithMeans, pathsThrough, type BaselineName } from './baselines.js';
import { columnErrors, type Columns } from './columns.js';
import { describeCondition, maskOf, type Condition } from './conditions.js';
import { nameOf, type Contestant } from './contestants.js';
import { countKnown, hide, zeroFilled } from './hiding.js';
import { coverageOf, METRICS, type MetricName, type Scores } from './scores.js';

/** The part of a tensor that pictures show. */
export interface View {
  slice: number;
  cut: (tensor: Tensor<NumericArray>) => Plane;
}

export interface Design {
  conditions: Condition[];
  /** Each condition is tried once with each, which seeds both the gaps and the methods. */
  seeds: number[];
  contestants: Contestant[];
  metrics: MetricName[];
  /** Whether scores cover every known entry, as in the paper, or the hidden ones alone. */
  scope: 'all' | 'hidden';
  /** Whether the mean and a straight line are scored too. */
  hasBaselines: boolean;
  /** Of the intervals that the default method is asked for, if it is. */
  level?: number;
  gapSize?: number;
  peak?: number;
  quiet?: boolean;
  /** Given where pictures are wanted. They are of the first seed. */
  viewOf?: (mask: Tensor<Uint8Array>) => View;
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

/** One contestant in one trial. A run that failed has `error` and no scores. */
export interface Run extends Scored {
  contestant: Contestant;
  seconds?: number;
  /** The share of the hidden entries that lie within their intervals, for a method that gives them. */
  coverage?: number;
  report?: Report;
  error?: string;
  plane?: Plane;
}

/** One condition with one seed. */
export interface Trial {
  condition: Condition;
  seed: number;
  /** The number of known entries that were hidden. */
  hidden: number;
  /** The scores with zeros in the gaps. They are given where all entries are scored. */
  observed?: Scores;
  baselines: Baseline[];
  runs: Run[];
  view?: View & { truth: Plane; observed: Plane };
}

export interface Evaluation {
  shape: number[];
  /** The number of entries that the file itself lacks. */
  missing: number;
  design: Design;
  trials: Trial[];
}

export function describeTrial({ condition, seed }: Trial, { seeds }: Design): string {
  return `${describeCondition(condition)}${seeds.length > 1 ? `, seed ${seed}` : ''}`;
}

/** Each warning once, after the contestants that gave it: most are about the gaps, which all share. */
export function warningsOf({ runs }: Trial): string[] {
  const givers = new Map<string, string[]>();
  for (const { contestant, report } of runs) {
    for (const { message } of report?.warnings ?? []) {
      givers.set(message, [...(givers.get(message) ?? []), nameOf(contestant)]);
    }
  }
  return [...givers].map(([message, names]) => `${names.join(', ')}: ${message}`);
}

export function failuresOf({ runs }: Trial): string[] {
  return runs.flatMap(({ contestant, error }) => (error === undefined ? [] : [`${nameOf(contestant)}: ${error}`]));
}

/** Runs one at a time, so that each time is a fair one, and keeps only scores and one slice of each result. */
export async function evaluate(truth: Tensor<NumericArray>, design: Design): Promise<Evaluation> {
  const missing = truth.data.length - countKnown(truth);
  // The file's own gaps may come from `createMask` with the same seed, and would then hold all of the new ones.
  const maskFor = (condition: Condition, seed: number): Tensor<Uint8Array> =>
    maskOf(truth.shape, condition, missing > 0 ? -1 - seed : seed, design.gapSize);
  const trials = design.conditions.flatMap((condition) =>
    design.seeds.map((seed) => prepareTrial(truth, maskFor(condition, seed), condition, seed, design)),
  );
  for (const trial of trials) {
    const mask = maskFor(trial.condition, trial.seed);
    const options = { peak: design.peak, mask: design.scope === 'hidden' ? mask : undefined };
    const score = (estimate: Tensor): Scored => ({
      scores: Object.fromEntries(design.metrics.map((name) => [name, METRICS[name].score(truth, estimate, options)])),
      columnErrors: design.columns && columnErrors(truth, estimate, mask, design.columns),
    });
    const task = { truth, mask, score };
    if (design.scope === 'all') trial.observed = score(zeroFilled(hide(truth, mask))).scores;
    if (design.hasBaselines) trial.baselines = scoreBaselines(task);
    for (const contestant of design.contestants) trial.runs.push(await run(contestant, task, trial, design));
  }
  return { shape: truth.shape, missing, design, trials };
}

/** What every contestant of a trial is given, and how it is judged. */
interface Task {
  truth: Tensor<NumericArray>;
  mask: Tensor<Uint8Array>;
  score: (estimate: Tensor) => Scored;
}

/** Refuses a condition that leaves nothing to do, before any method has run. */
function prepareTrial(
  truth: Tensor<NumericArray>,
  mask: Tensor<Uint8Array>,
  condition: Condition,
  seed: number,
  design: Design,
): Trial {
  const observed = hide(truth, mask);
  const kept = countKnown(observed);
  const trial: Trial = { condition, seed, hidden: countKnown(truth) - kept, baselines: [], runs: [] };
  if (kept === 0 || trial.hidden === 0) {
    const rate = condition.rate === undefined ? '' : `--rate ${condition.rate} with `;
    throw usageError(
      `${rate}--pattern ${condition.pattern.name} hides ${kept === 0 ? 'all' : 'none'} of the known entries of this ` +
        'data. Choose another rate or pattern.',
    );
  }
  const view = seed === design.seeds[0] ? design.viewOf?.(mask) : undefined;
  return view ? { ...trial, view: { ...view, truth: view.cut(truth), observed: view.cut(observed) } } : trial;
}

function scoreBaselines({ truth, mask, score }: Task): Baseline[] {
  const mean: Baseline = { name: 'mean', ...score(fillWithMeans(hide(truth, mask))) };
  const paths = pathsThrough(truth);
  const errors = paths.map((each) =>
    paths.length > 1 ? rmse(truth, fillWithLines(hide(truth, mask), each), { mask }) : 0,
  );
  const path = paths.at(errors.indexOf(Math.min(...errors)));
  return path ? [mean, { name: 'linear', along: path.name, ...score(fillWithLines(hide(truth, mask), path)) }] : [mean];
}

async function run(contestant: Contestant, { truth, mask, score }: Task, trial: Trial, design: Design): Promise<Run> {
  const { options, startsFrom } = contestant;
  const progress = { label: `${nameOf(contestant)}, ${describeTrial(trial, design)}`, quiet: design.quiet };
  const fill = (settings: CompleteOptions): ReturnType<typeof runCompletion> =>
    runCompletion(hide(truth, mask), { ...settings, seed: trial.seed }, progress, design.matrix);
  try {
    const result = await fill({
      ...options,
      ...(options.method === 'auto' && { interval: design.level }),
      ...(startsFrom && { start: await fill({ method: startsFrom }) }),
    });
    const { report, interval } = result;
    const coverage = interval && coverageOf(interval, truth, mask);
    const plane = trial.view?.cut(result);
    return { contestant, ...score(result), seconds: report.timings.total, coverage, report, plane };
  } catch (error) {
    // One method that cannot cope with the data should not cost the results of the others.
    const limits = ['TOO_LARGE', 'OUT_OF_MEMORY', 'NUMERICAL_FAILURE', 'WORKER_FAILED'];
    if (!(error instanceof DtnnError && limits.includes(error.code))) throw error;
    return { contestant, scores: {}, error: inTermsOfFlags(error) };
  }
}
