// Which of a tensor's axes are the plane, the depth and the channels.
import type { AxisHint } from '../../../base/hints.js';
import { mean } from '../../../base/statistics.js';
import { hintOf, longAxes } from '../../../pipeline/axes.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Decision } from '../../../pipeline/result.js';
import { axesOf, layoutOf, type Axis, type Layout } from '../../../pipeline/tiles/layout.js';
import { quoted } from '../../../pipeline/wording.js';
import { stepAlong } from '../shared/roughness.js';

/** Enough for colour and alpha. */
export const MAX_CHANNELS = 4;

/** The steps at which the data's change along each axis is measured. */
const LAGS = [1, 3, 9];
/** Neighbours are alike where they differ by less than this share of what any two entries do. */
const ALIKE = 0.5;
/** The lead, in the natural logarithms of length and change, by which two axes are plainly the plane. */
const PLAIN_LEAD = 0.5;

export interface AxisTraits {
  /** What a hint says of the depth axis. */
  depthRole: AxisHint['role'];
  /** Whether the first three axes are much alike, as those of a volume are. */
  isotropic: boolean;
  /** For each axis, the mean distance between neighbours in scaled units, or NaN if it is not known. */
  change: number[];
  /** For each axis, whether neighbours along it are alike. */
  ordered: boolean[];
}

export interface Geometry {
  layout: Layout;
  traits: AxisTraits;
  /** Whether the choice of the depth axis is beyond doubt. */
  settled: boolean;
  /** Whether the caller or a model made it, so that the gaps have no say in it. */
  isFixed: boolean;
}

/** What a model keeps of the axes: how many were longer than 1, and which of those was the depth, if any was. */
export interface FittedAxes {
  isStack: boolean;
  rank: number;
  depthAxis: number;
}

/** Longest first. With that order, a transposed input makes the same grid as the original. */
function byLength(axes: readonly Axis[], lengthOf: (axis: Axis) => number): Axis[] {
  return [...axes].sort((a, b) => lengthOf(b) - lengthOf(a));
}

/** `given` is the caller's choice of the depth axis. A model keeps the one that it was fitted with, unless hints say. */
export function findGeometry(problem: Problem, given: number | undefined, model?: FittedAxes): [Geometry, Decision] {
  // A region's own lengths follow its gaps, and say nothing about the axes.
  const lengthOf = ({ number, length }: Axis): number => problem.whole?.at(number ?? Infinity) ?? length;
  const axes = byLength(axesOf(problem.shape), lengthOf);
  const changes = axes.map((_, axis) => LAGS.map((lag) => stepAlong(problem, axes, axis, lag)));
  const roleOf = (axis: Axis): AxisHint['role'] => hintOf(problem, axis).role;
  const isOrdered = (axis: number): boolean => areNeighboursAlike(changes[axis][0], problem);
  // Of three axes, the plane is the two that are most like each other, in their length and in how the data changes.
  const unlikeness = [0, 1, 2].map((depth) => {
    const [a, b] = [0, 1, 2].filter((axis) => axis !== depth);
    const ratios = LAGS.map((_, lag) => Math.abs(Math.log(changes[a][lag] / changes[b][lag])));
    return Math.log(lengthOf(axes[a]) / lengthOf(axes[b])) + (mean(ratios.filter(Number.isFinite)) || 0);
  });
  const [least, next] = [...unlikeness].sort((a, b) => a - b);
  const isotropic = axes[2].length > MAX_CHANNELS && next - least < PLAIN_LEAD;
  const along = (depth: number, settled: boolean, reason: string): [Geometry, Decision] => {
    const [rows, cols, channels] = [0, 1, 2, 3].filter((axis) => axis !== depth);
    const order = [rows, cols, depth, channels];
    const change = order.map((axis) => changes[axis][0]);
    const traits = { depthRole: roleOf(axes[depth]), isotropic, change, ordered: order.map(isOrdered) };
    const layout = [axes[rows], axes[cols], axes[depth], axes[channels]] as const;
    return [
      { layout, traits, settled: settled || !!model, isFixed: given !== undefined || !!model },
      { choice: nameLayout(problem, layout), reason },
    ];
  };

  const nth = (wanted: number | null): number => axes.findIndex(({ number }) => number === wanted);
  if (given !== undefined)
    return along(nth(layoutOf(problem.shape, given)[2].number), true, 'That axis was asked for.');
  const hinted = axes.findIndex((axis) => axis.length > 1 && ['time', 'band'].includes(roleOf(axis) ?? ''));
  if (hinted >= 0 && axes.filter((axis) => roleOf(axis) === 'space').length >= 2)
    return along(hinted, true, 'The data names its axes.');
  if (model?.isStack && model.rank === longAxes(problem).length)
    return along(nth(longAxes(problem)[model.depthAxis].number), true, 'The model was fitted so.');
  if (axes[2].length <= MAX_CHANNELS && axes[3].length === 1) {
    const reason = axes[2].length > 1 ? 'The third axis is short enough to be colours.' : 'It has no third axis.';
    return along(3, axes[1].length === 1 || (isOrdered(0) && isOrdered(1)), reason);
  }
  const depth = unlikeness.lastIndexOf(least);
  const settled = !isotropic && [0, 1, 2].every((axis) => axis === depth || isOrdered(axis));
  return along(depth, settled, 'The other two axes are most like each other, in length and in how the data changes.');
}

/** `step` is the mean distance between neighbours along an axis, in scaled units. */
export function areNeighboursAlike(step: number, { scale }: Problem): boolean {
  return step < ALIKE * scale.spread;
}

export function nameLayout(problem: Problem, [, , depth]: Layout): string {
  if (depth.length === 1) return 'Taken for one picture or map.';
  const { role, name } = hintOf(problem, depth);
  const slices = role === 'time' ? 'frames' : role === 'band' ? 'bands' : 'slices';
  return `Taken for a stack of ${slices} along axis ${depth.number}${name ? ` (${quoted(name)})` : ''}.`;
}
