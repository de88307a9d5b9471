import { deflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { whole } from '../../../ts/base/regions.js';
import { outputNames, read, write } from '../../../ts/io/index.js';
import { crc32c } from '../../../ts/io/support/checksums.js';
import { DATA_TYPES } from '../../../ts/io/support/dtypes.js';
import { inMemory } from '../../../ts/io/support/open-file.js';
import { ascii, counting, expectRefusal, join, roundTrip, tensorOf } from '../support.js';
import { array2, array3, classic, hdf5, LITTLE, sea, shardedStore, store } from './fixtures.js';

const SIX = counting([2, 3], Int16Array);
const textOf = (files, name) => Buffer.from(files.find((file) => file.name.endsWith(name)).bytes).toString();

describe.each(['a.nc', 'a.h5', 'a.zarr'])('%s', (name) => {
  test.each(DATA_TYPES)('holds %s, and gives it back when written like itself', async (dtype) => {
    const tensor = tensorOf(dtype, [3, 4, 2]);
    const like = await roundTrip(tensor, { name, dtype });
    expect(like.data).toEqual(tensor.data);
    const changed = { ...tensor, data: tensor.data.toReversed() };
    expect((await roundTrip(changed, { name, like: structuredClone(like) })).data).toEqual(changed.data);
  });

  test('takes every variable, the packing and the times from another container', async () => {
    const like = await read(sea());
    const { data, dtype, nodata, axes, files, written } = await roundTrip(like, { name, like });
    expect([data, dtype, nodata, axes, written]).toEqual([like.data, 'int16', -1, like.axes, []]);
    expect((await read(files, { variable: 'mask' })).data).toEqual(Int8Array.of(1, 1, 0, 1, 1, 1));
    const floats = await roundTrip(like, { name, like: await read(files), dtype: 'float32' });
    expect([floats.data, floats.dtype, floats.variables.length]).toEqual([Float32Array.from(data), 'float32', 5]);
  });

  test('is refused over the limit, and under a name that would leave its folder', async () => {
    await expectRefusal(read(await write(SIX, { name }), { maxBytes: 11 }), 'TOO_LARGE', /limit of 11/);
    await expectRefusal(outputNames([2], { name, variable: '../x' }), 'INVALID_OPTION', /cannot name/);
  });
});

test.each([
  [
    'classic',
    () =>
      classic(
        { time: 5, y: 4, x: 3 },
        { t: ['time', new Int8Array(5)], data: ['time y x', counting([60], Int16Array).data] },
      ),
  ],
  [
    'hdf5',
    () => hdf5((file) => file.create_dataset({ name: 'data', ...counting([5, 4, 3], Int16Array), chunks: [2, 3, 2] })),
  ],
  [
    'zarr',
    async () =>
      write(counting([5, 4, 3], Int16Array), {
        like: await read(store({ '.zarray': array2({ shape: [5, 4, 3], chunks: [2, 3, 2] }) })),
      }),
  ],
])('a region of a %s array is read by itself', async (container, make) => {
  const { open } = await import(`../../../ts/io/formats/grids/${container}/index.ts`);
  // The limit is less than the whole array takes.
  const grid = await open([await make()].flat().map(inMemory), 30);
  const array = grid.arrays.at(-1);
  expect([...(await array.read({ start: [1, 2, 1], shape: [2, 2, 2] }))]).toEqual([19, 20, 22, 23, 31, 32, 34, 35]);
  await expect(async () => array.read(whole(array.shape))).rejects.toMatchObject({ code: 'TOO_LARGE' });
  grid.close?.();
});

describe('classic NetCDF', () => {
  test.each([1, 2, 5])('of version %d is written back byte for byte', async (version) => {
    const like = await read(sea({}, version));
    expect((await write(like, { like }))[0].bytes).toEqual(sea({}, version).bytes);
  });

  test('counts its records where a stream left the count open', async () => {
    const { name, bytes } = sea();
    expect((await read({ name, bytes: bytes.fill(255, 4, 8) })).shape).toEqual([2, 2, 3]);
  });

  test('is refused at every length short of its own', async () => {
    const { name, bytes } = sea();
    for (let length = 1; length < bytes.length; length++) {
      await expectRefusal(read({ name, bytes: bytes.slice(0, length) }), 'MALFORMED_FILE', /truncated|neither/);
    }
  });
});

describe('HDF5', () => {
  const grouped = () =>
    hdf5((file) => {
      const group = file.create_group('run');
      group.create_dataset({ name: 'sea-ice', ...SIX, chunks: [1, 3], compression: 'gzip' });
      group.create_dataset({ name: 'note', data: 'kept' });
    });

  test('names an array by its path, or by its own name where that is enough', async () => {
    for (const variable of [undefined, 'run/sea-ice', '/run/sea-ice', 'sea-ice']) {
      expect(await read(await grouped(), { variable })).toMatchObject({
        ...SIX,
        variable: 'run/sea-ice',
        format: 'hdf5',
      });
    }
  });

  test('gives other formats a name that they allow, and says what they lose', async () => {
    const like = await read(await grouped());
    expect((await roundTrip(like, { name: 'a.mat', like })).variable).toBe('sea_ice');
    expect((await roundTrip(like, { name: 'a.zarr', like })).written).toEqual([
      expect.stringMatching(/left out: run\/note/),
    ]);
  });

  test('is found after a block of another program, and is told from HDF4', async () => {
    const { name, bytes } = await grouped();
    expect(await read({ name, bytes: join(new Uint8Array(512), bytes) })).toMatchObject(SIX);
    await expectRefusal(read({ name: 'a.hdf', bytes: ascii('\x0e\x03\x13\x01...') }), 'UNSUPPORTED_FORMAT', /HDF4/);
    await expectRefusal(read({ name, bytes: bytes.slice(0, -9) }), 'MALFORMED_FILE', /truncated/);
  });

  test('reads several files at once', async () => {
    const files = [await grouped(), await write(counting([4]), { name: 'b.nc' })];
    expect(await Promise.all(files.map((file) => read(file)))).toMatchObject([SIX, counting([4])]);
  });
});

describe('Zarr', () => {
  const COLUMNS = Int16Array.of(0, 3, 1, 4, 2, 5);
  const transpose = { name: 'transpose', configuration: { order: [1, 0] } };
  const v2Keys = { name: 'v2', configuration: { separator: '.' } };

  test.each([
    ['2, column-major', { '.zarray': array2({ order: 'F' }), '0.0': COLUMNS }],
    [
      '2, with nested keys',
      { '.zarray': array2({ dimension_separator: '/', compressor: { id: 'zlib' } }), '0/0': deflateSync(SIX.data) },
    ],
    ['3, transposed', { 'zarr.json': array3({ codecs: [transpose, LITTLE] }), 'c/0/0': COLUMNS }],
    ['3, with the keys of 2', { 'zarr.json': array3({ chunk_key_encoding: v2Keys }), '0.0': SIX.data }],
  ])('%s', async (_, files) => {
    const like = await read(store(files));
    expect(like).toMatchObject({ ...SIX, format: 'zarr' });
    const copy = await roundTrip(like, { name: 'b.zarr/', like });
    expect(copy.files.map(({ name }) => name)).toEqual(Object.keys(files).map((key) => `b.zarr/${key}`));
    expect(copy.data).toEqual(SIX.data);
  });

  test.each(['start', 'end'])('3 in shards, with the index at the %s', async (location) => {
    const like = await read(shardedStore(location));
    expect([...like.data]).toEqual([0, 1, 7, 7, 4, 5, 7, 7, 8, 9, 10, 11]);
    expect(await roundTrip(counting([3, 4]), { like })).toMatchObject(counting([3, 4], Int16Array));
  });

  test('chunks that are not where the metadata says are not taken for absent ones', async () => {
    await expectRefusal(read(store({ '.zarray': array2(), '0/0': SIX.data })), 'MALFORMED_FILE', /0\/0 is not named/);
    await expectRefusal(read(store({ 'zarr.json': array3(), 0: SIX.data })), 'MALFORMED_FILE', /with its folders/);
    const flattened = [array2(), array2()].flatMap((array) => store({ '.zarray': array }));
    await expectRefusal(read(flattened), 'MALFORMED_FILE', /with its folders/);
  });

  test('the checksum is CRC-32C', () => expect(crc32c(ascii('123456789'))).toBe(0xe3069283));

  test('fill_value marks gaps only where xarray means it to', async () => {
    const files = { '.zarray': array2(), '0.0': SIX.data };
    expect((await read(store(files))).data[0]).toBe(0);
    expect((await read(store({ ...files, '.zattrs': { _ARRAY_DIMENSIONS: ['y', 'x'] } }))).data[0]).toBeNaN();
    // 2.0 as a float64, in Base64.
    const floats = array3({
      data_type: 'float32',
      attributes: { _FillValue: 'AAAAAAAAAEA=' },
      dimension_names: ['y', 'x'],
    });
    const { data } = await read(store({ 'zarr.json': floats, 'c/0/0': Float32Array.from(SIX.data) }));
    expect([...data]).toEqual([0, 1, NaN, 3, 4, 5]);
  });

  test("changed metadata keeps Python's numbers, and its consolidated copy follows", async () => {
    const array = JSON.stringify(array3({ attributes: '?' })).replace(
      '"?"',
      '{"a": 1.0, "b": NaN, "c": 9007199254740993, "d": "1.0 \\u00b0C"}',
    );
    const root = `{"zarr_format": 3, "node_type": "group", "consolidated_metadata": {"metadata": {"v": ${array}}}}`;
    const like = await read(store({ 'zarr.json': root, 'v/zarr.json': array, 'v/c/0/0': SIX.data }));
    const { files, data } = await roundTrip(like, { name: 'b.zarr', like, dtype: 'float64' });
    expect(data).toEqual(Float64Array.from(SIX.data));
    for (const name of ['b.zarr/zarr.json', 'v/zarr.json']) {
      expect(textOf(files, name)).toMatch(
        /"float64"[^]*"a": 1\.0,\s*"b": NaN,\s*"c": 9007199254740993,\s*"d": "1\.0 \\u00b0C"/,
      );
    }
  });

  test.each([
    [{ compressor: { id: 'lzma' } }, 'UNSUPPORTED_FORMAT', /^in\/a\.zarr: The Zarr codec "lzma" is not read/],
    [{ compressor: { id: 'blosc' } }, 'MALFORMED_FILE', /chunk 0\.0 is damaged/],
    [{ chunks: [2, 4] }, 'MALFORMED_FILE', /chunk 0\.0 is damaged. It holds 12 bytes/],
    [{ chunks: [1e6, 1e6] }, 'TOO_LARGE', /A chunk would take/],
    [{ shape: [1e6, 1e6] }, 'TOO_LARGE', /more than the limit/],
    [{ dtype: '<c8' }, 'UNSUPPORTED_FORMAT', /complex/],
  ])('with %j is refused', (fields, code, message) =>
    expectRefusal(read(store({ '.zarray': array2(fields), '0.0': SIX.data })), code, message),
  );
});
