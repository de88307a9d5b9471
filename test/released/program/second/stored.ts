import assert from 'node:assert/strict';
import { test } from 'node:test';
import { read } from 'dtnn/io';
import { assertClose, assertHas, dtnn, open, values } from '../support.js';
import { STORED } from './stored-files.js';
import { filesAt, LOG_TEXT } from './support.js';

for (const { name, tensor, format, dtype = 'float64', missing, variable } of STORED) {
  test(`${name} opens whole`, async () => {
    const dataset = await read(filesAt(`second/stored/${name}`));
    assertHas(dataset, { format, shape: tensor.shape, dtype, nodata: missing, ...(variable && { variable }) });
    assert.deepEqual(values(dataset), values(tensor));
  });
}

test('a workbook with times opens as its table does', async () => {
  const table = await read({ name: 'log.csv', bytes: Buffer.from(LOG_TEXT) });
  const book = await open('second/stored/log.xlsx');
  assert.deepEqual([book.shape, values(book)], [[24, 4, 2], values(table)]);
});

test('a store that shards made opens, and is known to be complete', async () => {
  const path = 'second/stored/shards.zarr';
  assertHas(JSON.parse(String(dtnn(`info ${path} --json`))), { missing: 0, shards: { complete: true, chunks: 1 } });
  const expected = values(STORED[0].tensor).map((_, i) => i / 4 - 3);
  assertClose(values(await read(filesAt(path))), expected, 1);
});
