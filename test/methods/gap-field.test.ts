import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GapField } from '../../ts/methods/auto/grid/gap-field.js';

/** Slices that end inside the field's blocks. */
const run = {
  async inSlices(count, work) {
    for (let start = 0; start < count; start += 7) work(start, Math.min(start + 7, count));
  },
};

/** Runs of readings and of every kind of gap, some longer than a block. */
const kinds = fc
  .array(fc.tuple(fc.constantFrom(0, 0, 1, 2, 4), fc.oneof(fc.constant(1), fc.nat(70))))
  .map((runs) => Uint8Array.from(runs.flatMap(([kind, length]) => new Array(length).fill(kind))));

test('a field holds, gives and adds just what a dense array has in the gaps', () =>
  fc.assert(
    fc.asyncProperty(kinds, fc.nat(), fc.nat(), async (gaps, one, other) => {
      const dense = Float32Array.from(gaps, (_, at) => at + 1);
      const inGaps = (start, end) => dense.filter((_, at) => gaps[at] > 0 && at >= start && at < end);
      const field = await (await GapField.over(gaps, run)).taking(dense, run);
      expect(field.numbers).toEqual(inGaps(0, Infinity));
      expect(field.numbers.map((value) => field.at(value - 1))).toEqual(field.numbers);
      expect(await field.addTo(dense.slice(), 2, run)).toEqual(dense.map((value, at) => value * (gaps[at] ? 3 : 1)));

      const [start, end] = [one, other].map((n) => n % (gaps.length + 1)).sort((a, b) => a - b);
      const list = new Float32Array(gaps.length + 2);
      expect(list.subarray(2, 2 + field.copyTo(list, 2, start, end))).toEqual(inGaps(start, end));
    }),
  ));
