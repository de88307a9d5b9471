import { complete } from 'dtnn';
import { describe, expect, test } from 'vitest';
import { damaged, dense, mapped, permuted, waves } from '../support/tensors.js';

const truth = mapped(waves([9, 7, 5]), (value) => Math.round(20 * value + 50));
const input = damaged(truth, 0.6);
const { shape } = input;
const observed = Uint8Array.from(input.data, (value) => Number(!Number.isNaN(value)));
const expected = await complete(input);
const nest = (data, [length, ...rest]) =>
  Array.from({ length }, (_, i) =>
    rest.length ? nest(data.slice((i * data.length) / length, ((i + 1) * data.length) / length), rest) : data[i],
  );
const columnMajor = (tensor) => dense(permuted(tensor, [2, 1, 0])).data;

describe('every form of the same input gives the same bits', () => {
  const reversed = input.data.toReversed();
  test.each([
    ['nested arrays', nest([...input.data], shape), {}],
    [
      'nested arrays with null',
      nest(
        [...input.data].map((value) => (Number.isNaN(value) ? null : value)),
        shape,
      ),
      {},
    ],
    [
      'nested typed rows',
      nest(
        [...Array(63).keys()].map((row) => input.data.subarray(5 * row, 5 * row + 5)),
        [9, 7],
      ),
      {},
    ],
    ['column-major', { data: columnMajor(input), shape, order: 'column-major' }, {}],
    ['negative strides', { data: reversed, shape, stride: [-35, -5, -1], offset: 314, order: [2, 1, 0] }, {}],
    ['a sentinel', mapped(input, (value) => (Number.isNaN(value) ? -9999 : value)), { missing: -9999 }],
    [
      'two sentinels',
      mapped(input, (value, at) => (Number.isNaN(value) ? [-9999, 6999][at % 2] : value)),
      { missing: [-9999, 6999] },
    ],
    [
      'Infinity as the sentinel',
      mapped(input, (value) => (Number.isNaN(value) ? Infinity : value)),
      { missing: Infinity },
    ],
    ['a mask', truth, { mask: { data: observed, shape } }],
    ['a mask of booleans', truth, { mask: nest([...observed].map(Boolean), shape) }],
    [
      'junk under the mask',
      mapped(input, (value, at) => (observed[at] ? value : [Infinity, 1e300][at % 2])),
      { mask: observed },
    ],
    [
      'a flat mask in the layout of the data',
      { data: columnMajor(truth), shape, order: 'column-major' },
      { mask: columnMajor({ data: observed, shape }) },
    ],
    ['int32', { data: Int32Array.from(truth.data), shape }, { mask: observed }],
    [
      'int64',
      { data: BigInt64Array.from(truth.data, (value, at) => (observed[at] ? BigInt(value) : 2n ** 62n + 1n)), shape },
      { mask: observed },
    ],
  ])('%s', async (_, tensor, options) => {
    const result = await complete(tensor, options);
    expect(result.shape).toEqual(shape);
    expect(result.data).toEqual(expected.data);
  });
});

test.each([Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Float32Array])(
  '%o gives float32',
  async (Type) => {
    const result = await complete({ data: Type.from(truth.data), shape }, { mask: observed });
    expect(result.data).toEqual(Float32Array.from(expected.data));
  },
);

test('a mask of the leading axes applies to every slice', async () => {
  const isDead = ([i, j]) => (i + 2 * j) % 5 === 0;
  const mask = Array.from({ length: 9 }, (_, i) => Array.from({ length: 7 }, (_, j) => Number(!isDead([i, j]))));
  expect((await complete(truth, { mask })).data).toEqual((await complete(damaged(truth, isDead))).data);
});

test('a float32 sentinel matches as the array stores it', async () => {
  const data = Float32Array.from(input.data, (value) => (Number.isNaN(value) ? -999.9 : value));
  expect((await complete({ data, shape }, { missing: -999.9 })).report.filled).toBe(expected.report.filled);
});

test('observed entries come back bit for bit, zeros among them, and the input is left alone', async () => {
  const data = damaged(
    mapped(waves(shape), (value, at) => [0, -0, 5e-324][at % 11] ?? value),
    0.6,
  ).data;
  const before = data.slice();
  const result = await complete({ data, shape });
  expect(data).toEqual(before);
  expect(result.report.observed).toBe(data.filter((value) => !Number.isNaN(value)).length);
  expect(result.data.map((value, at) => (Number.isNaN(data[at]) ? NaN : value))).toEqual(before);
});

test('transfer takes the buffer, unless other data lives in it', async () => {
  const data = input.data.slice();
  expect((await complete({ data, shape }, { transfer: true })).data).toEqual(expected.data);
  expect(data.byteLength).toBe(0);

  const larger = new Float64Array([1, ...input.data]);
  expect((await complete({ data: larger.subarray(1), shape }, { transfer: true })).data).toEqual(expected.data);
  expect(larger).toEqual(new Float64Array([1, ...input.data]));
});

test('a refused input is not lost to transfer', async () => {
  const data = Float32Array.of(1, NaN, Infinity);
  await expect(complete({ data, shape: [3] }, { transfer: true })).rejects.toMatchObject({ code: 'NOT_FINITE' });
  expect(data).toEqual(Float32Array.of(1, NaN, Infinity));
});

describe.each(['auto', 'dtnn'])('%s just works', (method) => {
  test('with nothing missing', async () => {
    const result = await complete(truth, { method });
    expect(result.data).toEqual(truth.data);
    expect(result.data).not.toBe(truth.data);
    expect(result.report.warnings.map(({ code }) => code)).toEqual(['NOTHING_MISSING']);
  });

  test.each([0, -3.7])('on a tensor that is %d throughout', async (constant) => {
    const result = await complete(
      damaged(
        mapped(truth, () => constant),
        0.5,
      ),
      { method },
    );
    expect([...new Set(result.data)]).toEqual([constant]);
  });

  test('with tubes of zeros', async () => {
    const half = mapped(truth, (value, at) => (at < 175 ? 0 : value));
    const result = await complete(damaged(half, 0.7), { method });
    expect(Math.max(...result.data.subarray(0, 70).map(Math.abs))).toBeLessThan(5);
  });

  test.each([[[1, 20, 20]], [[20, 1, 20]], [[20, 20, 1]], [[20, 1, 1, 20, 1]]])('on the shape %j', async (thin) => {
    const whole = { data: waves(thin.filter((length) => length > 1)).data, shape: thin };
    const result = await complete(damaged(whole, 0.7), { method });
    expect(result.shape).toEqual(thin);
    expect(Math.max(...result.data.map((value, at) => Math.abs(value - whole.data[at])))).toBeLessThan(0.6);
  });

  test('within bounds, which leave the observations alone', async () => {
    const data = Float32Array.from(input.data);
    const result = await complete({ data, shape }, { method, bounds: [60.1, 70.3] });
    const filled = result.data.filter((_, at) => !observed[at]);
    expect(Math.min(...filled)).toBeGreaterThanOrEqual(60.1);
    expect(Math.max(...filled)).toBeLessThanOrEqual(70.3);
    expect(result.data.filter((_, at) => observed[at])).toEqual(data.filter((_, at) => observed[at]));
  });
});
