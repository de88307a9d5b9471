import { DtnnError } from '../base/errors.js';

export function range(length: number): number[] {
  // Several times faster than `Array.from`, which counts with millions of rows.
  return new Array<number>(length).fill(0).map((_, index) => index);
}

/** The commonest item and its count. Of equals, the one that came first. */
export function commonest<Item>(items: Iterable<Item>): { item: Item | undefined; count: number } {
  const counts = new Map<Item, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  let best: { item: Item | undefined; count: number } = { item: undefined, count: 0 };
  for (const [item, count] of counts) if (count > best.count) best = { item, count };
  return best;
}

/** About `count` of the items, spread over them all without a fixed stride, which a table's period could match. */
export function spread<Item>(items: readonly Item[], count: number): readonly Item[] {
  if (items.length <= count) return items;
  return range(count).map((index) => items[Math.floor(((index + ((index * Math.SQRT2) % 1)) * items.length) / count)]);
}

/** A sequence as its distinct items, in the order of their first appearance, and the index among them of each item. */
export interface Factor<Item> {
  levels: Item[];
  codes: Int32Array;
  /** Where in the sequence each level first appears. */
  firsts: number[];
}

/** The most entries that a Map holds in V8, less one. */
const MAX_LEVELS = 2 ** 24 - 1;

export function factorize<Item>(length: number, itemAt: (index: number) => Item): Factor<Item> {
  const factor: Factor<Item> = { levels: [], codes: new Int32Array(length), firsts: [] };
  const known = new Map<Item, number>();
  for (let index = 0; index < length; index++) {
    const item = itemAt(index);
    let code = known.get(item);
    if (code === undefined) {
      code = factor.levels.push(item) - 1;
      if (code >= MAX_LEVELS) throw new DtnnError('TOO_LARGE', `The table has more than ${MAX_LEVELS} distinct keys.`);
      factor.firsts.push(index);
      known.set(item, code);
    }
    factor.codes[index] = code;
  }
  return factor;
}

/** Merges the levels that `rename` gives one name. */
export function mergeLevels<From, To>(factor: Factor<From>, rename: (level: From, code: number) => To): Factor<To> {
  const merged = factorize(factor.levels.length, (code) => rename(factor.levels[code], code));
  return {
    levels: merged.levels,
    codes: factor.codes.map((code) => merged.codes[code]),
    firsts: merged.firsts.map((code) => factor.firsts[code]),
  };
}

/** A division of a sequence into `count` groups. */
export interface Grouping {
  codes: Int32Array;
  count: number;
}

export function groupingOf({ codes, levels }: Factor<unknown>): Grouping {
  return { codes, count: levels.length };
}

/** The groups of items that share a group in both. */
export function cross(first: Grouping, second: Grouping): Grouping {
  const { length } = first.codes;
  const pairAt = (index: number): number => first.codes[index] * second.count + second.codes[index];
  if (first.count * second.count > 8 * length) return groupingOf(factorize(length, pairAt));
  // Where most pairs occur, as with a table's keys, an array is much faster than a map.
  const known = new Int32Array(first.count * second.count);
  let count = 0;
  const codes = first.codes.map((_, index) => (known[pairAt(index)] ||= ++count) - 1);
  return { codes, count };
}
