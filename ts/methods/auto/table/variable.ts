// A table's variable: what its values can be, and the numbers that stand for it in the models.
import { clamp } from '../../../base/statistics.js';
import type { FloatArray } from '../../../base/tensor.js';
import { scaleOf } from '../../../pipeline/input/scale.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Kind } from '../../../pipeline/result.js';
import type { Run } from '../../../pipeline/run.js';
import { classesOf, DEGREE, roundWithin, wrapAngle } from '../shared/kinds.js';
import { evidentKind, sampleOf, traitsOf, type Traits } from './traits.js';
import { chooseWarps, LINEAR, type Warps } from './warps.js';

/** One column of the models. A number has one, an angle its cosine and sine, and a class an indicator for each value. */
export interface Feature extends Warps {
  of: (value: number) => number;
}

export interface Variable {
  name: string;
  kind: Kind | 'constant';
  decimals: number | null;
  /** Readings outside this range are wild, and are kept from the models. */
  tame: readonly [number, number];
  /** For a class: its values, rising. */
  classes?: readonly number[];
  features: Feature[];
  /** The value that estimates of the features stand for. */
  valueOf: (estimates: ArrayLike<number>) => number;
}

export interface Brief {
  name: string;
  /** The kind that the caller gave. */
  given: Kind | undefined;
  ordered: boolean;
}

const unwarped = (of: Feature['of']): Feature => ({ of, plain: LINEAR, even: LINEAR });

export function indicator(code: number): Feature {
  return unwarped((value) => +(value === code));
}

/** Undefined for a variable that was never observed. */
export async function describeVariable(
  column: FloatArray,
  { name, given, ordered }: Brief,
  problem: Problem,
  run: Run,
): Promise<Variable | undefined> {
  const traits = await traitsOf(column, run);
  const { observed, lowest, highest } = traits;
  if (observed === 0) return undefined;
  const common = { name, decimals: traits.decimals, tame: [lowest, highest] as const };
  if (lowest === highest) {
    return { ...common, kind: 'constant', features: [], valueOf: () => clamp(lowest, ...problem.limits) };
  }
  const kind = given ?? evidentKind(traits, name, ordered);
  if (kind === 'class') return { ...common, kind, ...asClass(await classesOf(column, `'${name}'`, run), problem) };
  if (kind === 'angle') return { ...common, kind, ...asAngle(traits, problem) };

  // The caller's `range`, or trust, says that no reading is wild.
  const range = problem.scale.lowest === -Infinity ? common.tame : undefined;
  const scale = await scaleOf({ values: column, shape: [column.length], observed, lowest, highest }, range, run);
  if (scale.outliers > 0) {
    // A stray -9999 does not make a variable one that can be negative, or that falls.
    const tamed = column.map((value) => (value >= scale.lowest && value <= scale.highest ? value : NaN));
    return describeVariable(tamed, { name, given, ordered }, problem, run);
  }
  const warps = kind === 'cumulative' ? {} : chooseWarps(sampleOf(column), lowest, ordered);
  const isSigned = kind === 'number' || (kind === 'cumulative' && lowest < 0);
  const [floor, ceiling] = kind === 'cumulative' ? [-Infinity, Infinity] : scale.walls;
  const [low, high] = [Math.max(floor, isSigned ? -Infinity : 0), ceiling].map((end) => clamp(end, ...problem.limits));
  const limits = [low, high] as const;
  const decimals = given === 'count' ? 0 : given === 'number' || given === 'positive' ? null : traits.decimals;
  return {
    ...common,
    kind,
    decimals,
    features: [{ ...unwarped((value) => value), ...warps }],
    valueOf: (estimates) => roundWithin(estimates[0], decimals, limits),
  };
}

type Coding = Pick<Variable, 'classes' | 'features' | 'valueOf'>;

/** The likeliest class. Of two, the second's indicator says it all. */
function asClass(classes: readonly number[], { limits }: Problem): Coding {
  if (classes.length === 2) {
    return {
      classes,
      features: [indicator(classes[1])],
      valueOf: (estimates) => clamp(classes[+(estimates[0] > 0.5)], ...limits),
    };
  }
  const likeliest = (estimates: ArrayLike<number>): number =>
    classes.reduce((best, _, n) => (estimates[n] > estimates[best] ? n : best), 0);
  return {
    classes,
    features: classes.map(indicator),
    valueOf: (estimates) => clamp(classes[likeliest(estimates)], ...limits),
  };
}

function asAngle({ lowest, decimals }: Traits, { limits }: Problem): Coding {
  return {
    features: [Math.cos, Math.sin].map((part) => unwarped((degrees) => part(degrees * DEGREE))),
    valueOf(estimates) {
      const degrees = roundWithin(Math.atan2(estimates[1], estimates[0]) / DEGREE, decimals, [-180, 180]);
      return roundWithin(wrapAngle(degrees, lowest), decimals, limits);
    },
  };
}

/** How far an estimate is from the truth: round the circle for an angle, and 0 or 1 for a class. */
export function missOf({ kind }: Variable, estimate: number, truth: number): number {
  if (kind === 'class') return +(estimate !== truth);
  return kind === 'angle' ? wrapAngle(estimate - truth, -180) : estimate - truth;
}

/** Keeps a running total's estimates between the readings around them, and from falling. A reset is left alone. */
export function keepRising(filled: FloatArray, { gaps, wanted }: { gaps: Uint8Array; wanted: Uint8Array }): void {
  for (let first = gaps.indexOf(1); first >= 0;) {
    let end = first;
    while (gaps[end]) end++;
    const [before, after] = [first > 0 ? filled[first - 1] : -Infinity, end < gaps.length ? filled[end] : Infinity];
    for (let row = first, least = before; row < end && before <= after; row++) {
      if (wanted[row]) filled[row] = least = clamp(filled[row], least, after);
    }
    first = gaps.indexOf(1, end);
  }
}
