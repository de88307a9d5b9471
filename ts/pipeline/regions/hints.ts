import type { Hints } from '../../base/hints.js';
import type { Region } from '../../base/regions.js';
import type { Part } from './part.js';

/** What the hints of a tensor of the shape `whole` say of a part. The rows and columns of a strip have no labels. */
export function hintsOf({ pieces }: Part, hints: Hints, whole: readonly number[]): Hints {
  if (pieces.length === 1) return hintsWithin(hints, pieces[0].region, whole);
  return { axes: hints.axes?.map((hint, axis) => (axis < 2 ? { role: hint.role, name: hint.name } : hint)) };
}

export function hintsWithin(hints: Hints, { start, shape }: Region, whole: readonly number[]): Hints {
  if (hints.axes?.length !== shape.length) return {};
  const axes = hints.axes.map((hint, axis) => {
    const within = <Item>(items: readonly Item[]): Item[] => items.slice(start[axis], start[axis] + shape[axis]);
    const { labels, times, categories } = hint;
    return {
      ...hint,
      labels: labels && within(labels),
      times: times && within(times),
      categories: categories?.map(({ name, codes }) => ({ name, codes: within(codes) })),
    };
  });
  const { fold } = hints;
  if (!fold?.times) return { axes, fold };
  if (shape[fold.stepAxis] < whole[fold.stepAxis]) return { axes };
  const [steps, first] = [whole[fold.stepAxis], start[fold.cycleAxis]];
  const times = fold.times.slice(first * steps, (first + shape[fold.cycleAxis]) * steps);
  return { axes, fold: { ...fold, times } };
}
