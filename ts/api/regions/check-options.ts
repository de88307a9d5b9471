import { DtnnError } from '../../base/errors.js';
import { hasOwn } from '../../base/portable.js';
import { checkOption, type Rule } from '../../base/rules.js';
import type { AutoOptions } from '../../pipeline/options.js';
import { checkOptions } from '../check-options.js';
import { needsWhole } from '../limits.js';

/** The options that are about finding gaps and telling of progress, which the parts know nothing of. */
const SPENT = ['mask', 'missing', 'exclude', 'transfer', 'onProgress'];

/**
 * Checks the options of `owner`, which has some rules of its `own` and cannot take some more that are `refused`. Returns
 * the options for each part.
 */
export function checkRegionOptions(
  owner: string,
  options: object,
  own: Record<string, Rule>,
  refused: readonly string[] = [],
): AutoOptions {
  const without = (names: readonly string[]): AutoOptions =>
    Object.fromEntries(Object.entries(options).filter(([name]) => !names.includes(name) && !hasOwn(own, name)));
  const isObject = typeof options === 'object' && (options as unknown) !== null && !Array.isArray(options);
  checkOptions(isObject ? without([]) : options);
  const given = options as Record<string, unknown>;
  for (const [name, rule] of Object.entries(own)) checkOption(name, given[name], rule);
  const name = [...needsWhole(options), ...refused.filter((each) => given[each] !== undefined)].at(0);
  if (name === 'method' || name === 'kinds') {
    const takes = name === 'method' ? 'runs the default method' : 'takes one kind for all values';
    const need = `The option \`${name}\` as it is given needs the whole tensor`;
    throw new DtnnError('INVALID_OPTION', `${owner} ${takes}. ${need}: use complete().`);
  }
  if (name !== undefined) {
    throw new DtnnError(
      'UNKNOWN_OPTION',
      `${owner} has no option \`${name}\`, which needs the whole tensor: use complete().`,
    );
  }
  return without(SPENT);
}
