import assert from 'node:assert/strict';
import { test } from 'node:test';
import { complete, completeRegions } from 'dtnn';
import { describe, fileExtensions, formatOf, listVariables, read, readMask, withGaps, write } from 'dtnn/io';
import { openArray, readY4m, updateArray, writeY4m, writeZarr } from 'dtnn/io';
import type { FormatName, NamedBytes, OpenFile, Y4mFrame } from 'dtnn/io';
import { assertFilled, assertHas, generate, mask, observed, truth, values } from '../support.js';
import { LOG_TEXT } from './support.js';

function inMemory({ name, bytes: given }: NamedBytes): Required<OpenFile> & { bytes: Uint8Array } {
  const buffer = new Uint8Array(2 ** 16);
  buffer.set(new Uint8Array(given));
  let size = given.byteLength;
  return {
    name,
    size,
    read: (position, length) => buffer.slice(position, position + length),
    write(position, bytes) {
      buffer.set(bytes, position);
      size = Math.max(size, position + bytes.length);
    },
    get bytes() {
      return buffer.slice(0, size);
    },
  };
}

test('the names of files', () => {
  const formats: [FormatName, ...string[]][] = [
    ['netcdf', '.nc', '.nc4', '.cdf'],
    ['zarr', '.zarr'],
    ['hdf5', '.h5', '.hdf5', '.he5', '.hdf'],
    ['xlsx', '.xlsx'],
  ];
  for (const [format, ...extensions] of formats) {
    assert.equal(fileExtensions(format)[0], extensions[0]);
    for (const extension of extensions) assert.equal(formatOf(`a${extension}`), format);
  }
});

test('read, complete and write like the input', async () => {
  for (const format of ['netcdf', 'zarr', 'hdf5', 'xlsx'] as const) {
    const files = await write(observed, { format });
    const dataset = await read(files);
    assertFilled(await read(await write(await complete(dataset, { effort: 'fast' }), { like: dataset })));
    if (format !== 'xlsx') assertHas(await listVariables(files), [{ shape: truth.shape }]);
  }
});

test('hints, directions, markers and rounding', async () => {
  const table = await read({ name: 'a.csv', bytes: Buffer.from(LOG_TEXT) });
  assertHas(table.hints, { fold: { stepAxis: 0, cycleAxis: 1 }, axes: [Object, Object, { role: 'variable' }] });
  assertHas((await read(await write(truth, { name: 'a.nii' }))).hints, { axes: Array(3).fill({ role: 'space' }) });
  const world = { name: 'a.tfw', bytes: Buffer.from('30\n0\n0\n-30\n15\n-15\n') };
  const picture = await read([...(await write(mask, { name: 'a.tif' })), world]);
  assertHas(picture.directions?.slice(0, 2), [{ towards: 'south', step: 30 }, { towards: 'east' }]);
  assert.deepEqual(values(await readMask(picture, { like: picture, onNote: () => undefined })), values(mask));

  const marked = generate(truth.shape, (i) => (i % 50 === 0 ? -9999 : truth.data[i]));
  const dataset = await read(await write(marked, { name: 'a.npy' }));
  assert.deepEqual(describe(dataset).markers, [-9999]);
  assert.equal(describe(withGaps(dataset, { missing: [-9999, -1] })).missing, 18);

  const near = generate([1, 2], (i) => [1.1, 1.9][i]);
  for (const [rounding, to] of [['down', 1] as const, ['up', 2] as const]) {
    assert.deepEqual(values(await read(await write(near, { name: 'a.npy', dtype: 'uint8', rounding }))), [to, to]);
  }
});

test('an array, into a store and into a copy of its file', async () => {
  const marked = generate(truth.shape, (i) => observed.data[i] || -1);
  for (const format of ['npy', 'netcdf', 'hdf5'] as const) {
    const [file] = await write(marked, { format, variable: 'v' });
    const variable = format === 'npy' ? undefined : 'v';
    const array = await openArray(inMemory(file), { format, variable, missing: [-1], onNote: () => undefined });
    assertHas(array, { format, shape: truth.shape, dtype: 'float64' });
    assert.deepEqual(await array.read({ start: [0, 0, 0], shape: truth.shape }), observed.data);

    const stored: NamedBytes[] = [];
    const store = await writeZarr(array, { set: (key, bytes) => void stored.push({ name: `a.zarr/${key}`, bytes }) });
    assertHas([store.chunks, store.keysOf({ start: [0, 0, 0], shape: truth.shape })[0]], [truth.shape, String]);
    const copy = inMemory(file);
    for (const sink of [store, await updateArray(array, copy)]) {
      await completeRegions(array, sink, { effort: 'fast' });
      await sink.finish();
    }
    array.close();
    assertFilled(await read(stored));
    assertFilled(await read({ name: file.name, bytes: copy.bytes }));
  }
});

test('Y4M, frame by frame', async () => {
  const [{ bytes }] = await write(truth, { name: 'a.y4m', dtype: 'uint8' });
  const frames: Y4mFrame[] = [];
  for await (const frame of readY4m(new Blob([bytes]).stream(), { name: 'a.y4m' })) frames.push(frame);
  const frame = { shape: [12, 12, 1], subsampling: [Number, Number], bits: 8, header: String, line: String };
  assertHas(frames, Array(6).fill(frame));
  const chunks: Uint8Array[] = [];
  for await (const chunk of writeY4m(frames)) chunks.push(chunk.slice());
  assert.deepEqual(Buffer.concat(chunks), Buffer.from(bytes));
});
