import { complete } from 'dtnn';
import { expect, test } from 'vitest';
import { sampleCube, sampleTraffic } from '../../../ts/samples/index.js';
import { damaged, gapError, video } from '../../support/tensors.js';

test.each([
  ['video', video([72, 88, 20])],
  ['spectra', sampleCube({ shape: [48, 48, 40] })],
  ['traffic', sampleTraffic({ shape: [96, 14, 30] })],
])('on %s it beats DTNN, and knows its error to 15 percent', async (_, whole) => {
  const tensor = damaged(whole, 0.3);
  const filled = await complete(tensor);
  const actual = gapError(filled, whole, tensor);
  const byDtnn = await complete(tensor, { method: 'dtnn' });
  expect(byDtnn.shape).toEqual(whole.shape);
  expect(actual).toBeLessThan(gapError(byDtnn, whole, tensor));
  // In the video a thousandth of the gaps holds a third of the squared error, so one seed's sample is off by a tenth.
  const others = [await complete(tensor, { seed: 1 }), await complete(tensor, { seed: 2 })];
  const ratios = [filled, ...others].map((each) => each.report.estimatedRmse / gapError(each, whole, tensor));
  expect(Math.abs(ratios.reduce((sum, ratio) => sum + ratio) / 3 - 1)).toBeLessThan(0.15);
  expect(Object.values(filled.report.weights).reduce((sum, weight) => sum + weight)).toBeCloseTo(1, 6);
});
