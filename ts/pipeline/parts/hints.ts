import { mapPositions } from '../../base/positions.js';
import type { Region } from '../../base/regions.js';
import { resolveAxes, typicalStep, type ResolvedAxes } from '../axes.js';
import type { Part } from './part.js';

/** What is known of a part's axes, from those of the whole. The rows and columns of a strip have no labels. */
export function axesOfPart({ shape, pieces }: Part, whole: ResolvedAxes): ResolvedAxes {
  if (pieces.length === 1) return axesWithin(pieces[0].region, whole);
  return resolveAxes(shape, {
    kind: whole.kind,
    axes: whole.axes.map((axis, n) => (n < 2 ? { role: axis.role, name: axis.name } : axis)),
  });
}

export function axesWithin({ start, shape }: Region, whole: ResolvedAxes): ResolvedAxes {
  const axes = whole.axes.map((axis, n) => {
    const { labels, times, positions, categories, length } = axis;
    // Past the end of an axis that wraps, its items come again, a lap earlier or later.
    const within = <Item>(items: readonly Item[]): Item[] =>
      Array.from({ length: shape[n] }, (_, i) => items[(start[n] + i + length) % length]);
    const lap = times && axis.wraps ? times[length - 1] - times[0] + typicalStep(times) : 0;
    return {
      ...axis,
      labels: labels && within(labels),
      times: times && within(times).map((time, i) => time + lap * Math.floor((start[n] + i) / length)),
      positions: positions && mapPositions(positions, within),
      wraps: axis.wraps && shape[n] === length,
      categories: categories?.map(({ name, codes }) => ({ name, codes: within(codes) })),
    };
  });
  const { fold } = whole;
  if (!fold?.times) return resolveAxes(shape, { kind: whole.kind, axes, fold });
  const [steps, first] = [whole.axes[fold.stepAxis].length, start[fold.cycleAxis]];
  if (shape[fold.stepAxis] < steps) return resolveAxes(shape, { kind: whole.kind, axes });
  const times = fold.times.slice(first * steps, (first + shape[fold.cycleAxis]) * steps);
  return resolveAxes(shape, { kind: whole.kind, axes, fold: { ...fold, times } });
}
