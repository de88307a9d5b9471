import { CliError } from '../errors.js';
import { warn } from '../terminal/streams.js';
import { describeTrial, failuresOf, warningsOf, type Evaluation, type Trial } from './trials.js';

/** Passes on the methods' warnings, and fails if any of them did. It comes last, so that the other results are kept. */
export function reportProblems(evaluations: readonly Evaluation[]): void {
  const gather = (remarksOf: (trial: Trial) => string[]): string[] =>
    evaluations.flatMap(({ trials, design }) =>
      trials.flatMap((trial) => remarksOf(trial).map((remark) => `${describeTrial(trial, design)}, ${remark}`)),
    );
  gather(warningsOf).forEach(warn);
  const failures = gather(failuresOf);
  if (failures.length > 0) throw new CliError(failures.join('\n'));
}
