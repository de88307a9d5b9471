import { DtnnError } from '../errors.js';
import type { CommonOptions, CompleteOptions, MethodName } from '../options.js';
import { MAX_WORKERS } from '../workers/pool.js';
import { METHODS } from './methods/index.js';
import {
  callback,
  checkEach,
  checkOption,
  finiteRange,
  flag,
  integer,
  numberWhere,
  oneOf,
  pairWhere,
  rule,
  show,
  tensor,
  type Rule,
  type Rules,
} from './rules.js';

export const COMMON: Rules<CommonOptions> & { method: Rule } = {
  method: oneOf(...Object.keys(METHODS)),
  mask: tensor,
  missing: numberWhere('a number', () => true),
  axis: integer(0, 3),
  bounds: pairWhere('[low, high] with low <= high', (low, high) => low <= high && low < Infinity && high > -Infinity),
  range: finiteRange,
  seed: integer(0, Number.MAX_SAFE_INTEGER),
  workers: integer(1, MAX_WORKERS),
  pool: rule('a pool from createPool', (value) => typeof value === 'object' && value !== null),
  transfer: flag,
  signal: rule('an AbortSignal', (value) => typeof (value as AbortSignal | null)?.addEventListener === 'function'),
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
  return method;
}

function explainUnknown(name: string, method: MethodName, known: string[]): string {
  const owners = Object.entries(METHODS).filter(([, { rules }]) => Object.hasOwn(rules, name));
  return owners.length > 0
    ? `The method "${method}" has no option "${name}". It belongs to ${owners.map(([owner]) => `"${owner}"`).join(', ')}.`
    : `There is no option "${name}". The method "${method}" takes ${known.join(', ')}.`;
}
