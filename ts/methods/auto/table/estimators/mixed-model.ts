// Each group has a level, a trend and a drift of its own, whose sizes are learned from all groups: `cpp/groups`.
import { faultOfGaussian, faultOfLengths, type Parameters, type TableEstimator } from './estimator.js';

/** The numbers of a `GroupedColumn` in `cpp/groups/mixed_model.h`, and the least that each may be. */
const LEAST = { trend: -Infinity, shared: 0, level: 0, slope: 0, drift: 0, noise: 1e-15, memory: 1e-15 };

export const mixedModel: TableEstimator = {
  id: 'mixedModel',
  name: 'mixedModel',
  scale: 'even',
  cost: 3,
  applies: ({ sheet }) => sheet.isGrouped,
  prior: () => 2,
  fit: 'tableFitMixedModel',
  fill: 'tableFillMixedModel',
  settings: ({ sheet }) => ({ ordered: sheet.ordered }),
  faultOf,
};

function faultOf(parameters: Partial<Parameters>, columns: number): string | undefined {
  const [least, gaussian] = [Object.values(LEAST), columns * (columns + 1)];
  return (
    faultOfLengths(parameters, { columns: least.length * columns, between: gaussian, within: gaussian }) ??
    faultOfGaussian(parameters, 'between', columns) ??
    faultOfGaussian(parameters, 'within', columns) ??
    (parameters.columns?.every((entry, at) => entry >= least[at % least.length]) ? undefined : 'a variance is too low')
  );
}
