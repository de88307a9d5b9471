import { complete, DtnnError } from 'dtnn';
import { expect, test } from 'vitest';

const tensor = (changes = {}, shape = [2, 3, 4]) => ({
  data: Object.assign(Float32Array.from(Array(24).keys()), { 5: NaN }, changes),
  shape,
});
const ones = (count) => new Uint8Array(count).fill(1);
const broadcast = (shape) => ({ data: Float32Array.of(1), shape, stride: shape.map(() => 0) });
const dtnn = (options) => ({ method: 'dtnn', ...options });

test.each([
  ['INVALID_TENSOR', /\{ data, shape \}/, new Float32Array(8), {}],
  ['INVALID_TENSOR', /\{ data, shape \}/, null, {}],
  ['INVALID_TENSOR', /shape \[2, 0, 4\]/, tensor({}, [2, 0, 4]), {}],
  ['INVALID_TENSOR', /order "F"/, { ...tensor(), order: 'F' }, {}],
  [
    'INVALID_TENSOR',
    /"3" at index \[1, 0\]/,
    [
      [1, NaN],
      ['3', 4],
    ],
    {},
  ],
  ['INVALID_TENSOR', /9007199254740993 .* float64/, { data: BigInt64Array.of(1n, 2n ** 53n + 1n), shape: [2] }, {}],
  ['INVALID_TENSOR', /at most 4 axes/, broadcast([2, 2, 2, 2, 2]), {}],
  ['SHAPE_MISMATCH', /24 values.*2 x 3 x 5, needs 30/, tensor({}, [2, 3, 5]), {}],
  ['SHAPE_MISMATCH', /ragged: \[1\]/, [[1, 2], [3]], {}],
  ['SHAPE_MISMATCH', /to 24, but has 24/, { ...tensor(), stride: [12, 4, 1], offset: 1 }, {}],
  ['MASK_SHAPE', /3 x 2, but the tensor is 2 x 3 x 4/, tensor(), { mask: { data: ones(6), shape: [3, 2] } }],
  ['MASK_SHAPE', /23 values/, tensor(), { mask: ones(23) }],
  ['MASK_VALUE', /255 at index \[0, 1, 3\]/, tensor(), { mask: ones(24).fill(255, 7) }],
  ['NOT_FINITE', /-Infinity at index \[1, 0, 2\]/, tensor({ 14: -Infinity }), {}],
  ['NOT_FINITE', /overflows/, [-1.7e308, NaN, 1.7e308], {}],
  ['NOTHING_OBSERVED', /Every entry/, tensor(), { mask: new Uint8Array(24) }],
  ['UNKNOWN_OPTION', /no option "efort"/, tensor(), { efort: 'fast' }],
  ['UNKNOWN_OPTION', /`atoms`.*belongs to "dtnn"/, tensor(), { atoms: 3 }],
  ['INVALID_OPTION', /must be an object/, tensor(), 'fast'],
  ['INVALID_OPTION', /`method`.*"magic"/, tensor(), { method: 'magic' }],
  ['INVALID_OPTION', /`workers`.*not 0/, tensor(), { workers: 0 }],
  ['INVALID_OPTION', /`axis` is 3/, tensor(), { axis: 3 }],
  ['INVALID_OPTION', /`bounds`.*\[2, 1\]/, tensor(), { bounds: [2, 1] }],
  ['INVALID_OPTION', /`beta`.*NaN/, tensor(), dtnn({ beta: NaN })],
  ['INVALID_OPTION', /`betaGrowth` gave -1 for iteration 1/, tensor(), dtnn({ betaGrowth: () => -1 })],
  ['INVALID_OPTION', /`start` is 4 x 3 x 2, but must be 2 x 3 x 4/, tensor(), dtnn({ start: tensor({}, [4, 3, 2]) })],
  ['INVALID_OPTION', /`start` has missing/, tensor(), dtnn({ start: tensor() })],
  [
    'INVALID_OPTION',
    /`dictionary` is 4 x 2, but must be 4 x 3/,
    tensor(),
    dtnn({ atoms: 3, dictionary: broadcast([4, 2]) }),
  ],
  ['INVALID_OPTION', /`model`.*`tile`/, tensor(), dtnn({ model: true, tile: 2 })],
  ['INVALID_OPTION', /`overlap`/, tensor(), dtnn({ tile: 4, overlap: 4 })],
  ['TOO_LARGE', /100000 x 100000 x 100/, broadcast([1e5, 1e5, 100]), {}],
  ['TOO_LARGE', /GB.*`method: 'auto'`/, broadcast([1024, 1024, 400]), dtnn()],
  ['ABORTED', /aborted/, tensor(), { signal: AbortSignal.abort() }],
])('%s: %s', async (code, message, input, options) => {
  const error = await complete(input, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(DtnnError);
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
});
