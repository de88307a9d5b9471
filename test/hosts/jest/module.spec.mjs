import { expect, test } from '@jest/globals';
import { complete } from 'dtnn';
import { read } from 'dtnn/io';

test('a table is read and filled', async () => {
  const { report } = await complete(await read({ name: 'a.csv', bytes: Buffer.from('1.5,2\n,3\n3.5,4\n') }));
  expect(report.filled).toBe(1);
});
