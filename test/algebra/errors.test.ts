import { createPool, DtnnError } from 'dtnn';
import * as algebra from 'dtnn/algebra';
import { expect, it } from 'vitest';
import { build, randomTensor, scaled } from './tensors.js';

const a = randomTensor([2, 3, 4]);
const wide = { data: [1], shape: [2, 30_000, 4], stride: [0, 0, 0] };

it.each([
  ['SHAPE_MISMATCH', /second must be 3 x any x 4/, () => algebra.tProduct(a, a)],
  ['SHAPE_MISMATCH', /needs one of 3 columns/, () => algebra.modeProduct(a, [[1, 2]], 1)],
  ['SHAPE_MISMATCH', /unfolds along axis 0 to 2 x 12/, () => algebra.fold([[1, 2]], 0, a.shape)],
  ['INVALID_OPTION', /from 0 to 2/, () => algebra.unfold(a, 3)],
  ['INVALID_OPTION', /shape must be/, () => algebra.fold([[1]], 0, null)],
  ['INVALID_OPTION', /size and the depth/, () => algebra.identity(0, 2)],
  ['INVALID_OPTION', /`rank` must be a whole number from 1 to 2/, () => algebra.tSvd(a, { rank: 3 })],
  ['INVALID_OPTION', /`form` and `rank`/, () => algebra.tSvd(a, { rank: 1, form: 'full' })],
  ['INVALID_OPTION', /`tolerance` belongs/, () => algebra.tSvd(a, { tolerance: 0.1 })],
  ['INVALID_OPTION', /weight must be/, () => algebra.proxNuclearNorm(a, -1)],
  ['INVALID_OPTION', /"dft", "dct"/, () => algebra.nuclearNorm(a, { transform: 'fft' })],
  ['INVALID_OPTION', /must be 4 x 4/, () => algebra.conjugateTranspose(a, { transform: [[1]] })],
  ['INVALID_OPTION', /singular/, () => algebra.tubalRank(a, { transform: build([4, 4], (i, j) => i + j) })],
  ['UNKNOWN_OPTION', /no option "rnak"/, () => algebra.tSvd(a, { rnak: 1 })],
  ['INVALID_TENSOR', /two or three axes/, () => algebra.tSvd([1, 2])],
  ['INVALID_TENSOR', /"7", which is not a number/, () => algebra.unfold([['7']], 0)],
  [
    'NOT_FINITE',
    /NaN at index \[1, 0, 2\]/,
    () => algebra.tSvd(build(a.shape, (i, j, k) => (`${i}${j}${k}` === '102' ? NaN : 1))),
  ],
  ['NUMERICAL_FAILURE', /overflow/, () => algebra.tProduct(scaled(a, 1e200), scaled(randomTensor([3, 1, 4]), 1e200))],
  ['NUMERICAL_FAILURE', /overflow/, () => algebra.nuclearNorm(build([2, 2, 1], (i, j) => (i === j ? 1e308 : 0)))],
  ['TOO_LARGE', /GB/, () => algebra.tSvd(wide)],
  ['ABORTED', /abort/i, () => algebra.tSvd(a, { signal: AbortSignal.abort() })],
])('gives %s, saying %s', async (code, message, call) => {
  const error = await (async () => call())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(DtnnError);
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
});

it('runs in the pool that it is given, and can be aborted there', async () => {
  const pool = createPool({ workers: 1 });
  const controller = new AbortController();
  const running = algebra.tSvd(randomTensor([60, 60, 20]), { pool, signal: controller.signal });
  controller.abort();
  await expect(running).rejects.toMatchObject({ code: 'ABORTED' });
  expect(await algebra.tubalRank(a, { pool })).toBe(2);
  await pool.close();
  await expect(algebra.tubalRank(a, { pool })).rejects.toMatchObject({ code: 'POOL_CLOSED' });
});
