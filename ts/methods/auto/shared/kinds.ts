// The option `kinds`: what a variable's values can be.
import { DtnnError } from '../../../base/errors.js';
import { either, oneOf, rule, type Rule } from '../../../base/rules.js';
import type { FloatArray } from '../../../base/tensor.js';
import type { AutoOptions } from '../../../pipeline/options.js';
import type { Kind } from '../../../pipeline/result.js';
import type { Run } from '../../../pipeline/run.js';

export type Kinds = AutoOptions['kinds'];

const KIND = oneOf(...(['number', 'positive', 'count', 'class', 'angle', 'cumulative'] satisfies Kind[]));
/** The name that stands for every variable that is not named. */
const OTHERS = '*';
/** Each class is solved for as a variable of its own. */
const MAX_CLASSES = 256;

export const KINDS_RULE: Rule = either(
  KIND,
  rule(
    'an object that gives one of those for each name',
    (value) =>
      typeof value === 'object' && value !== null && !Array.isArray(value) && Object.values(value).every(KIND.accepts),
  ),
);

function entriesOf(kinds: Kinds): Map<string, Kind> {
  return new Map(typeof kinds === 'string' ? [[OTHERS, kinds]] : Object.entries(kinds ?? {}));
}

/** The kind of every variable that is not named. */
export function commonKind(kinds: Kinds): Kind | undefined {
  return entriesOf(kinds).get(OTHERS);
}

export function namesVariables(kinds: Kinds): boolean {
  return [...entriesOf(kinds).keys()].some((name) => name !== OTHERS);
}

export function nameOf(labels: readonly string[]): string {
  return labels.length > 0 ? labels.join('/') : '0';
}

/** The kind that the caller gives each variable, by its name or by one of its labels. */
export function givenKinds(kinds: Kinds, variables: readonly (readonly string[])[]): (Kind | undefined)[] {
  const given = entriesOf(kinds);
  const aliases = variables.map((labels) => [nameOf(labels), ...[...labels].reverse(), OTHERS]);
  const known = new Set(aliases.flat());
  const stray = [...given.keys()].find((name) => !known.has(name));
  if (stray !== undefined) {
    const names = aliases.slice(0, 12).map(([name]) => `'${name}'`);
    const more = variables.length > names.length ? ` and ${variables.length - names.length} more` : '';
    const message = `The option \`kinds\` names '${stray}', which is no variable. They are ${names.join(', ')}${more}.`;
    throw new DtnnError('INVALID_OPTION', message);
  }
  return aliases.map((names) => names.map((name) => given.get(name)).find(Boolean));
}

/** The distinct observed values, rising. `subject` is what an error calls them. */
export async function classesOf(values: FloatArray, subject: string, run: Run): Promise<number[]> {
  const classes = new Set<number>();
  await run.inSlices(values.length, (start, end) => {
    for (let i = start; i < end; i++)
      if (!Number.isNaN(values[i]) && values[i] !== values[i - 1]) classes.add(values[i]);
    if (classes.size <= MAX_CLASSES) return;
    const message = `The option \`kinds\` takes ${subject} for classes, but it has over ${MAX_CLASSES} different values.`;
    throw new DtnnError('INVALID_OPTION', message);
  });
  return [...classes].sort((a, b) => a - b);
}

export const DEGREE = Math.PI / 180;

/** The same angle in the turn that the observations use: from -180 if any is negative, and else from 0. */
export function wrapAngle(degrees: number, lowest: number): number {
  const from = lowest < 0 ? -180 : 0;
  return degrees - 360 * Math.floor((degrees - from) / 360);
}

/** Rounds to this many decimals, and stays within the limits if any such number does. */
export function roundWithin(value: number, decimals: number | null, [low, high]: readonly [number, number]): number {
  const inside = Math.min(Math.max(value, low), high);
  if (decimals === null) return inside;
  const scale = 10 ** decimals;
  const steps = Math.round(inside * scale);
  const rounded = (steps + +(steps / scale < low) - +(steps / scale > high)) / scale;
  return rounded >= low && rounded <= high ? rounded + 0 : inside;
}
