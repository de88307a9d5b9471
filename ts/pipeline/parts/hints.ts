import type { Region } from '../../base/regions.js';
import { resolveAxes, type ResolvedAxes } from '../axes.js';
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
    const within = <Item>(items: readonly Item[]): Item[] => items.slice(start[n], start[n] + shape[n]);
    const { labels, times, categories } = axis;
    return {
      ...axis,
      labels: labels && within(labels),
      times: times && within(times),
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
