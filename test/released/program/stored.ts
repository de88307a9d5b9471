import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { modeProduct } from 'dtnn/algebra';
import { read, write } from 'dtnn/io';
import { LEARNING, STORED } from './stored-files.js';
import { assertClose, assertFilled, assertHas, dtnn, file, observed, open, truth, values } from './support.js';

for (const { name, files = [name], tensor, format, dtype, missing, variable, axes, tolerance } of STORED) {
  test(`${name} opens whole`, async () => {
    const dataset = await read(files.map((part) => file(`stored/${part}`)));
    assertHas(dataset, { format, shape: tensor.shape, dtype: dtype ?? 'float64', nodata: missing, variable });
    if (axes)
      assert.deepEqual(
        dataset.axes?.map((axis) => axis.name),
        axes,
      );
    if (tolerance) assertClose(values(dataset), tensor.data, tolerance);
    else assert.deepEqual(values(dataset), values(tensor));
  });
}

for (const extension of ['npy', 'npz', 'mat']) {
  test(`a model saved as .${extension} gives its data back`, async () => {
    const [dictionary, codes] = await Promise.all(
      ['dictionary', 'codes'].map((name) => open(`stored/${name}.${extension}`)),
    );
    const rebuilt = await modeProduct(codes, dictionary, 2);
    assert.deepEqual(rebuilt.shape, truth.shape);
    assertClose(
      rebuilt.data.map((value) => 200 * value),
      truth.data,
      5,
    );
  });
}

test('a saved model starts another run, whose history has the form of the saved one', async () => {
  const [{ bytes: input }] = await write(observed, { format: 'npy' });
  const start = '--dictionary stored/dictionary.mat --codes stored/codes.npz';
  const bytes = dtnn(`complete - -o - ${LEARNING} ${start} --save-history history.json`, { input });
  assertFilled(await read({ name: 'filled.npy', bytes }));
  const [saved, fresh] = ['stored/history.json', 'history.json'].map((name) => JSON.parse(readFileSync(name, 'utf8')));
  for (const name of Object.keys(saved)) assert.equal(typeof fresh[name][0], typeof saved[name][0], name);
});
