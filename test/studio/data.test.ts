import { complete } from 'dtnn';
import { readTable } from 'dtnn/io';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { entryCount, unravel } from '../../ts/base/tensor.js';
import { digitsFor, shortNumber, shortShare } from '../../ts/display/numbers.js';
import { displayRange } from '../../ts/display/range.js';
import { datasetOf, matrixOf } from '../../ts/display/table-matrix.js';
import { rectangle, stroke, visitArea } from '../../ts/studio/data/brush.js';
import {
  DAMAGED,
  editGaps,
  flipEdit,
  gapsOf,
  HIDDEN,
  HIDDEN_BY_HAND,
  observedValues,
  withoutCauses,
  withPattern,
} from '../../ts/studio/data/gaps.js';
import { splitMarkers, valueOfMarker } from '../../ts/studio/data/markers.js';
import { missingShares, neverObserved } from '../../ts/studio/data/statistics.js';
import { rowLabel, viewOfRecords } from '../../ts/studio/data/table.js';
import { scoresOf } from '../../ts/studio/engine/scores.js';
import { packRun, unpackRun } from '../../ts/studio/kept/packing.js';
import { exactText } from '../../ts/studio/table/cells.js';
import { inPageWords } from '../../ts/studio/ui/library-words.js';
import { boxOf, fitOf, moved, visiblePart, WHOLE_PICTURE } from '../../ts/studio/viewer/camera.js';

test('the shares of gaps agree with a count over indices, along any axes', () => {
  const shapes = fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 3, maxLength: 4 });
  const property = fc.property(
    shapes,
    fc.shuffledSubarray([0, 1, 2], { minLength: 1, maxLength: 2 }),
    fc.nat(10),
    (shape, axes, draw) => {
      const causes = Uint8Array.from({ length: entryCount(shape) }, (_, at) => (at * at + draw) % 3);
      missingShares(causes, shape, axes).forEach((share, place) => {
        const wanted = unravel(
          place,
          axes.map((axis) => shape[axis]),
        );
        const selected = causes.filter((_, at) => axes.every((axis, n) => unravel(at, shape)[axis] === wanted[n]));
        expect(share).toBeCloseTo(selected.filter(Boolean).length / selected.length, 5);
      });
    },
  );
  fc.assert(property, { seed: 1 });
});

test('a stroke marks one slice, all bands of a colour picture, or every slice', () => {
  const shape = [4, 5, 6, 3];
  const marked = (bands, through) => {
    const indices = [];
    const area = stroke({ row: 1, column: 3 }, { row: 1, column: 9 }, 1);
    visitArea({ shape }, { cursor: [0, 0, 2, 1], sliceAxis: 2, bands }, area, through, (at) =>
      indices.push(unravel(at, shape).join('')),
    );
    return indices;
  };
  expect(marked(null, false)).toEqual(['1321', '1421']);
  expect(marked([0, 1, 2], false)).toEqual(['1320', '1321', '1322', '1420', '1421', '1422']);
  expect(new Set(marked(null, true)).size).toBe(2 * 6 * 3);
});

test('a map over time has north at the top, however it is stored', () => {
  const shape = [2, 4, 3];
  const directions = [null, { towards: 'east', step: 1 }, { towards: 'north', step: 1 }];
  const corner = rectangle({ row: 0, column: 1 }, { row: -5, column: 0 });
  const indices = [];
  visitArea({ shape, directions }, { cursor: [1, 0, 0], sliceAxis: 0, bands: null }, corner, false, (at) =>
    indices.push(unravel(at, shape).join('')),
  );
  expect(indices).toEqual(['102', '112']);
});

test("a new pattern keeps what was painted, and nothing restores the file's own gaps", () => {
  const values = Float32Array.of(NaN, 1, 2, 3);
  let gaps = editGaps(gapsOf(values), (mark) => [0, 1].forEach((at) => mark(at, HIDDEN_BY_HAND, 0)));
  gaps = withPattern(withPattern(gaps, Uint8Array.of(0, 0, 0, 1)), Uint8Array.of(1, 1, 1, 0));
  expect([gaps.inFile, gaps.hidden, [...observedValues(values, gaps)]]).toEqual([1, 2, [NaN, NaN, 2, NaN]]);
  gaps = withoutCauses(gaps, HIDDEN);
  expect([gaps.hidden, observedValues(values, gaps)]).toEqual([0, values]);
});

test('undoing edits gives back each earlier state, and redoing them each later one', () => {
  const marks = fc.array(
    fc.tuple(fc.nat(11), fc.constantFrom(0, DAMAGED, HIDDEN_BY_HAND), fc.constantFrom(0, DAMAGED, HIDDEN)),
  );
  const property = fc.property(fc.array(marks, { maxLength: 4 }), (strokes) => {
    let gaps = gapsOf(new Float32Array(12).with(3, NaN));
    const states = [structuredClone(gaps)];
    const edits = strokes.map((changes) => {
      const edit = [];
      gaps = editGaps(gaps, (mark) => changes.forEach((change) => mark(...change)), edit);
      states.push(structuredClone(gaps));
      return edit;
    });
    for (let at = edits.length - 1; at >= 0; at--) expect((gaps = flipEdit(gaps, edits[at]))).toEqual(states[at]);
    edits.forEach((edit, at) => expect((gaps = flipEdit(gaps, edit))).toEqual(states[at + 1]));
  });
  fc.assert(property, { seed: 1 });
});

test('a test scores the hidden entries, and takes neither damage nor what was left empty for an error', () => {
  const estimate = { data: Float32Array.of(1, 5, 3, NaN), shape: [2, 2] };
  const causes = Uint8Array.of(0, HIDDEN_BY_HAND, DAMAGED | HIDDEN_BY_HAND, HIDDEN_BY_HAND);
  const { rmse, plainRmse, psnr } = scoresOf(Uint8Array.of(1, 2, 255, 4), estimate, causes, 255);
  expect([rmse, plainRmse]).toEqual([3, 1]);
  expect(psnr).toBeCloseTo(10 * Math.log10(255 ** 2 / (9 / 2)), 5);
});

test('land is what has no value at any time', () => {
  const values = Float32Array.of(NaN, NaN, 1, NaN, 2, NaN);
  expect([...neverObserved(values, [2, 3], 0)]).toEqual([1, 0, 0, 1, 0, 0]);
  expect(neverObserved(values, [2, 3], 1)).toBeNull();
});

test('zooming keeps the point under the pointer in place, and a large picture is thinned', () => {
  const fit = fitOf({ width: 400, height: 300 }, 4 / 3);
  const box = boxOf(fit, moved(fit, WHOLE_PICTURE, 4, [100, 75]));
  expect(box).toEqual({ left: -300, top: -225, width: 1600, height: 1200 });
  const { part, place } = visiblePart(
    { rows: 3000, columns: 4000, rowStride: 4000, columnStride: 1, origin: 0 },
    box,
    fit.viewer,
    1,
  );
  expect(part).toMatchObject({ columns: 500, columnStride: 2, origin: 562 * 4000 + 750 });
  expect(place.width).toBeCloseTo(400);
});

test.each([
  ['hours that start at noon', ['2024-03-01 12:00', '2024-03-02 00:00', '2024-03-02 12:00', '2024-03-03 00:00'], true],
  ['days', ['2024-03-01', '2024-03-02', '2024-03-03', '2024-03-04'], true],
  ['uneven times', ['2024-03-01 12:07:13', '2024-03-01 12:31:02', '2024-03-01 15:00:59', '2024-03-04 01:00:00'], true],
  ['plain steps', ['10', '11', '12', '13'], false],
])('a table of %s has the rows and columns of its file', async (_, times, hasDates) => {
  const csv = ['time,a,b', ...times.map((time, row) => `${time},${row}.5,${10 + row}.25`)].join('\n');
  const matrix = matrixOf(await readTable({ name: 'table.csv', bytes: Buffer.from(csv) }), {});
  const dataset = datasetOf(matrix);
  const table = viewOfRecords(matrix, dataset);
  const lines = table.rowOffsets.map((start, row) => [
    rowLabel(table, row),
    ...table.columns.map(({ offset }) => dataset.data[start + offset]),
  ]);
  expect([['time', ...table.columns.map(({ title }) => title)], ...lines].join('\n')).toBe(csv);
  expect(table.hasDates).toBe(hasDates);
});

test.each([
  ['few gaps', 23, true],
  ['many', 2, false],
])('a result with %s and a replaced reading is kept bit for bit', async (_, step, isShort) => {
  const shape = [67, 3];
  const values = Float64Array.from({ length: 201 }, (_, at) =>
    (200 - at) % step ? Math.sin(at / 30) + (at % 3) : NaN,
  ).with(101, 900);
  const result = await complete({ data: values, shape }, { effort: 'fast', interval: true, outliers: 'replace' });
  const run = { ...result, inputs: { gaps: gapsOf(values) } };
  expect(run.data[101]).toBeLessThan(5);
  const packed = structuredClone(packRun(run));
  expect(unpackRun(packed, values)).toEqual(run);
  expect('positions' in packed.arrays[0]).toBe(isShort);
});

test.each([
  ['-9999; -999,9; ERR', [-9999, -999.9, 'ERR']],
  ['-9999,-999, 1e20 99', [-9999, -999, 1e20, 99]],
  ['no data, −99;; NaN', ['no data', -99, NaN]],
  [' ', []],
])('the missing values "%s" are read as they are meant', (typed, values) => {
  expect(splitMarkers(typed).map(valueOfMarker)).toEqual(values);
});

test('a reading is shown with all its digits, and no others', () => {
  expect([51.500011, Math.fround(0.1), 2 ** 40, 0.1 + 0.2].map(exactText)).toEqual([
    '51.500011',
    '0.1',
    '1099511627776',
    '0.30000000000000004',
  ]);
});

test("the library's messages name the page's fields, and leave the user's text alone", () => {
  expect(inPageWords('Read the sheet "`a`". For "b", give `variable`.', 'xlsx')).toBe(
    'Read the sheet "`a`". For "b", set “Sheet”.',
  );
  expect(inPageWords("The option `maxGap` is odd. Use `outliers: 'replace'`.")).toBe(
    '“Longest gap to fill” is odd. Use “Suspect readings: Replace them”.',
  );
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
