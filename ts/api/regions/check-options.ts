import { DtnnError } from '../../base/errors.js';
import { hasOwn } from '../../base/portable.js';
import { checkOption, type Rule } from '../../base/rules.js';
import { namesVariables } from '../../methods/auto/shared/kinds.js';
import type { AutoOptions } from '../../pipeline/options.js';
import { checkOptions } from '../check-options.js';

/** What needs the whole tensor at once. */
export const OF_WHOLE_TENSORS = ['maxGap', 'interval', 'draws', 'onPreview'];

/** The options that are about finding gaps and telling of progress, which the parts know nothing of. */
const SPENT = ['mask', 'missing', 'exclude', 'transfer', 'onProgress'];

/**
 * Checks the options of `owner`, which has some rules of its `own` and cannot take those that are `refused`. Returns
 * the options for each part.
 */
export function checkRegionOptions(
  owner: string,
  options: object,
  own: Record<string, Rule>,
  refused: readonly string[],
): AutoOptions {
  const without = (names: readonly string[]): AutoOptions =>
    Object.fromEntries(Object.entries(options).filter(([name]) => !names.includes(name) && !hasOwn(own, name)));
  const isObject = typeof options === 'object' && (options as unknown) !== null && !Array.isArray(options);
  const method = checkOptions(isObject ? without([]) : options);
  if (method !== 'auto') {
    throw new DtnnError(
      'INVALID_OPTION',
      `${owner} runs the default method. The method "${method}" needs the whole tensor: use complete().`,
    );
  }
  for (const [name, value] of Object.entries(options)) {
    if (hasOwn(own, name)) checkOption(name, value, own[name]);
    else if (refused.includes(name) && value !== undefined && value !== false) {
      throw new DtnnError(
        'UNKNOWN_OPTION',
        `${owner} has no option "${name}", which needs the whole tensor: use complete().`,
      );
    }
  }
  if (namesVariables((options as AutoOptions).kinds)) {
    throw new DtnnError(
      'INVALID_OPTION',
      `${owner} takes one kind for all values. For a table's variables, use complete().`,
    );
  }
  return without(SPENT);
}
