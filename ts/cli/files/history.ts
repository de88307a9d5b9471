import type { AutoOptions, CompleteOptions } from 'dtnn';
import { version } from '../../../package.json';
import type { Described } from './input.js';

/** The names of the variables that were read together, if there are several. */
export function variablesTogether(axes: Described['axes']): string[] | undefined {
  const last = axes?.at(-1);
  return last?.name === 'variable' && (last.labels?.length ?? 0) > 1 ? last.labels : undefined;
}

/** Such as "dtnn 1.2.3: marked the estimates of sst". */
export function historyLine(deed: string, { variable, axes }: Described): string {
  const names = variable ?? variablesTogether(axes)?.join(', ');
  return `dtnn ${version}: ${deed}${names ? ` of ${names}` : ''}`;
}

/** What an output's `history` says was done. It has no date, so that the same run gives the same file. */
export function historyOf(data: Described, options: CompleteOptions): string {
  const { method = 'auto', outliers, fill, draws, model, seed = 0 } = options as AutoOptions;
  const what = outliers === 'replace' ? 'the gaps and the bad readings' : 'the gaps';
  const how = fill === 'realistic' || draws !== undefined ? 'a realistic draw' : 'estimates';
  return `${historyLine(`filled ${what}`, data)} with ${how} (method ${method}${model ? ' with a saved model' : ''}, seed ${seed})`;
}
