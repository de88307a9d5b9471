import {
  conjugateTranspose,
  identity,
  multiRank,
  nuclearNorm,
  proxNuclearNorm,
  tProduct,
  tSvd,
  tubalRank,
} from 'dtnn/algebra';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  at,
  build,
  dctMatrix,
  distance,
  lowTubalRank,
  norm,
  randomTensor,
  scaled,
  skewMatrix,
  sum,
} from './tensors.js';

const TRANSFORMS = [
  ['the DFT', () => 'dft'],
  ['the DCT', () => 'dct'],
  ['a multiple of an orthogonal matrix', (depth) => scaled(dctMatrix(depth), 3)],
  ['a skew matrix', skewMatrix],
];

async function rebuild({ u, s, v }, options = {}) {
  return tProduct(await tProduct(u, s, options), conjugateTranspose(v, options), options);
}

async function expectOrthonormal(q, options = {}) {
  const gram = await tProduct(conjugateTranspose(q, options), q, options);
  expect(distance(gram, await identity(q.shape[1], q.shape[2], options))).toBeLessThan(1e-12);
}

describe('tSvd', () => {
  const length = fc.integer({ min: 1, max: 7 });
  const kinds = {
    full: randomTensor,
    deficient: (shape, seed) => lowTubalRank(shape, 1, seed),
    sparse: (shape, seed) => ({ shape, data: randomTensor(shape, seed).data.map((x) => (x > 0.7 ? 1 : 0)) }),
    constant: (shape) => build(shape, () => 3),
    zero: (shape) => build(shape, () => 0),
  };

  it.each(TRANSFORMS)(
    'under %s rebuilds its input from orthogonal factors, for odd and even n3',
    async (_, transformFor) => {
      await fc.assert(
        fc.asyncProperty(
          length,
          length,
          length,
          fc.constantFrom(...Object.keys(kinds)),
          fc.nat(),
          async (m, n, depth, kind, seed) => {
            const options = { transform: transformFor(depth) };
            const a = kinds[kind]([m, n, depth], seed);
            const { u, s, v } = await tSvd(a, options);
            expect([u.shape, s.shape, v.shape]).toEqual([[m, m, depth], a.shape, [n, n, depth]]);
            expect(norm(build(s.shape, (i, j, k) => (i === j ? 0 : at(s, i, j, k))))).toBe(0);
            expect(distance(await rebuild({ u, s, v }, options), a)).toBeLessThanOrEqual(1e-13 * norm(a));
            await expectOrthonormal(u, options);
            await expectOrthonormal(v, options);
          },
        ),
        { numRuns: 60 },
      );
    },
  );

  it('reduces to the tubal rank', async () => {
    const a = lowTubalRank([9, 7, 6], 3);
    const parts = await tSvd(a, { form: 'reduced' });
    expect([parts.u.shape, parts.s.shape, parts.v.shape].map(String)).toEqual(['9,3,6', '3,3,6', '7,3,6']);
    expect(distance(await rebuild(parts), a)).toBeLessThan(1e-13 * norm(a));
    await expectOrthonormal(parts.u);
    expect((await tSvd(scaled(a, 0), { form: 'reduced' })).s.shape).toEqual([1, 1, 6]);
  });

  it('truncates with the error of the tubes that it drops', async () => {
    const a = randomTensor([6, 8, 5]);
    const { s } = await tSvd(a);
    const dropped = norm(build(s.shape, (i, j, k) => (i < 2 ? 0 : at(s, i, j, k))));
    expect(distance(await rebuild(await tSvd(a, { rank: 2 })), a)).toBeCloseTo(dropped, 12);
  });

  it.each([1, 1e-200, 1e200])(
    'resolves singular values down to 1e-12 of the largest, at the scale %d',
    async (scale) => {
      const { u, v } = await tSvd(randomTensor([7, 7, 4]));
      const s = build([7, 7, 4], (i, j, k) => (i === j && k === 0 ? scale * 100 ** -i : 0));
      const found = await tSvd(await rebuild({ u, s, v }));
      expect(at(found.s, 6, 6, 0) / at(s, 6, 6, 0)).toBeCloseTo(1, 2);
    },
  );
});

describe('ranks', () => {
  it('count singular values in each slice of the spectrum, conjugates included', async () => {
    const [mean, wave] = [lowTubalRank([5, 6, 1], 3), lowTubalRank([5, 6, 1], 1, 7)];
    const a = build(
      [5, 6, 6],
      (i, j, k) => at(mean, i, j, 0) + at(wave, i, j, 0) * Math.sin((2 * Math.PI * 2 * k) / 6),
    );
    expect(await multiRank(a)).toEqual([3, 0, 1, 0, 1, 0]);
    expect(await tubalRank(a)).toBe(3);
    expect(await tubalRank(scaled(a, 0))).toBe(0);
  });

  it('take a tolerance relative to the largest singular value', async () => {
    const a = build([3, 3, 1], (i, j) => (i === j ? [50, 1, 1e-9][i] : 0));
    expect(await Promise.all([undefined, 1e-6, 0.1].map((tolerance) => tubalRank(a, { tolerance })))).toEqual([
      3, 2, 1,
    ]);
  });
});

describe('the tensor nuclear norm', () => {
  it.each([4, 5])('is the nuclear norm of the block-circulant matrix, for n3 = %i', async (depth) => {
    const a = randomTensor([3, 2, depth]);
    const circulant = build([3 * depth, 2 * depth], (i, j) =>
      at(a, i % 3, j % 2, (Math.floor(i / 3) - Math.floor(j / 2) + depth) % depth),
    );
    expect(await nuclearNorm(a)).toBeCloseTo(await nuclearNorm(circulant), 11);
    expect(await nuclearNorm(await identity(3, depth))).toBeCloseTo(3 * depth, 12);
  });

  it.each(TRANSFORMS)('has a proximal operator under %s that no nearby tensor improves on', async (_, transformFor) => {
    const [a, weight, options] = [randomTensor([4, 5, 4]), 0.2, { transform: transformFor(4) }];
    const objective = async (x) => weight * (await nuclearNorm(x, options)) + distance(x, a) ** 2 / 2;
    const x = await proxNuclearNorm(a, weight, options);
    expect(norm(x)).toBeGreaterThan(0.1);
    // At the minimum, a - x is a subgradient of the weighted norm at x.
    const pairing = sum(a.data.length, (i) => (a.data[i] - x.data[i]) * x.data[i]);
    expect(pairing).toBeCloseTo(weight * (await nuclearNorm(x, options)), 8);
    const least = await objective(x);
    for (let seed = 2; seed < 22; seed++) {
      const nudge = randomTensor(a.shape, seed);
      const nearby = { shape: a.shape, data: x.data.map((value, i) => value + 1e-5 * nudge.data[i]) };
      expect(await objective(nearby)).toBeGreaterThan(least);
    }
    expect(distance(await proxNuclearNorm(a, 0, options), a)).toBeLessThan(1e-10);
    expect(norm(await proxNuclearNorm(a, 100, options))).toBeLessThan(1e-10);
  });
});
