import { readFileSync } from 'node:fs';
import { compress } from 'lzma1';
import { expect, test } from 'vitest';
import { seededRandom } from '../../ts/base/random.js';
import { unpackLzma } from '../../ts/platform/lzma.js';

const random = seededRandom(1);

test.each([
  ['one byte', Uint8Array.of(200)],
  ['a long run', new Uint8Array(70_000).fill(7)],
  ['noise', Uint8Array.from({ length: 5000 }, () => 256 * random())],
  ['part of the core', readFileSync(new URL('../../wasm-build/dtnn.wasm', import.meta.url)).subarray(0, 150_000)],
])('unpacks what another implementation packed: %s', async (_, bytes) => {
  let pauses = 0;
  const unpacked = await unpackLzma(Uint8Array.from(compress(bytes, 3)), () => Promise.resolve(void pauses++));
  expect(Buffer.from(unpacked).equals(bytes)).toBe(true);
  expect(pauses).toBe(Math.ceil(bytes.length / 2 ** 16));
});
