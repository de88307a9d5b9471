import type { AutoOptions, CompleteOptions } from 'dtnn';
import { version } from '../../../package.json';
import type { Described } from './input.js';

/** What an output's `history` says was done. It has no date, so that the same run gives the same file. */
export function historyOf({ variable, axes }: Described, options: CompleteOptions): string {
  const { method = 'auto', outliers, fill, draws, model, seed = 0 } = options as AutoOptions;
  const names = variable ?? (axes?.at(-1)?.name === 'variable' ? axes.at(-1)?.labels?.join(', ') : undefined);
  const what = outliers === 'replace' ? 'the gaps and the bad readings' : 'the gaps';
  const how = fill === 'realistic' || draws !== undefined ? 'a realistic draw' : 'estimates';
  return `dtnn ${version}: filled ${what}${names ? ` of ${names}` : ''} with ${how} (method ${method}${method === 'auto' && model ? ' with a saved model' : ''}, seed ${seed})`;
}
