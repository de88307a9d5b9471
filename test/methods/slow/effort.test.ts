import { complete } from 'dtnn';
import { expect, test } from 'vitest';
import { decibels, texture } from '../../support/scenes.js';
import { damaged, gapError, tensorOf, video } from '../../support/tensors.js';

async function fill(truth, gaps, options = {}) {
  const input = damaged(truth, gaps);
  const result = await complete(input, options);
  return { ...result, input, error: gapError(result, truth, input) };
}

test('more effort gives less error', async () => {
  const errorAt = async (effort) => (await fill(video([72, 88, 20]), 0.3, { effort })).error;
  const error = await errorAt('balanced');
  expect(await errorAt('fast')).toBeGreaterThan(error);
  expect(await errorAt('best')).toBeLessThan(error);
});

test('at the best effort, spectra gain from those of the same material', async () => {
  const [patchwork, shade] = [texture(3, 3), texture(4, 2)];
  const cloth = tensorOf([56, 56, 24], ([i, j, k], random) => {
    const material = Math.floor(patchwork(i, j) / 20);
    return shade(i, j) * (1 + 0.6 * Math.sin(material * 2.4 + k * (0.2 + 0.1 * (material % 4)))) + random();
  });
  const [best, balanced] = [await fill(cloth, 0.15, { effort: 'best' }), await fill(cloth, 0.15)];
  expect(best.report.weights.materials).toBeGreaterThan(0.2);
  expect(decibels(best.error, balanced.error)).toBeGreaterThan(0.3);
});
