import type { CompleteOptions, MethodName } from 'dtnn';
import { Alternatives, METHOD_TITLES } from '../flags/methods.js';
import { flagOf } from '../flags/wording.js';

export type Settings = Record<string, string | number>;

/** A method with one value for each of its options: a row of the table. */
export interface Contestant {
  title: string;
  options: CompleteOptions;
  /** What sets it apart from the other contestants of its method. */
  settings: Settings;
  /** The method whose result is DTNN's first estimate. */
  startsFrom?: MethodName;
}

/** One for each combination of the options that hold `Alternatives`. */
export function contestantsOf(options: CompleteOptions): Contestant[] {
  let combinations: Settings[] = [{}];
  for (const [name, given] of Object.entries(options)) {
    if (!(given instanceof Alternatives)) continue;
    combinations = combinations.flatMap((earlier) => given.values.map((value) => ({ ...earlier, [name]: value })));
  }
  return combinations.map((settings) => contestantWith(options, settings));
}

export function contestantWith(options: CompleteOptions, settings: Settings): Contestant {
  const title = [METHOD_TITLES[options.method ?? 'auto'], ...spell(settings)].join(' ');
  return { title, options: { ...options, ...settings }, settings };
}

/** In messages, where a method goes by the name that --method takes. */
export function nameOf({ options, settings }: Contestant): string {
  return [options.method, ...spell(settings)].join(' ');
}

function spell(settings: Settings): string[] {
  return Object.entries(settings).map(([name, value]) => `${flagOf(name).slice(2)}=${value}`);
}

export function seedsOf({ seed = 0 }: { seed?: number | Alternatives }): number[] {
  return seed instanceof Alternatives ? seed.values.map(Number) : [seed];
}
