import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { outputNames, read, withGaps, write } from '../../ts/io/index.js';
import { entryNamed } from '../../ts/io/registry.js';
import { bytesOf } from '../../ts/io/support/bytes.js';
import { floatFor } from '../../ts/io/support/dtypes.js';
import { fromFloat16, toFloat16 } from '../../ts/io/support/float16.js';
import { transpose } from '../../ts/io/support/layout.js';
import { rowMajorStrides, unravel } from '../../ts/base/tensor.js';
import { random, roundTrip, tensorOf } from './support.js';

const SETTINGS = { seed: 1, numRuns: 40 };
/** Comparing text is many times faster than comparing typed arrays, and tells -0 from 0. */
const bitsOf = (array) => `${array.constructor.name} ${Buffer.from(bytesOf(array)).toString('hex')}`;
const lengths = (least, most, min = 1) => fc.array(fc.integer({ min, max: 5 }), { minLength: least, maxLength: most });
const video = fc.tuple(lengths(3, 3, 2), fc.constantFrom([], [3])).map((parts) => parts.flat());

/** Formats of pictures cannot tell a last axis of length 1 from none. */
const CASES = [
  ['npy', 'a.npy', lengths(1, 5)],
  ['npz', 'a.npz', lengths(1, 5)],
  ['mat', 'a.mat', lengths(2, 5)],
  ['nifti', 'a.nii', lengths(1, 5)],
  ['nifti', 'A.NII.GZ', lengths(1, 5)],
  ['nifti', 'a.img', lengths(1, 5)],
  ['envi', 'a.hdr', lengths(3, 3)],
  ['envi', 'a.bil', lengths(3, 3)],
  ['envi', 'a.bip', lengths(3, 3)],
  ['tiff', 'a.tif', lengths(2, 5, 2)],
  ['tiff', 'frames/', video],
  ['png', 'frames', video],
  ['webp', 'frames', video],
  ['y4m', 'a.y4m', video],
];

describe.each(CASES)('%s as %s', async (format, name, shapes) => {
  const { dtypes } = (await entryNamed(format).load()).format;
  const forAll = (check) =>
    fc.assert(
      fc.asyncProperty(fc.constantFrom(...dtypes), shapes, fc.nat(), (dtype, shape, seed) =>
        check(tensorOf(dtype, shape, random(seed)), dtype, random(seed)),
      ),
      SETTINGS,
    );

  test('gives every bit back, and the same file when it is written again', () =>
    forAll(async (tensor, dtype) => {
      const dataset = await roundTrip(tensor, { name, format, dtype });
      expect([bitsOf(dataset.data), dataset.shape, dataset.dtype, dataset.format, dataset.written]).toEqual([
        bitsOf(tensor.data),
        tensor.shape,
        dtype,
        format,
        [],
      ]);
      expect(await outputNames(tensor.shape, { name, format, dtype })).toEqual(dataset.files.map((file) => file.name));
      const again = await write(dataset, { name, format, like: structuredClone(dataset) });
      expect(again.map(({ bytes }) => bitsOf(bytes))).toEqual(dataset.files.map(({ bytes }) => bitsOf(bytes)));
    }));

  test('keeps the observed entries of a completion, whose input has been detached', () =>
    forAll(async (tensor, dtype, next) => {
      const original = await read(await write(tensor, { name, format, dtype }));
      const mask = tensorOf('bool', tensor.shape, next);
      mask.data[0] = 0;
      const like = withGaps(original, { mask });
      expect(like.data.BYTES_PER_ELEMENT * 8).toBe(Number(floatFor(dtype).slice(5)));
      const filled = { data: like.data.map((value) => (Number.isNaN(value) ? 1 : value)), shape: like.shape };
      structuredClone(like.data.buffer, { transfer: [like.data.buffer] });
      const one = typeof tensor.data[0] === 'bigint' ? 1n : 1;
      const expected = tensor.data.map((value, i) => (mask.data[i] ? value : one));
      const copy = await roundTrip(filled, { name, format, like });
      expect([bitsOf(copy.data), copy.dtype]).toEqual([bitsOf(expected), dtype]);
    }));
});

test('transposing moves each entry where its indices say', () => {
  const shapes = fc.oneof(lengths(1, 5), fc.constant([70, 2, 130]));
  const cases = shapes.chain((shape) =>
    fc.tuple(fc.constant(shape), fc.shuffledSubarray([...shape.keys()], { minLength: shape.length })),
  );
  fc.assert(
    fc.property(cases, fc.constantFrom('uint8', 'int16', 'float32', 'int64'), ([shape, order], dtype) => {
      const tensor = tensorOf(dtype, shape);
      const moved = transpose(tensor, order);
      const strides = rowMajorStrides(shape);
      const source = (i) => unravel(i, moved.shape).reduce((sum, index, axis) => sum + index * strides[order[axis]], 0);
      expect(moved.data.every((value, i) => value === tensor.data[source(i)])).toBe(true);
    }),
    { ...SETTINGS, numRuns: 20 },
  );
});

test('half precision rounds to the nearest value, and a tie to the even one', () => {
  const wrong = [];
  for (let bits = 0; bits < 0x7bff; bits++) {
    const [low, high] = [fromFloat16(bits), fromFloat16(bits + 1)];
    const found = [0, 0.49, 0.5, 0.51].map((share) => toFloat16(low + share * (high - low)));
    if (found.join() !== [bits, bits, bits + (bits & 1), bits + 1].join()) wrong.push(bits);
  }
  expect(wrong).toEqual([]);
  expect([1, -2, 65504, 2 ** -24, Infinity].map(toFloat16)).toEqual([0x3c00, 0xc000, 0x7bff, 1, 0x7c00]);
});
