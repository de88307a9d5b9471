import { conjugateTranspose, facewiseProduct, fold, identity, modeProduct, tProduct, unfold } from 'dtnn/algebra';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  alongTubes,
  at,
  blockCirculantProduct,
  build,
  dctMatrix,
  distance,
  norm,
  randomTensor,
  skewMatrix,
  sum,
} from './tensors.js';

const length = fc.integer({ min: 1, max: 6 });
const shapeAndAxis = fc
  .array(length, { minLength: 1, maxLength: 4 })
  .chain((shape) => fc.tuple(fc.constant(shape), fc.nat(shape.length - 1)));
const facewise = (a, b) =>
  build([a.shape[0], b.shape[1], a.shape[2]], (i, j, k) => sum(a.shape[1], (l) => at(a, i, l, k) * at(b, l, j, k)));

describe('unfold and fold', () => {
  it('order the columns with the first remaining axis fastest', () => {
    const tensor = { data: Array.from({ length: 12 }, (_, i) => i + 1), shape: [2, 3, 2], order: 'column-major' };
    expect([...unfold(tensor, 0).data]).toEqual([1, 3, 5, 7, 9, 11, 2, 4, 6, 8, 10, 12]);
    expect([...unfold(tensor, 1).data]).toEqual([1, 2, 7, 8, 3, 4, 9, 10, 5, 6, 11, 12]);
    expect(unfold(tensor, 2)).toEqual({ data: Float64Array.from(tensor.data), shape: [2, 6] });
  });

  it('undo each other, gaps included', () => {
    fc.assert(
      fc.property(shapeAndAxis, ([shape, axis]) => {
        const tensor = randomTensor(shape);
        tensor.data[0] = NaN;
        expect(fold(unfold(tensor, axis), axis, shape)).toEqual(tensor);
      }),
    );
  });
});

describe('products', () => {
  it('modeProduct multiplies the unfolding', async () => {
    await fc.assert(
      fc.asyncProperty(shapeAndAxis, length, async ([shape, axis], rows) => {
        const [tensor, matrix] = [randomTensor(shape), randomTensor([rows, shape[axis]], 2)];
        const flat = unfold(tensor, axis);
        const expected = build([rows, flat.shape[1]], (i, j) =>
          sum(shape[axis], (l) => at(matrix, i, l) * at(flat, l, j)),
        );
        expect(distance(unfold(await modeProduct(tensor, matrix, axis), axis), expected)).toBeLessThan(1e-13);
      }),
    );
  });

  it('tProduct is the block-circulant product, and facewiseProduct multiplies slices', async () => {
    await fc.assert(
      fc.asyncProperty(
        length,
        length,
        length,
        fc.integer({ min: 1, max: 9 }),
        fc.nat(),
        async (m, n, p, depth, seed) => {
          const [a, b] = [randomTensor([m, n, depth], seed), randomTensor([n, p, depth], seed + 1)];
          expect(distance(await tProduct(a, b), blockCirculantProduct(a, b))).toBeLessThan(1e-12);
          expect(distance(await facewiseProduct(a, b), facewise(a, b))).toBeLessThan(1e-13);
        },
      ),
    );
  });

  it.each([513, 514])('tubes of %i, which take the FFT, give the same', async (depth) => {
    const [a, b] = [randomTensor([1, 1, depth]), randomTensor([1, 1, depth], 2)];
    const convolution = build([1, 1, depth], (i, j, k) =>
      sum(depth, (l) => a.data[(k - l + depth) % depth] * b.data[l]),
    );
    expect(distance(await tProduct(a, b), convolution)).toBeLessThan(1e-13 * norm(convolution));
    const dct = dctMatrix(depth);
    const transformed = await Promise.all(
      [a, b, await tProduct(a, b, { transform: 'dct' })].map((x) => modeProduct(x, dct, 2)),
    );
    expect(distance(transformed[2], facewise(transformed[0], transformed[1]))).toBeLessThan(1e-10);
  });

  it.each([
    ['the DCT', 'dct', dctMatrix(5)],
    ['a matrix', skewMatrix(5), skewMatrix(5)],
  ])('under %s, tProduct is face-wise after the transform', async (_, transform, matrix) => {
    const [a, b] = [randomTensor([3, 4, 5]), randomTensor([4, 2, 5], 2)];
    const expected = facewise(alongTubes(a, matrix), alongTubes(b, matrix));
    expect(distance(alongTubes(await tProduct(a, b, { transform }), matrix), expected)).toBeLessThan(
      1e-13 * norm(expected),
    );
  });

  it.each([
    ['the DFT', 'dft'],
    ['the DCT', 'dct'],
    ['a matrix', skewMatrix(4)],
  ])('under %s, the identity changes nothing and the transpose reverses a product', async (_, transform) => {
    const options = { transform };
    const [a, b] = [randomTensor([3, 2, 4]), randomTensor([2, 5, 4], 2)];
    expect(distance(await tProduct(await identity(3, 4, options), a, options), a)).toBeLessThan(1e-13);
    const reversed = await tProduct(conjugateTranspose(b, options), conjugateTranspose(a, options), options);
    expect(distance(conjugateTranspose(await tProduct(a, b, options), options), reversed)).toBeLessThan(1e-12);
  });

  it('takes nested arrays, and a matrix as one slice', async () => {
    expect(await facewiseProduct([[1, 2]], [[3], [4]])).toEqual({ data: Float64Array.of(11), shape: [1, 1, 1] });
    expect([...conjugateTranspose([[[1, 2, 3, 4]]]).data]).toEqual([1, 4, 3, 2]);
  });
});
