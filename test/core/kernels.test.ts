import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { sourceHash } from '../../wasm-build/sources.js';
import { loadCore } from '../support/core.js';

const harness = loadCore('harness');

function expectAgreement(task, inputs, tolerance) {
  const [plain, tuned] = [true, false].map(
    (plain) => harness.run({ task, inputs: { ...inputs, plain, repeats: 1 } }).result,
  );
  expect(tuned.length).toBe(plain.length);
  const largest = plain.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const error = plain.reduce((most, value, i) => Math.max(most, Math.abs(value - tuned[i])), 0);
  expect(largest).toBeGreaterThan(0);
  expect(error / largest, `${task} ${JSON.stringify(inputs)}`).toBeLessThan(tolerance);
}

const sizes = [1, 2, 3, 5, 7, 13, 37, 67];

describe.each([
  { name: 'float32', double: false, tolerance: 3e-5 },
  { name: 'float64', double: true, tolerance: 1e-13 },
])('$name kernels agree with plain Eigen', ({ double, tolerance }) => {
  test.each([
    [false, false],
    [true, false],
    [false, true],
    [true, true],
  ])('product, transposing a: %s, b: %s', (transposeA, transposeB) => {
    for (const m of sizes)
      for (const n of sizes)
        for (const k of [1, 6, 301])
          for (const beta of [0, 0.5])
            expectAgreement('multiply', { double, shape: [m, n, k], transposeA, transposeB, beta }, tolerance);
  });

  test('tall, thin products', () => {
    for (const shape of [
      [4099, 3, 1],
      [4099, 3, 2],
      [4099, 1, 19],
    ])
      for (const beta of [0, 0.5])
        expectAgreement('multiply', { double, shape, transposeA: false, transposeB: true, beta }, tolerance);
  });

  test.each(['gram', 'cholesky'])('%s', (task) => {
    for (const m of sizes) for (const n of sizes) expectAgreement(task, { double, shape: [m, n, 1] }, tolerance);
  });

  test('symmetric eigenpairs', () => {
    for (const n of sizes) expectAgreement('eigen', { double, shape: [n, n, 1] }, tolerance);
  });

  test('vector loops', () => {
    for (const n of [...sizes, 4099]) expectAgreement('vector', { double, shape: [n, 1, 1] }, tolerance);
  });
});

test("singular value thresholding agrees with Eigen's SVD", () => {
  for (const m of sizes)
    for (const n of sizes) expectAgreement('threshold', { shape: [m, n, 1], threshold: 0.2 }, 1e-11);
});

test('the stencil agrees with its dense matrix', () => {
  for (const shape of [
    [1, 1, 1],
    [1, 9, 1],
    [1, 1, 7],
    [2, 1, 5],
    [2, 2, 2],
    [5, 3, 7],
    [13, 11, 15],
  ])
    for (const directions of [2, 13]) expectAgreement('stencil', { shape, directions }, 3e-5);
});

test('the preconditioner agrees with a dense solve for each tube', () => {
  for (const pixels of sizes.slice(3))
    for (const depth of sizes) expectAgreement('precondition', { shape: [pixels, depth, 1] }, 1e-4);
});

test('the committed wasm is built from these sources (if not: npm run build:wasm)', () => {
  expect(readFileSync(new URL('../../wasm-build/sources.sha256', import.meta.url), 'utf8').trim()).toBe(sourceHash());
});

// The tuned step rounds the picture to 13 bits. Two levels are its worst case for overflow.
test.each([4, 16, 24, 40, 64])('the step of a group of %i patches agrees with plain Eigen', (size) => {
  for (const channels of [1, 3])
    for (const levels of [2, 1e6]) expectAgreement('groupStep', { shape: [size, 3, channels], levels }, 1e-3);
});

test('matching finds the closest patches, and the first of equals', () => {
  for (const rows of [2, 3, 7, 29])
    for (const cols of [4, 21])
      for (const size of [4, 8]) expectAgreement('matching', { shape: [rows, cols, size] }, 1e-9);
});

test.each([16, 24, 32, 48, 64])('the spectra of blocks of %i agree with products by the Fourier basis', (side) => {
  for (const rows of [4, 5, 19, 70])
    for (const cols of [1, 11, 67]) expectAgreement('blockSpectra', { shape: [rows, cols, side] }, 1e-4);
});

test('the fit of a moved patch agrees with plain Eigen', () => {
  expectAgreement('alignment', { shape: [200, 1, 1] }, 1e-4);
});
