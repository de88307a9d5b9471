import { complete } from 'dtnn';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { METHODS } from '../../ts/methods/index.js';
import { tensorOf } from '../support/tensors.js';

const textures = {
  noise: (_, random) => random() - 0.5,
  ramp: (index) => index.reduce((sum, i) => sum + i, 1),
  steps: ([i]) => i % 2,
  spikes: (_, random) => (random() < 0.05 ? 1 : 0),
  wide: (_, random) => 10 ** (12 * random() - 6),
};

const gaps = {
  scattered: (_, random, rate) => random() > rate,
  slices: (index, _, rate) => (index.at(-1) * 0.37) % 1 > rate,
  lines: ([i, j = 0], _, rate) => ((i * 7 + j) * 0.61) % 1 > rate,
  corner: (index) => index.some((i) => i > 0),
};

const cases = fc.record({
  shape: fc.array(fc.oneof(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 11 })), {
    minLength: 1,
    maxLength: 4,
  }),
  texture: fc.constantFrom(...Object.keys(textures)),
  pattern: fc.constantFrom(...Object.keys(gaps)),
  rate: fc.integer({ min: 2, max: 98 }).map((percent) => percent / 100),
  exponent: fc.integer({ min: -30, max: 30 }),
  Type: fc.constantFrom(Float32Array, Float64Array),
  seed: fc.nat(),
});

const variants = [
  ...Object.keys(METHODS).map((method) => ({ method })),
  { effort: 'fast' },
  { method: 'dtnn', solver: 'exact' },
  { method: 'dtnn', tile: 4 },
];

test.each(variants)('%j gives finite output with the observations intact', async (options) => {
  const property = fc.asyncProperty(cases, async ({ shape, texture, pattern, rate, exponent, Type, seed }) => {
    const value = (index, random) =>
      gaps[pattern](index, random, rate) ? NaN : textures[texture](index, random) * 10 ** exponent;
    const data = Type.from(tensorOf(shape, value, seed).data);
    const call = complete({ data, shape }, { ...options, seed });
    if (data.every(Number.isNaN)) return void (await expect(call).rejects.toMatchObject({ code: 'NOTHING_OBSERVED' }));
    const result = await call;
    expect(result.shape).toEqual(shape);
    expect(result.data.every(Number.isFinite)).toBe(true);
    expect(result.data.map((filled, at) => (Number.isNaN(data[at]) ? NaN : filled))).toEqual(data);
    expect(JSON.parse(JSON.stringify(result.report))).toEqual(result.report);
  });
  await fc.assert(property, { seed: 7, numRuns: Number(process.env.PROPERTY_RUNS ?? 60) });
});
