// The hints, resolved once: what fits the tensor is kept, and the rest of the package reads nothing else.
import { DtnnError } from '../base/errors.js';
import type { AxisHint, FoldHint, Hints, Kind } from '../base/hints.js';
import { arePositions, checkLatitudes } from '../base/positions.js';
import { quantile } from '../base/statistics.js';
import { entryCount, rowMajorStrides } from '../base/tensor.js';
import type { Axis } from './tiles/layout.js';

/** An axis of a tensor, with what is known of it. Its lists have one item for each index. */
export interface KnownAxis extends Axis, AxisHint {
  number: number;
}

/** Time, which runs along one axis, or along two if it is folded. */
export interface Time {
  /** The one that changes fastest is first. */
  axes: readonly Axis[];
  /** Each step's moment in seconds, if that is known. */
  seconds?: readonly number[];
  /** The steps that pad a fold, and are no part of the series. */
  padding?: ReadonlySet<number>;
}

/** It is valid as `Hints` too. */
export interface ResolvedAxes {
  /** One for each axis of the tensor. */
  axes: readonly KnownAxis[];
  fold?: FoldHint;
  kind?: Kind;
  /** Where the hints name it. */
  time?: Time;
}

export function resolveAxes(shape: readonly number[], hints: Hints = {}): ResolvedAxes {
  const given = hints.axes?.length === shape.length ? hints.axes : [];
  const axes = rowMajorStrides(shape).map((stride, number): KnownAxis => {
    const [length, hint] = [shape[number], given.at(number) ?? {}];
    return {
      ...hint,
      ...(hint.positions && stationsOf(hint, hint.positions, length)),
      labels: ifOfLength(length, hint.labels),
      times: inSeconds(ifOfLength(length, hint.times), hint.unitless),
      categories: hint.categories?.filter(({ codes }) => codes.length === length),
      number,
      length,
      stride,
    };
  });
  const fold = foldOf(hints, shape);
  return { axes, fold, kind: hints.kind, time: timeOf(longAxes({ axes }), fold) };
}

function stationsOf(
  { role = 'variable' }: AxisHint,
  positions: NonNullable<AxisHint['positions']>,
  length: number,
): AxisHint {
  if (!arePositions(positions, (list) => (list as number[] | undefined)?.length === length)) {
    const form = `{ latitude, longitude } or { x, y }, with ${length} numbers in each`;
    throw new DtnnError('INVALID_TENSOR', `The positions of an axis of ${length} stations must be ${form}.`);
  }
  checkLatitudes(positions);
  return { role };
}

function ifOfLength<Item>(length: number, list: readonly Item[] | undefined): readonly Item[] | undefined {
  return list?.length === length ? list : undefined;
}

/** As seconds this is the year 5138, and as milliseconds 1973, so moments from here on are JavaScript's. */
const LATEST_SECONDS = 1e11;

function inSeconds(times: readonly number[] | undefined, unitless = false): readonly number[] | undefined {
  const isMilliseconds = (moment: unknown): boolean =>
    typeof moment === 'object' ||
    (!unitless && Number(moment) > LATEST_SECONDS && Number(moment) < 1000 * LATEST_SECONDS);
  return times?.some(isMilliseconds) ? times.map((moment: unknown) => Number(moment) / 1000) : times;
}

function foldOf({ fold }: Hints, shape: readonly number[]): FoldHint | undefined {
  if (!fold || fold.stepAxis === fold.cycleAxis || !(fold.stepAxis in shape && fold.cycleAxis in shape))
    return undefined;
  return {
    ...fold,
    times: inSeconds(ifOfLength(shape[fold.stepAxis] * shape[fold.cycleAxis], fold.times), fold.unitless),
  };
}

function timeOf(long: readonly KnownAxis[], fold: FoldHint | undefined): Time | undefined {
  if (fold) {
    const axes = [fold.stepAxis, fold.cycleAxis].flatMap((wanted) => long.filter(({ number }) => number === wanted));
    const padding = fold.times && new Set(fold.times.flatMap((moment, step) => (Number.isNaN(moment) ? [step] : [])));
    return { axes, seconds: fold.unitless ? undefined : fold.times, padding };
  }
  // Of a year and a month, the later axis holds the steps.
  const axes = long.filter(({ role }) => role === 'time').reverse();
  if (axes.length === 0) return undefined;
  return { axes, seconds: axes.length > 1 || axes[0].unitless ? undefined : axes[0].times };
}

/** Those that are longer than 1. */
export function longAxes({ axes }: ResolvedAxes): KnownAxis[] {
  return axes.filter(({ length }) => length > 1);
}

/** What is known of an axis of a layout, which may be one that was added to make up four. */
export function hintOf({ axes }: ResolvedAxes, { number }: Axis): AxisHint {
  return number === null ? {} : axes[number];
}

export function sizeOf(axes: readonly Axis[]): number {
  return entryCount(axes.map(({ length }) => length));
}

/** The tensor's other axes that are longer than 1, the one that changes fastest first. */
export function axesBesides(tensor: ResolvedAxes, axes: readonly Axis[]): KnownAxis[] {
  return longAxes(tensor)
    .filter((axis) => !axes.some(({ number }) => number === axis.number))
    .reverse();
}

/** The row-major position of the nth index of these axes taken as one, the first changing fastest. */
export function positionOf(nth: number, axes: readonly Axis[]): number {
  let position = 0;
  for (let a = 0, rest = nth; a < axes.length; rest = Math.floor(rest / axes[a++].length)) {
    position += (rest % axes[a].length) * axes[a].stride;
  }
  return position;
}

export function positionsOf(axes: readonly Axis[]): Int32Array {
  return new Int32Array(sizeOf(axes)).map((_, nth) => positionOf(nth, axes));
}

/** The steps of time without its padding: where each lies in a series, and its moment. */
export function stepsOf({ axes, seconds, padding }: Time): { offsets: Int32Array; seconds?: readonly number[] } {
  const isReal = (_: number, step: number): boolean => !padding?.has(step);
  return { offsets: positionsOf(axes).filter(isReal), seconds: seconds?.filter(isReal) };
}

export function typicalStep(moments: readonly number[]): number {
  const steps = moments.slice(1).map((moment, before) => moment - moments[before]);
  return quantile(steps.filter(Number.isFinite), 0.5);
}

/** Steps that are all within this share of the typical one are even. Months are. */
export const JITTER = 0.12;

/** Padded rows lie on a lattice, and moments that do not rise say nothing of the distances: both count as even. */
export function areEven(steps: Float64Array, typical: number): boolean {
  return (
    steps.every((step) => Math.abs(step - typical) <= JITTER * typical) ||
    !steps.every((step) => step > 0 && step < Infinity)
  );
}

/** An axis's times, unless they are even. */
export function unevenTimes({ times = [] }: AxisHint): readonly number[] | undefined {
  const steps = Float64Array.from(times.slice(1), (time, before) => time - times[before]);
  return areEven(steps, typicalStep(times)) ? undefined : times;
}

/** The positions of the entries that pad a fold. */
export function paddingOf(tensor: ResolvedAxes): number[] {
  const { time } = tensor;
  if (!time?.padding?.size) return [];
  const offsets = [...time.padding].map((step) => positionOf(step, time.axes));
  return [...positionsOf(axesBesides(tensor, time.axes))].flatMap((first) => offsets.map((offset) => first + offset));
}
