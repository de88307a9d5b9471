import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { createPool } from 'dtnn';
import {
  conjugateTranspose,
  facewiseProduct,
  fold,
  identity,
  modeProduct,
  multiRank,
  nuclearNorm,
  proxNuclearNorm,
  tProduct,
  tSvd,
  tubalRank,
  unfold,
} from 'dtnn/algebra';
import { createMask, dictionaryError, GAP_PATTERNS, mape, psnr, rmse, sam, ssim, uiqi } from 'dtnn/metrics';
import { assertClose, generate, isGap, mask, truth } from './support.js';

test('scores', () => {
  const off = generate(truth.shape, (i) => truth.data[i] + (isGap(i) ? 2 : 0));
  assertClose([rmse(truth, off, { mask }), psnr(truth, off, { mask: mask.data, peak: 200 })], [2, 40]);
  const doubled = generate(truth.shape, (i) => 2 * truth.data[i]);
  assertClose([mape(truth, doubled, { mask }), sam(truth, doubled, { mask })], [100, 0], 1e-6);
  assertClose([uiqi(truth, doubled, { mask }), ssim(truth, doubled, { peak: 1e-3 })], [0.64, 0.64], 1e-6);
  const atom = (...data: number[]) => ({ data: Float64Array.from(data), shape: [2, 1] });
  assertClose([dictionaryError(atom(1, 0), atom(-3, 4))], [0.4]);
});

test('a seed gives the masks that it always gave', () => {
  const patterns = ['random', 'tubes', 'stripes', 'blocks', 'slices', 'outages', 'hole'] as const;
  assert.deepEqual(GAP_PATTERNS.slice(0, patterns.length), patterns);
  const hash = createHash('sha256');
  for (const pattern of patterns) hash.update(createMask([20, 20, 6], { rate: 0.7, pattern, seed: 3 }).data);
  hash.update(createMask([20, 20, 6], { rate: 0.7, pattern: 'blocks', size: 3 }).data);
  assert.equal(hash.digest('hex').slice(0, 16), '8c9dadbdfe278111');
});

const a = generate([4, 3, 2], (i) => Math.sin(i * i));
const ones = generate([2, 2, 2], () => 1);

test('products and unfoldings', async () => {
  const counted = generate([2, 2, 2], (i) => i);
  assertClose(unfold(counted, 0).data, [0, 2, 1, 3, 4, 6, 5, 7]);
  assertClose(fold(unfold(a, 1), 1, a.shape).data, a.data);
  assertClose((await modeProduct(counted, [[1, 1]], 2)).data, [1, 5, 9, 13]);
  const pool = createPool({ workers: 1 });
  assertClose((await facewiseProduct(counted, ones, { pool })).data, [2, 4, 2, 4, 10, 12, 10, 12]);
  await pool.close();
  await assert.rejects(tProduct(ones, ones, { signal: AbortSignal.abort() }), { code: 'ABORTED' });
});

test('the t-SVD under each transform', async () => {
  for (const transform of ['dft', 'dct', generate([2, 2], (i) => i + 1)] as const) {
    const options = { transform };
    assertClose((await tProduct(a, await identity(3, 2, options), options)).data, a.data);
    for (const form of ['full', 'reduced'] as const) {
      const { u, s, v } = await tSvd(a, { transform, form });
      assert.equal(u.shape[1], form === 'full' ? 4 : 3);
      assertClose(
        (await tProduct(await tProduct(u, s, options), conjugateTranspose(v, options), options)).data,
        a.data,
      );
    }
  }
  assert.deepEqual((await tSvd(a, { rank: 1 })).s.shape, [1, 1, 2]);
});

test('ranks and norms', async () => {
  assert.deepEqual(
    [await multiRank(ones), await tubalRank(a), await tubalRank(a, { tolerance: 0.999 })],
    [[1, 0], 3, 1],
  );
  assertClose([await nuclearNorm(ones)], [4]);
  assertClose((await proxNuclearNorm(ones, 1)).data, new Array(8).fill(0.5));
});
