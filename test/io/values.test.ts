import { expect, test } from 'vitest';
import { lowerMedian, sampleAbove } from '../../ts/io/support/values.js';

test.each([3, 900])('the sample of a soft stroke over %i rows of a large canvas is not of its edge', (rows) => {
  const width = 2000;
  const opacities = new Uint8Array(width * 1000);
  for (let row = 0; row < rows; row++) opacities.set([20, 90, 200, 200, 200, 200, 200, 200, 90, 20], row * width + 700);
  expect(lowerMedian(sampleAbove(opacities, 0))).toBe(200);
});
