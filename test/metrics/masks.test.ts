import { describe, expect, it } from 'vitest';
import { createMask, GAP_PATTERNS } from '../../ts/metrics/index.js';
import { entryCount, unravel } from '../../ts/base/tensor.js';

const shape = [32, 48, 10];
const share = ({ data }) => data.reduce((sum, flag) => sum + flag, 0) / data.length;

/** Whether entries with the same key are all observed or all missing. */
function isConstantWithin(mask, keyOf) {
  const flags = new Map();
  return mask.data.every((flag, position) => {
    const key = keyOf(...unravel(position, mask.shape)).join();
    if (!flags.has(key)) flags.set(key, flag);
    return flags.get(key) === flag;
  });
}

describe.each(GAP_PATTERNS)('the %s pattern', (pattern) => {
  it('keeps the share that is asked for', () => {
    for (const rate of [0.1, 0.5, 0.9]) expect(share(createMask(shape, { pattern, rate }))).toBeCloseTo(rate, 1.7);
    for (const rate of [0, 1]) expect(share(createMask(shape, { pattern, rate }))).toBe(rate);
  });

  it('depends on the seed and on nothing else', () => {
    const [first, again, other] = [1, 1, 2].map((seed) => createMask(shape, { pattern, rate: 0.5, seed }).data.join());
    expect(again).toBe(first);
    expect(other).not.toBe(first);
  });

  it('takes one to four axes', () => {
    for (const axes of [[7], [7, 5], [1, 1, 1], [7, 5, 4, 3]]) {
      const mask = createMask(axes, { pattern, rate: 0.5 });
      expect([mask.shape, mask.data.length]).toEqual([axes, entryCount(axes)]);
    }
  });
});

describe('createMask', () => {
  it.each([
    [{ pattern: 'tubes' }, (i, j) => [i, j]],
    [{ pattern: 'hole' }, (i, j) => [i, j]],
    [{ pattern: 'stripes' }, (i, j, k) => [j, k]],
    [{ pattern: 'slices' }, (i, j, k) => [k]],
    [{ pattern: 'blocks' }, (i, j, k) => [i >> 4, j >> 4, k]],
    [{ pattern: 'blocks', size: 5 }, (i, j, k) => [Math.floor(i / 5), Math.floor(j / 5), k]],
    [{ pattern: 'outages' }, (i, j, k) => [i >> 2, j, k]],
  ])('loses whole cells, in all channels, with %j', (options, cellOf) => {
    expect(isConstantWithin(createMask([...shape, 2], { ...options, rate: 0.5 }), cellOf)).toBe(true);
    expect(isConstantWithin(createMask([...shape, 2], { rate: 0.5 }), cellOf)).toBe(false);
  });

  it('cuts the hole as one rectangle', () => {
    const { data } = createMask([40, 60], { pattern: 'hole', rate: 0.75 });
    const [first, last] = [data.indexOf(0), data.lastIndexOf(0)].map((position) => unravel(position, [40, 60]));
    expect([last[0] - first[0] + 1, last[1] - first[1] + 1, share({ data })]).toEqual([20, 30, 0.75]);
  });

  it('loses a count of cells, and adjacent slices anywhere along their axis', () => {
    expect(createMask([6, 5, 4], { pattern: 'tubes', count: 7 }).data.filter((flag) => !flag)).toHaveLength(28);
    const runs = Array.from({ length: 40 }, (_, seed) =>
      createMask([1, 1, 5], { pattern: 'slices', count: 3, adjacent: true, seed }).data.join(''),
    );
    expect([...new Set(runs)].sort()).toEqual(['00011', '10001', '11000']);
  });

  it('combines layers, which are independent of each other and follow the first seed', () => {
    const first = { rate: 0.6, seed: 5 };
    const [alone, both] = [first, [first, { rate: 0.5 }]].map((layers) => createMask([100_000], layers));
    expect(createMask([100], [first])).toEqual(createMask([100], first));
    expect(both.data.some((flag, at) => flag > alone.data[at])).toBe(false);
    expect(share(both)).toBeCloseTo(0.3, 2);
    const secondWith = (seed) => createMask([100], [{ rate: 1, seed }, { rate: 0.5 }]).data;
    expect(secondWith(1)).not.toEqual(secondWith(2));
  });

  it('spreads random gaps evenly and independently', () => {
    const { data } = createMask([200_000], { rate: 0.3 });
    expect(share({ data: data.subarray(0, 50_000) })).toBeCloseTo(0.3, 2);
    expect(share({ data: data.subarray(1).map((flag, index) => flag & data[index]) })).toBeCloseTo(0.09, 2);
  });

  it.each([
    ['INVALID_OPTION', shape, { rate: 50 }],
    ['INVALID_OPTION', shape, undefined],
    ['INVALID_OPTION', shape, { rate: 0.5, pattern: 'dots' }],
    ['INVALID_OPTION', shape, { rate: 0.5, size: 0 }],
    ['INVALID_OPTION', shape, []],
    ['INVALID_OPTION', shape, [{ rate: 0.5 }, { pattern: 'slices' }]],
    ['INVALID_OPTION', shape, { rate: 0.5, count: 3 }],
    ['INVALID_OPTION', shape, { pattern: 'slices', count: 1000 }],
    ['INVALID_OPTION', shape, { pattern: 'stripes', count: 3, adjacent: true }],
    ['UNKNOWN_OPTION', shape, { rate: 0.5, sead: 1 }],
    ['INVALID_TENSOR', [4, 0], { rate: 0.5 }],
    ['TOO_LARGE', [1e5, 1e5], { rate: 0.5 }],
  ])('refuses with %s: %j, %j', (code, axes, options) => {
    expect(() => createMask(axes, options)).toThrow(expect.objectContaining({ code }));
  });
});
