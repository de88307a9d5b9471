import { expect, it } from 'vitest';
import { SAMPLES, withGaps } from '../ts/samples/index.js';

it.each(Object.values(SAMPLES))('$title is finite, of the given shape, and set by its seed', ({ make }) => {
  const [first, again, other] = [1, 1, 2].map((seed) => make({ shape: [13, 9, 5], seed }));
  expect([first.shape, first.data.length]).toEqual([[13, 9, 5], 585]);
  expect(first.data.every(Number.isFinite)).toBe(true);
  expect(again).toEqual(first);
  expect(other).not.toEqual(first);
});

it('withGaps puts NaN where the mask is 0', () => {
  const holed = withGaps({ data: Uint8Array.of(3, 4), shape: [2] }, { data: Uint8Array.of(1, 0), shape: [2] });
  expect([...holed.data]).toEqual([3, NaN]);
});
