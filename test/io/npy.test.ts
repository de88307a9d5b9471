import { expect, test } from 'vitest';
import { read, write } from '../../ts/io/index.js';

test('a float32 array is written and read without a copy', async () => {
  const data = Float32Array.of(1, NaN, 3, 4, 5, 6);
  const [file] = await write({ data, shape: [1, 2, 3] }, { name: 'a.npy' });
  expect(file.chunks[1].buffer).toBe(data.buffer);
  const dataset = await read(file);
  expect(dataset).toMatchObject({ data, shape: [1, 2, 3], dtype: 'float32', format: 'npy' });
  expect(dataset.data.buffer).toBe(file.bytes.buffer);
});
