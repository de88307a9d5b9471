// What can be told of a call from a shape and the options, before any data is read.
import { checkShape } from '../base/view.js';
import { namesVariables } from '../methods/auto/shared/kinds.js';
import { METHODS } from '../methods/index.js';
import type { Method } from '../methods/method.js';
import type { AutoOptions, CompleteOptions } from '../pipeline/options.js';
import { OF_WHOLE_TENSORS } from '../pipeline/regions/types.js';
import { checkOptions } from './check-options.js';

/** Throws what `complete` would for these options and a tensor of this shape: `TOO_LARGE` if it is beyond the limits. */
export function checkSize(shape: readonly number[], options: CompleteOptions = {}): void {
  const method = METHODS[checkOptions(options)] as Method<CompleteOptions>;
  method.plan(checkShape([...shape], 'The tensor'), options);
}

/** The names of those of the options that need the whole tensor, and that `completeRegions` and `completeFrames` refuse. */
export function needsWhole(options: CompleteOptions): string[] {
  const given = options as AutoOptions;
  return [
    ...((options.method ?? 'auto') === 'auto' ? [] : ['method']),
    ...(namesVariables(given.kinds) ? ['kinds'] : []),
    ...OF_WHOLE_TENSORS.filter((name) => given[name] !== undefined && given[name] !== false),
  ];
}
