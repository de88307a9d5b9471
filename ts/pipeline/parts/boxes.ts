// From a map of the gaps to a few regions that hold them all.
import type { Region } from '../../base/regions.js';
import { rowMajorStrides } from '../../base/tensor.js';
import type { GapMap } from './gap-map.js';
import { isPicture, widenedBy, withMargins, type Margin } from './margins.js';

/** A box is solved over `region`, and answers for the gaps of `core`. No two cores overlap. */
export interface Box {
  core: Region;
  region: Region;
}

/**
 * What one more part costs, as the number of entries that take as long to pass over. It is mostly validation, which a
 * picture needs little of.
 */
export function partCost({ bounds, margins }: Limits): number {
  return isPicture(bounds.shape, margins) ? 2 ** 17 : 2 ** 22;
}

export interface Limits {
  margins: readonly Margin[];
  /** What a part may read. */
  bounds: Region;
  /** The most entries in a part, where its margins allow. */
  most?: number;
}

/** The cells from one index to another. */
interface Span {
  first: number[];
  last: number[];
}

/** Takes the box around all gaps, and cuts it in two for as long as that saves work or a box is too large. */
export function boxesOf(map: GapMap, limits: Limits): Box[] {
  const [{ margins, bounds, most = Infinity }, overhead] = [limits, partCost(limits)];
  const boxOf = ({ first, last }: Span): Box => {
    const core = map.regionOf(first, last);
    return { core, region: withMargins(core, margins, bounds) };
  };
  const sizeOf = (span: Span): number => entriesAround(span, map, limits);

  const divide = (span: Span): Box[] => {
    const size = sizeOf(span);
    if (size <= Math.min(overhead, most)) return [boxOf(span)];
    const cuts = cutsOf(map, span).map((halves) => {
      const [one, other] = halves.map(sizeOf);
      return { halves, total: one + other, larger: Math.max(one, other) };
    });
    const cheapest = leastOf(cuts, ({ total }) => total);
    if (cheapest && cheapest.total + overhead < size) return cheapest.halves.flatMap(divide);
    const evenest = leastOf(cuts, ({ total, larger }) => total + larger);
    return size > most && evenest && evenest.larger < 0.9 * size ? evenest.halves.flatMap(divide) : [boxOf(span)];
  };
  const all = { first: map.counts.map(() => 0), last: map.counts.map((count) => count - 1) };
  const [slices] = slicesOf(map, all);
  return slices.length > 0 ? divide(slices.reduce(union)) : [];
}

/** The size of a span's region. Every cut asks for it, so no region is made. */
function entriesAround({ first, last }: Span, { region, cell }: GapMap, { margins, bounds }: Limits): number {
  let entries = 1;
  for (let axis = 0; axis < first.length; axis++) {
    const origin = region.start[axis] - bounds.start[axis];
    const end = Math.min((last[axis] + 1) * cell[axis], region.shape[axis]);
    entries *= widenedBy(margins[axis], origin + first[axis] * cell[axis], origin + end, bounds.shape[axis]).length;
  }
  return entries;
}

/** Every way to cut a span across an axis, with each half shrunk to its gaps. */
function cutsOf(map: GapMap, span: Span): Span[][] {
  const running = (slices: readonly Span[]): Span[] => {
    const unions = slices.slice(0, 1);
    for (const slice of slices.slice(1)) unions.push(union(unions[unions.length - 1], slice));
    return unions;
  };
  return slicesOf(map, span).flatMap((slices) => {
    const [heads, tails] = [running(slices), running([...slices].reverse()).reverse()];
    return tails.slice(1).map((tail, n) => [heads[n], tail]);
  });
}

/** For each axis, the boxes around the gaps of each slice of the span that has any. */
function slicesOf({ counts, flags }: GapMap, { first, last }: Span): Span[][] {
  const strides = rowMajorStrides(counts);
  const slices = counts.map((count) => new Array<Span | undefined>(count));
  const index = [...first];
  const take = (): void =>
    index.forEach((i, along) => widen((slices[along][i] ??= { first: [...index], last: [...index] }), index));
  const visit = (axis: number, position: number): void => {
    // Any later axes have one cell, as colours do.
    const isLast = strides[axis] === 1;
    for (let i = first[axis]; i <= last[axis]; i++) {
      if (isLast && !flags[position + i]) continue;
      index[axis] = i;
      if (isLast) take();
      else visit(axis + 1, position + i * strides[axis]);
    }
  };
  visit(0, 0);
  return slices.map((boxes) => boxes.filter((box) => box !== undefined));
}

function widen({ first, last }: Span, index: readonly number[]): void {
  for (let axis = 0; axis < index.length; axis++) {
    first[axis] = Math.min(first[axis], index[axis]);
    last[axis] = Math.max(last[axis], index[axis]);
  }
}

function union(a: Span, b: Span): Span {
  return {
    first: a.first.map((index, axis) => Math.min(index, b.first[axis])),
    last: a.last.map((index, axis) => Math.max(index, b.last[axis])),
  };
}

function leastOf<Item>(items: readonly Item[], measure: (item: Item) => number): Item | undefined {
  return items.reduce<Item | undefined>(
    (best, item) => (best && measure(best) <= measure(item) ? best : item),
    undefined,
  );
}
