import { read, write } from 'dtnn/io';
import { expect, test } from 'vitest';

const textOf = async (...args) => new TextDecoder().decode((await write(...args))[0].bytes);

test.each([
  ['down', [1, 2, -2, 7]],
  ['up', [2, 3, -1, 7]],
])('integers are rounded %s', async (rounding, expected) => {
  const bounds = { data: Float32Array.of(1.9, 2.1, -1.2, 7), shape: [4] };
  const [file] = await write(bounds, { name: 'a.npy', dtype: 'int16', rounding });
  expect([...(await read(file)).data]).toEqual(expected);
});

test.each([
  ['down', '1.2,no'],
  ['up', '1.3,yes'],
])("a column's decimals and its words are rounded %s", async (rounding, expected) => {
  const bytes = new TextEncoder().encode('size,wet\n1.1,yes\n2.3,no\nNA,NA\nNA,NA\n0.7,yes\n');
  const like = await read({ name: 'a.csv', bytes }, { keys: [] });
  const data = Float64Array.of(1.1, 1, 2.3, 0, 1.21, 0.1, 1.29, 0.9, 0.7, 1);
  expect(await textOf({ data, shape: like.shape }, { name: 'b.csv', like, rounding })).toBe(
    `size,wet\n1.1,yes\n2.3,no\n${expected}\n${expected}\n0.7,yes\n`,
  );
});

test('bounds are not converted to other colours', async () => {
  const picture = { data: new Uint8Array(48).map((_, i) => 5 * i), shape: [4, 4, 3] };
  const like = await read(await write(picture, { name: 'a.png' }));
  await expect(write(picture, { name: 'a.y4m', like, rounding: 'up' })).rejects.toThrow(/would not be bounds/);
});
