import { expect, test } from 'vitest';
import { loadCore } from '../support/core.js';
import { series } from '../support/series.js';

// The core keeps small blocks by their size. A column of each of these lengths is within, at or just past the largest.
test.each([100, 1024, 1030, 2000])('jobs on %i rows give back all the memory that they take', (rows) => {
  const core = loadCore('dtnn');
  const data = Float32Array.from({ length: 3 * rows }, (_, at) => (at % 9 === 4 ? NaN : Math.sin(at * at)));
  const timeline = { times: series(rows, (row) => row), starts: [0, rows], periods: [24] };
  const inputs = { data, shape: [rows, 1, 3], ...timeline, seed: 1, partners: 2, refits: 1 };
  const sizes = series(40, () => {
    core.run({ task: 'tableFitAutoregression', inputs });
    return core.memoryBytes;
  });
  expect(sizes.at(-1)).toBe(sizes[0]);
});
