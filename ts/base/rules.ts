// Checks of option values. A method lists a rule for each of its options, so the compiler notices one that is missing.
import { DtnnError } from './errors.js';
import { hasOwn } from './portable.js';

export interface Rule {
  /** Completes the sentence "It must be ...". */
  expected: string;
  accepts: (value: unknown) => boolean;
}

export type Rules<Options> = Record<keyof Options, Rule>;

export function rule(expected: string, accepts: (value: unknown) => boolean): Rule {
  return { expected, accepts };
}

export function numberWhere(expected: string, holds: (value: number) => boolean): Rule {
  return rule(expected, (value) => typeof value === 'number' && holds(value));
}

export function integer(least: number, most: number): Rule {
  return numberWhere(`a whole number from ${least} to ${most}`, (n) => Number.isInteger(n) && n >= least && n <= most);
}

export function oneOf(...names: readonly string[]): Rule {
  return rule(`one of ${names.map((name) => `"${name}"`).join(', ')}`, (value) => names.includes(value as string));
}

export function either(first: Rule, second: Rule): Rule {
  return rule(`${first.expected}, or ${second.expected}`, (value) => first.accepts(value) || second.accepts(value));
}

export function pairWhere(expected: string, holds: (low: number, high: number) => boolean): Rule {
  return rule(expected, (value) => {
    if (!Array.isArray(value) || value.length !== 2) return false;
    const [low, high] = value as unknown[];
    return typeof low === 'number' && typeof high === 'number' && holds(low, high);
  });
}

export const positive = numberWhere('a finite number above 0', (n) => n > 0 && n < Infinity);
export const nonNegative = numberWhere('a finite number, 0 or more', (n) => n >= 0 && n < Infinity);
export const finiteRange = pairWhere(
  '[low, high], finite and with low < high',
  (low, high) => low < high && high - low < Infinity,
);
export const flag = rule('true or false', (value) => typeof value === 'boolean');
export const callback = rule('a function', (value) => typeof value === 'function');
export const tensor = rule('a tensor', (value) => typeof value === 'object' && value !== null);

/** A value as an error message shows it. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (Array.isArray(value)) return value.length <= 8 ? `[${value.map(show).join(', ')}]` : 'a long array';
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

export function checkOption(name: string, value: unknown, { expected, accepts }: Rule): void {
  if (value !== undefined && !accepts(value)) {
    throw new DtnnError('INVALID_OPTION', `The option \`${name}\` must be ${expected}, not ${show(value)}.`);
  }
}

/** Checks the options of a function that has one fixed set of them. `owner` is its name. */
export function checkOptionsOf(owner: string, options: unknown, rules: Record<string, Rule>): void {
  if (typeof options !== 'object' || options === null) {
    throw new DtnnError('INVALID_OPTION', `The options of ${owner} must be an object, not ${show(options)}.`);
  }
  const known = Object.keys(rules).join(', ');
  checkEach(options, rules, (name) => `${owner} has no option "${name}". It takes ${known}.`);
}

/** An option that is `undefined` counts as absent. `explainUnknown` gives the message for one that has no rule. */
export function checkEach(
  options: object,
  rules: Record<string, Rule>,
  explainUnknown: (name: string) => string,
): void {
  for (const [name, value] of Object.entries(options)) {
    if (hasOwn(rules, name)) checkOption(name, value, rules[name]);
    else if (value !== undefined) throw new DtnnError('UNKNOWN_OPTION', explainUnknown(name));
  }
}
