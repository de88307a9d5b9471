// What the hints say of a tensor's axes, as far as they fit it.
import type { AxisHint, Hints } from '../../base/hints.js';
import { entryCount } from '../../base/tensor.js';
import { axesOf, type Axis } from '../tiles/layout.js';

export interface Hinted {
  shape: readonly number[];
  hints: Hints;
}

export interface HintedAxis extends Axis, AxisHint {
  number: number;
}

/** The axes that are longer than 1, each with its hint. */
export function hintedAxes({ shape, hints }: Hinted): HintedAxis[] {
  return axesOf(shape).flatMap(({ number, length, stride }) => {
    if (number === null || length === 1) return [];
    const hint = (hints.axes?.length === shape.length && hints.axes.at(number)) || {};
    const [labels, times] = [hint.labels?.length === length, hint.times?.length === length];
    return {
      ...hint,
      labels: labels ? hint.labels : undefined,
      times: times ? hint.times : undefined,
      number,
      length,
      stride,
    };
  });
}

/** Time, which runs along one axis, or along two if it is folded. */
export interface Time {
  /** The one that changes fastest is first. */
  axes: readonly Axis[];
  /** Each step's moment in seconds, if that is known. */
  seconds?: readonly number[];
  /** The steps that pad a fold, and are no part of the series. */
  isPadding?: (step: number) => boolean;
}

export function hintedTime(tensor: Hinted): Time | undefined {
  const all = hintedAxes(tensor);
  const { fold } = tensor.hints;
  if (
    fold &&
    fold.stepAxis !== fold.cycleAxis &&
    [fold.stepAxis, fold.cycleAxis].every((axis) => axis in tensor.shape)
  ) {
    const axes = [fold.stepAxis, fold.cycleAxis].flatMap((wanted) => all.filter(({ number }) => number === wanted));
    const { times } = fold;
    if (times?.length !== sizeOf(axes)) return { axes };
    return { axes, seconds: fold.unitless ? undefined : times, isPadding: (step) => Number.isNaN(times[step]) };
  }
  // Of a year and a month, the later axis holds the steps.
  const axes = all.filter(({ role }) => role === 'time').reverse();
  if (axes.length === 0) return undefined;
  return { axes, seconds: axes.length > 1 || axes[0].unitless ? undefined : axes[0].times };
}

export function sizeOf(axes: readonly Axis[]): number {
  return entryCount(axes.map(({ length }) => length));
}

/** The tensor's other axes that are longer than 1, the one that changes fastest first. */
export function axesBesides(tensor: Hinted, axes: readonly Axis[]): HintedAxis[] {
  return hintedAxes(tensor)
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
export function stepsOf({ axes, seconds, isPadding }: Time): { offsets: Int32Array; seconds?: readonly number[] } {
  const isReal = (_: number, step: number): boolean => !isPadding?.(step);
  return { offsets: positionsOf(axes).filter(isReal), seconds: seconds?.filter(isReal) };
}

/** The positions of the entries that pad a fold. */
export function paddingOf(tensor: Hinted): number[] {
  const time = hintedTime(tensor);
  if (!time?.isPadding) return [];
  const offsets = [...positionsOf(time.axes).filter((_, step) => time.isPadding?.(step))];
  return [...positionsOf(axesBesides(tensor, time.axes))].flatMap((first) => offsets.map((offset) => first + offset));
}
