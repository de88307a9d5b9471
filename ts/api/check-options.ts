import { parseDuration } from '../base/duration.js';
import { DtnnError } from '../base/errors.js';
import { hasOwn } from '../base/portable.js';
import {
  callback,
  checkEach,
  checkOption,
  either,
  finiteRange,
  flag,
  integer,
  oneOf,
  pairWhere,
  rule,
  show,
  tensor,
  type Rule,
  type Rules,
} from '../base/rules.js';
import { METHODS } from '../methods/index.js';
import type { AutoOptions, CommonOptions, CompleteOptions } from '../pipeline/options.js';
import type { MethodName } from '../pipeline/result.js';
import { LANE_RULES } from '../workers/pool.js';

export const COMMON: Rules<CommonOptions> & { method: Rule } = {
  method: oneOf(...Object.keys(METHODS)),
  mask: tensor,
  missing: rule('a number, or a list of numbers', (value) => [value].flat().every((each) => typeof each === 'number')),
  exclude: either(
    tensor,
    rule('"unobserved"', (value) => value === 'unobserved'),
  ),
  maxGap: rule('a whole number of steps, or a duration such as 30min, 6h or 2d', (value) =>
    typeof value === 'string' ? parseDuration(value) !== undefined : Number.isInteger(value) && Number(value) >= 0,
  ),
  axis: integer(0, 3),
  bounds: pairWhere('[low, high] with low <= high', (low, high) => low <= high && low < Infinity && high > -Infinity),
  range: finiteRange,
  seed: integer(0, Number.MAX_SAFE_INTEGER),
  ...LANE_RULES,
  transfer: flag,
  onProgress: callback,
  onPreview: callback,
};

/** Returns the method that the options name. */
export function checkOptions(options: unknown): MethodName {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new DtnnError('INVALID_OPTION', `The options must be an object, not ${show(options)}.`);
  }
  const { method = 'auto' } = options as CompleteOptions;
  checkOption('method', method, COMMON.method);
  const rules: Record<string, Rule> = { ...COMMON, ...METHODS[method].rules };
  checkEach(options, rules, (name) => explainUnknown(name, method, Object.keys(rules)));
  const { fill, draws } = options as AutoOptions;
  if (fill === 'expected' && draws !== undefined) {
    throw new DtnnError('INVALID_OPTION', 'The option `draws` makes realistic versions, but `fill` is expected.');
  }
  return method;
}

function explainUnknown(name: string, method: MethodName, known: string[]): string {
  const owners = Object.entries(METHODS).filter(([, { rules }]) => hasOwn(rules, name));
  return owners.length > 0
    ? `The method "${method}" has no option \`${name}\`. It belongs to ${owners.map(([owner]) => `"${owner}"`).join(', ')}.`
    : `There is no option "${name}". The method "${method}" takes ${known.join(', ')}.`;
}
