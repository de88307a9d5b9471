// GFLOP/s of each kernel beside plain Eigen, and as a share of a loop that never leaves the registers.
import { loadCore } from '../support/core.js';

const harness = loadCore('harness');

/** The best of several batches: other load can only slow a batch down. */
function gigaflops(task, inputs, flops) {
  const seconds = (repeats) => {
    const began = performance.now();
    harness.run({ task, inputs: { ...inputs, repeats } });
    return (performance.now() - began) / 1000;
  };
  let repeats = 1;
  while (seconds(repeats) < 0.02 || seconds(repeats) < 0.02) repeats *= 2;
  return (flops * repeats) / Math.min(...Array.from({ length: 9 }, () => seconds(repeats))) / 1e9;
}

const product = (name, [m, n, k], more = {}) => ({
  name: `${name} ${m} x ${n} x ${k}`,
  task: 'multiply',
  inputs: { shape: [m, n, k], double: false, transposeA: false, transposeB: false, beta: 0, ...more },
  flops: 2 * m * n * k,
});
const kernel = (name, task, [m, n], double, flops) => ({
  name: `${name} ${m} x ${n}`,
  task,
  inputs: { shape: [m, n, 1], double },
  flops,
});

const cases = [
  product('product', [144, 176, 144]),
  product('product', [144, 176, 144], { double: true }),
  product('tubes times components', [1088, 32, 50]),
  product('residual times atoms', [1088, 8, 50]),
  product('residual update', [1088, 50, 16], { transposeB: true, beta: 1 }),
  product('codes against residual', [8, 50, 1088], { transposeA: true }),
  product('slice times factor', [32, 8, 34]),
  kernel('Gram matrix', 'gram', [1088, 50], false, 1088 * 50 * 51),
  kernel('Cholesky solve', 'cholesky', [144, 32], false, 2 * 144 * 32 ** 2 + 32 ** 3 / 3),
  kernel('eigenpairs', 'eigen', [50, 50], false, 9 * 50 ** 3),
  kernel('eigenpairs', 'eigen', [144, 144], true, 9 * 144 ** 3),
  {
    name: 'stencil of 9 directions 32 x 34 x 50',
    task: 'stencil',
    inputs: { shape: [32, 34, 50], directions: 9 },
    flops: 2 * 56 * 54_400,
    alone: true,
  },
  // The Gram matrix, the inverse and the product, for each of 64 groups of patches scattered over a small clip.
  ...[24, 40].map((size) => ({
    name: `step of a group of ${size}`,
    task: 'groupStep',
    inputs: { shape: [size, 64, 1], levels: 256 },
    flops: 64 * (64 * size * (size + 1) + size ** 3 + 128 * size ** 2),
    type: 'mostly int16',
  })),
  {
    name: 'matching 40 of 29 x 29',
    task: 'matching',
    inputs: { shape: [29, 29, 40] },
    flops: 29 * 29 * 3 * 64,
    type: 'int16',
  },
  // Ten blocks, there and back, at the customary 2.5 n log2 n for a real transform of n entries.
  {
    name: 'spectra of 32 x 32',
    task: 'blockSpectra',
    inputs: { shape: [96, 64, 32] },
    flops: 10 * 2 * 2.5 * 1024 * 10,
  },
  // For each entry, 3 interpolations of 3 operations, and 9 for the weighted sums.
  { name: 'aligning a patch', task: 'alignment', inputs: { shape: [100, 1, 1] }, flops: 100 * 64 * 18 },
  kernel('vector loops', 'vector', [4096, 1], false, 15 * 4096),
];

/** As factors of the peak in float32. An instruction takes twice as many integers. */
const PEAKS = { float64: 0.5, float32: 1, int16: 2, 'mostly int16': 2 };

// The peak is taken again with each kernel, and its best counts.
let peak = 0;
const measured = cases.map((each) => {
  const { task, inputs, flops, alone } = each;
  peak = Math.max(peak, gigaflops('peak', { shape: [10_000, 1, 1], ones: [1, 1, 1, 1] }, 64 * 10_000));
  const ours = gigaflops(task, { ...inputs, plain: false }, flops);
  const eigen = alone ? NaN : gigaflops(task, { ...inputs, plain: true }, flops); // Eigen has no stencil
  return { ...each, ours, eigen };
});
console.log(`SIMD128 peak: ${peak.toFixed(1)} GFLOP/s in float32`);
console.table(
  Object.fromEntries(
    measured.map(({ name, inputs, ours, eigen, type = inputs.double ? 'float64' : 'float32' }) => {
      const row = {
        'GFLOP/s': ours,
        Eigen: eigen,
        ratio: ours / eigen,
        '% of peak': (100 * ours) / (peak * PEAKS[type]),
      };
      return [
        `${name}, ${type}`,
        Object.fromEntries(Object.entries(row).map(([key, value]) => [key, Number(value.toFixed(1))])),
      ];
    }),
  ),
);
