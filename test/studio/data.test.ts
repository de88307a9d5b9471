import fc from 'fast-check';
import { expect, test } from 'vitest';
import { entryCount, unravel } from '../../ts/base/tensor.js';
import { digitsFor, shortNumber, shortShare } from '../../ts/display/numbers.js';
import { displayRange } from '../../ts/display/range.js';
import { stroke } from '../../ts/studio/data/brush.js';
import { editGaps, gapsOf, observedValues, PAINTED, restoreAll, withPattern } from '../../ts/studio/data/gaps.js';
import { gapCensus } from '../../ts/studio/data/statistics.js';
import { planeOf } from '../../ts/studio/data/view.js';

test('the census agrees with a count over indices, along any axis', () => {
  const shapes = fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 3, maxLength: 4 });
  const property = fc.property(shapes, fc.nat(), (shape, draw) => {
    const sliceAxis = draw % shape.length;
    const causes = Uint8Array.from({ length: entryCount(shape) }, (_, at) => (at * at + (draw % 11)) % 3);
    const { rowAxis, columnAxis, columns } = planeOf(shape, { cursor: shape.map(() => 0), sliceAxis });
    const share = (selects) => {
      const selected = causes.filter((_, at) => selects(unravel(at, shape)));
      return selected.filter(Boolean).length / selected.length;
    };
    const { byPixel, bySlice } = gapCensus(causes, shape, sliceAxis);
    bySlice.forEach((value, slice) =>
      expect(value).toBeCloseTo(
        share((index) => index[sliceAxis] === slice),
        5,
      ),
    );
    byPixel.forEach((value, at) =>
      expect(value).toBeCloseTo(
        share((index) => index[rowAxis] * columns + index[columnAxis] === at),
        5,
      ),
    );
  });
  fc.assert(property, { seed: 1 });
});

test('a stroke marks one slice, all bands of a colour picture, or every slice', () => {
  const shape = [4, 5, 6, 3];
  const marked = (bands, through) => {
    const indices = [];
    const ends = [
      { row: 1, column: 3 },
      { row: 1, column: 9 },
    ];
    stroke(shape, { cursor: [0, 0, 2, 1], sliceAxis: 2, bands }, { diameter: 1, through }, ends, (at) =>
      indices.push(unravel(at, shape).join('')),
    );
    return indices;
  };
  expect(marked(null, false)).toEqual(['1321', '1421']);
  expect(marked([0, 1, 2], false)).toEqual(['1320', '1321', '1322', '1420', '1421', '1422']);
  expect(new Set(marked(null, true)).size).toBe(2 * 6 * 3);
});

test("a new pattern keeps what was painted, and nothing restores the file's own gaps", () => {
  const values = Float32Array.of(NaN, 1, 2, 3);
  let gaps = editGaps(gapsOf(values), (mark) => [0, 1].forEach((at) => mark(at, PAINTED, 0)));
  gaps = withPattern(withPattern(gaps, Uint8Array.of(0, 0, 0, 1)), Uint8Array.of(1, 1, 1, 0));
  expect([gaps.inFile, gaps.removed, [...observedValues(values, gaps)]]).toEqual([1, 2, [NaN, NaN, 2, NaN]]);
  gaps = restoreAll(gaps);
  expect([gaps.removed, observedValues(values, gaps)]).toEqual([0, values]);
});

test('the range of the colours ignores a few huge readings, and is never empty', () => {
  expect(displayRange((at) => (at % 5000 === 0 ? 1e30 : at % 100), 1e6)).toEqual([0, 99]);
  expect(displayRange(() => 7, 10)).toEqual([7, 8]);
  expect(displayRange(() => NaN, 10)).toEqual([0, 1]);
});

test('figures keep the digits that matter', () => {
  expect(shortNumber(1e9 + 0.25, digitsFor([1e9, 1e9 + 1]))).toBe('1000000000.25');
  expect([123456.7, 0.123456, 1e-5, 1.5e20, 0].map((value) => shortNumber(value))).toEqual([
    '123457',
    '0.1235',
    '1e-5',
    '1.5e+20',
    '0',
  ]);
  expect([0, 1e-6, 0.7, 1 - 1e-6, 1].map(shortShare)).toEqual(['0%', '<0.1%', '70%', '>99.9%', '100%']);
});
