import assert from 'node:assert/strict';
import { test } from 'node:test';
import { complete } from 'dtnn';
import {
  companions,
  describe,
  fileExtensions,
  formatOf,
  listVariables,
  outputNames,
  read,
  readMask,
  withGaps,
  write,
} from 'dtnn/io';
import type { DataType, FormatName } from 'dtnn/io';
import { assertFilled, assertHas, GAPS, generate, mask, observed, TABLES, truth, values } from './support.js';

const EXTENSIONS: [FormatName, ...string[]][] = [
  ['npy', '.npy'],
  ['npz', '.npz'],
  ['mat', '.mat'],
  ['nifti', '.nii', '.nii.gz'],
  ['envi', '.hdr', '.img', '.dat', '.raw', '.bsq', '.bil', '.bip'],
  ['tiff', '.tif', '.tiff'],
  ['png', '.png'],
  ['jpeg', '.jpg', '.jpeg'],
  ['y4m', '.y4m'],
  ['csv', '.csv'],
  ['tsv', '.tsv', '.tab', '.txt'],
];

test('the names of files', async () => {
  for (const [format, ...extensions] of EXTENSIONS) {
    assert.equal(fileExtensions(format)[0], extensions[0]);
    for (const extension of extensions) {
      assert.equal(formatOf(`A${extension.toUpperCase()}`), format);
      assert.ok(fileExtensions().includes(extension));
    }
  }
  assert.equal(formatOf('a.unknown'), undefined);
  assert.deepEqual(companions('a.hdr', ['b.img', 'a.img']), ['a.img']);
  assert.deepEqual(await outputNames([2, 2, 2], { format: 'npy' }), ['output.npy']);
  assert.deepEqual(await outputNames([2, 2, 2], { name: 'a.hdr' }), ['a.hdr', 'a.img']);
  assert.deepEqual(await outputNames([2, 2, 2], { name: 'a.png' }), ['a-001.png', 'a-002.png']);
  assert.deepEqual(await outputNames([2, 2, 1], { name: 'a/', format: 'png' }), ['a/frame001.png']);
});

test('read, complete and write like the input', async () => {
  for (const format of ['npy', 'npz', 'mat', 'nifti', 'envi', 'tiff', 'csv', 'tsv'] as const) {
    const dataset = structuredClone(await read(await write(observed, { format })));
    const files = await write(await complete(dataset), { like: dataset });
    assert.deepEqual(Buffer.concat(files[0].chunks), Buffer.from(files[0].bytes));
    const filled = await read(files);
    assert.equal(filled.format, format);
    assertFilled(filled);
  }
});

test('types, markers, variables and notes', async () => {
  const integers: DataType[] = ['int8', 'uint8', 'int16', 'uint16', 'int32', 'uint32', 'int64', 'uint64'];
  for (const dtype of ['bool', ...integers, 'float16', 'float32', 'float64'] as const) {
    const dataset = await read(await write(mask, { name: 'a.npy', dtype }));
    assert.deepEqual([dataset.dtype, values(dataset)], [dtype, values(mask)]);
  }
  const marked = await read(await write(observed, { name: 'a.tif', dtype: 'int16', missing: -9 }));
  assert.deepEqual([marked.nodata, describe(marked).missing], [-9, GAPS]);

  const [{ bytes }] = await write(truth, { name: 'a.mat', variable: 'X' });
  const unnamed = { name: 'a', bytes: bytes.slice().buffer };
  const variables = [{ name: 'X', shape: truth.shape, type: 'float64' }];
  assertHas(await listVariables(unnamed), variables);
  assertHas(await read(unnamed, { format: 'mat', variable: 'X' }), { variable: 'X', variables, notes: [] });
  await assert.rejects(read(unnamed, { maxBytes: 100 }), { code: 'TOO_LARGE' });

  const notes: string[] = [];
  await write(truth, { name: 'a.npy', dtype: 'int8', onNote: (note) => notes.push(note) });
  assert.equal(notes.length, 1);
});

test('the options of tables', async () => {
  for (const { text, options, shape, holds } of TABLES) {
    assertHas(await read({ name: 'a.csv', bytes: Buffer.from(text, 'latin1') }, options), { shape, data: holds });
  }
});

test('the shapes of tables that are read without options', async () => {
  const table = (header: string, rows: number, row: (i: number) => string) =>
    read({ name: 'a.csv', bytes: Buffer.from([header, ...Array.from({ length: rows }, (_, i) => row(i))].join('\n')) });
  const hour = (i: number) => new Date(Date.UTC(2024, 0, 1, i)).toISOString();
  const wide = await table('time,a,b', 72, (i) => `${hour(i)},${i}.5,${i % 7}`);
  assertHas(wide, { shape: [24, 3, 2], axes: [Object, Object, { labels: ['a', 'b'] }] });
  const long = await table('time,sensor,speed', 144, (i) => `${hour(i >> 1)},${'ab'[i % 2]},${i}.5`);
  assert.deepEqual(long.shape, [24, 3, 2]);
  assert.deepEqual((await table('date,a,b', 30, (i) => `${hour(24 * i).slice(0, 10)},${i}.5,1`)).shape, [7, 5, 2]);
  assert.deepEqual((await table('a,b,c', 5, (i) => `${i}.5,,2.5`)).shape, [5, 3]);
});

test('masks and descriptions', async () => {
  const dataset = await read(await write(truth, { name: 'a.npy' }));
  const found = await readMask(await write(mask, { name: 'a.npz' }), { like: dataset, variable: 'data' });
  assert.deepEqual(values(withGaps(dataset, { mask: found })), values(observed));

  const small = await read(
    await write(
      generate([2, 4], (i) => i),
      { name: 'a.npy' },
    ),
  );
  const pair = [Number, Number];
  assertHas(describe(withGaps(small, { missing: 7 })), {
    ...{ format: 'npy', shape: [2, 4], dtype: 'float64', axes: null, variable: null, variables: [], notes: [] },
    ...{ range: [0, 6], nodata: null, entries: 8, missing: 1, zeros: 1, infinite: 0, missingShare: 1 / 8 },
    gaps: { kind: 'scattered', emptySlices: pair, emptyTubes: pair, meanRun: pair, summary: String },
    suggestedMissing: null,
  });
  assert.equal(describe(small).suggestedMissing, 0);
});

test('the codes of bad files', async () => {
  const [npy] = await write(truth, { name: 'a.npy' });
  await assert.rejects(read({ name: 'a.unknown', bytes: Uint8Array.of(1) }), { code: 'UNSUPPORTED_FORMAT' });
  await assert.rejects(read({ name: 'a.npy', bytes: npy.bytes.slice(0, 200) }), { code: 'MALFORMED_FILE' });
  await assert.rejects(read([npy, { name: 'b.npy', bytes: npy.bytes }]), { code: 'AMBIGUOUS_FILE' });
});
