// What all six compared methods promise.
import { complete } from 'dtnn';
import { createMask, rmse } from 'dtnn/metrics';
import { describe, expect, it } from 'vitest';
import { sampleVideo } from '../../ts/samples/index.js';
import { build, randomTensor } from '../algebra/tensors.js';

const video = sampleVideo({ shape: [24, 28, 16] });
const mask = createMask(video.shape, { rate: 0.5 });

describe.each(['halrtc', 'tnn', 'dctnn', 'ftnn', 'bcpf', 'trlrf', 'lrtc-tnn'])('%s', (method) => {
  it('fills a video far better than its mean does, with progress and previews', async () => {
    const [fractions, previews] = [[], []];
    const { data, shape, report } = await complete(video, {
      method,
      mask,
      onProgress: ({ fraction }) => fractions.push(fraction),
      onPreview: (preview) => previews.push(preview),
    });
    const mean = video.data.reduce((sum, value) => sum + value, 0) / video.data.length;
    const flat = { shape, data: data.map((value, i) => (mask.data[i] ? value : mean)) };
    expect(rmse(video, { data, shape })).toBeLessThan(0.4 * rmse(video, flat));
    expect(data.filter((value, i) => mask.data[i] && value !== video.data[i])).toHaveLength(0);
    expect(report).toMatchObject({ method, tiles: 1, converged: true, warnings: [] });
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(previews.length).toBeGreaterThan(0);
  });

  it('stops at its cap and says so, and repeats its bits', async () => {
    const options = { method, mask, maxIterations: 3, seed: 5 };
    const [first, second] = [await complete(video, options), await complete(video, options)];
    expect(first.report).toMatchObject({ iterations: 3, converged: false, warnings: [{ code: 'NOT_CONVERGED' }] });
    expect(second.data).toEqual(first.data);
  });

  it('stays near the range of the data at any shape and mask', async () => {
    const shapes = [[3], [40], [5, 7], [2, 2, 2], [1, 6, 5], [6, 1, 5], [1, 1, 9], [70, 3, 2], [4, 3, 5, 2]];
    const masks = [(i) => i % 3 !== 1, (i) => i < 2, (i, count) => i < count / 2, (i, count) => i < count - 1];
    for (const shape of shapes) {
      const tensor = randomTensor(shape);
      for (const observed of masks) {
        const { data } = await complete(tensor, {
          method,
          mask: tensor.data.map((_, i) => +observed(i, tensor.data.length)),
        });
        expect(Math.max(...data.map(Math.abs)), `${shape} ${observed}`).toBeLessThan(4);
      }
    }
  });

  it('fills zeros with zeros, however long it runs', async () => {
    const zeros = build([4, 3, 3], (i, j) => (i === j ? NaN : 0));
    const { data } = await complete(zeros, { method, range: [0, 1], tolerance: 0, maxIterations: 300 });
    expect(Math.max(...data.map(Math.abs))).toBeLessThan(1e-6);
  });

  it('can be aborted while it solves', async () => {
    const controller = new AbortController();
    const onPreview = () => controller.abort();
    const endless = { method, mask, tolerance: 0, maxIterations: 1e6, signal: controller.signal, onPreview };
    await expect(complete(video, endless)).rejects.toMatchObject({ code: 'ABORTED' });
  });

  it('refuses at once what a worker cannot hold', async () => {
    const huge = { data: [1], shape: [1000, 1000, 200], stride: [0, 0, 0] };
    await expect(complete(huge, { method })).rejects.toMatchObject({ code: 'TOO_LARGE' });
  });

  it('gives a start for DTNN', async () => {
    const start = await complete(video, { method, mask, maxIterations: 5 });
    const held = await complete(video, { method: 'dtnn', mask, start, maxIterations: 1 });
    expect(rmse(start, held)).toBeLessThan(1e-3);
  });
});

it.each([
  [{ method: 'halrtc', weights: [0, 0, 0] }, /not all 0/],
  [{ method: 'halrtc', weights: [1, 1] }, /three finite numbers/],
  [{ method: 'tnn', transform: [[1, 2]] }, /must be 1 x 16/],
  [{ method: 'tnn', transform: randomTensor([15, 16]) }, /at least 16 rows/],
  [{ method: 'tnn', transform: build([16, 16], () => 0) }, /all zeros/],
  [{ method: 'ftnn', levels: 0 }, /`levels`/],
  [{ method: 'bcpf', rank: 1.5 }, /`rank`/],
  [{ method: 'lrtc-tnn', truncation: 1 }, /`truncation`/],
  [{ method: 'trlrf', lambda: 0 }, /`lambda`/],
])('refuses a bad option (%#)', async (options, message) => {
  const error = { code: 'INVALID_OPTION', message: expect.stringMatching(message) };
  await expect(complete(video, { ...options, mask })).rejects.toMatchObject(error);
});
