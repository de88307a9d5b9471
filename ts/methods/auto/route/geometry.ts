// Which of a tensor's axes are the plane, the depth and the channels.
import type { AxisHint } from '../../../base/hints.js';
import { seededRandom } from '../../../base/random.js';
import { mean } from '../../../base/statistics.js';
import { hintOf } from '../../../pipeline/axes.js';
import type { Problem } from '../../../pipeline/problem.js';
import { axesOf, layoutOf, type Axis, type Layout } from '../../../pipeline/tiles/layout.js';

/** Enough for colour and alpha. */
export const MAX_CHANNELS = 4;

/** The steps at which the data's change along each axis is measured. */
const LAGS = [1, 3, 9];
const PAIRS = 600;
const MAX_TRIES = 20 * PAIRS;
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
}

/** Longest first. With that order, a transposed input makes the same grid as the original. */
function byLength(axes: readonly Axis[], lengthOf: (axis: Axis) => number): Axis[] {
  return [...axes].sort((a, b) => lengthOf(b) - lengthOf(a));
}

/** `given` is the caller's choice of the depth axis. */
export function findGeometry(problem: Problem, given: number | undefined): Geometry {
  // A region's own lengths follow its gaps, and say nothing about the axes.
  const lengthOf = ({ number, length }: Axis): number => problem.whole?.shape.at(number ?? Infinity) ?? length;
  const axes = byLength(axesOf(problem.shape), lengthOf);
  const changes = axes.map((axis) => changeAlong(problem, axes, axis));
  const roleOf = (axis: Axis): AxisHint['role'] => hintOf(problem, axis).role;
  const isOrdered = (axis: number): boolean => changes[axis][0] < ALIKE * problem.scale.spread;
  // Of three axes, the plane is the two that are most like each other, in their length and in how the data changes.
  const unlikeness = [0, 1, 2].map((depth) => {
    const [a, b] = [0, 1, 2].filter((axis) => axis !== depth);
    const ratios = LAGS.map((_, lag) => Math.abs(Math.log(changes[a][lag] / changes[b][lag])));
    return Math.log(lengthOf(axes[a]) / lengthOf(axes[b])) + (mean(ratios.filter(Number.isFinite)) || 0);
  });
  const [least, next] = [...unlikeness].sort((a, b) => a - b);
  const isotropic = axes[2].length > MAX_CHANNELS && next - least < PLAIN_LEAD;
  const along = (depth: number, settled: boolean): Geometry => {
    const [rows, cols, channels] = [0, 1, 2, 3].filter((axis) => axis !== depth);
    const order = [rows, cols, depth, channels];
    const change = order.map((axis) => changes[axis][0]);
    const traits = { depthRole: roleOf(axes[depth]), isotropic, change, ordered: order.map(isOrdered) };
    return { layout: [axes[rows], axes[cols], axes[depth], axes[channels]], traits, settled };
  };

  if (given !== undefined) {
    const { number } = layoutOf(problem.shape, given)[2];
    return along(
      axes.findIndex((axis) => axis.number === number),
      true,
    );
  }
  const hinted = axes.findIndex((axis) => axis.length > 1 && ['time', 'band'].includes(roleOf(axis) ?? ''));
  if (hinted >= 0 && axes.filter((axis) => roleOf(axis) === 'space').length >= 2) return along(hinted, true);
  // A picture: its third axis, if it has one, is its colours.
  if (axes[2].length <= MAX_CHANNELS && axes[3].length === 1)
    return along(3, axes[1].length === 1 || (isOrdered(0) && isOrdered(1)));

  const depth = unlikeness.lastIndexOf(least);
  return along(depth, !isotropic && [0, 1, 2].every((axis) => axis === depth || isOrdered(axis)));
}

/** For each of the lags, the mean distance between observations about that far apart, in scaled units; or NaN. */
function changeAlong({ values, scale }: Problem, axes: readonly Axis[], along: Axis): number[] {
  const random = seededRandom(0);
  return LAGS.map((lag) => {
    let [total, pairs] = [0, 0];
    for (let tries = 0; tries < MAX_TRIES && pairs < PAIRS && lag < along.length; tries++) {
      let [position, room] = [0, 0];
      for (const axis of axes) {
        const index = Math.floor(random() * axis.length);
        position += index * axis.stride;
        if (axis === along) room = axis.length - 1 - index;
      }
      // Where few entries are observed, the next observation has to stand in for the neighbour.
      for (let step = lag; step <= Math.min(room, lag + 7) && !Number.isNaN(values[position]); step++) {
        const distance = Math.abs(values[position + step * along.stride] - values[position]) / scale.span;
        if (Number.isNaN(distance)) continue;
        total += Math.min(distance, 1) * Math.sqrt(lag / step);
        pairs++;
        break;
      }
    }
    return total / pairs + 1e-4;
  });
}
