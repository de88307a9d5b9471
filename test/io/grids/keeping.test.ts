// What must come through a change of a grid, or of its format.
import { describe, expect, test } from 'vitest';
import { whole } from '../../../ts/base/regions.js';
import { openGrid } from '../../../ts/io/formats/grids/containers.js';
import { openArray, read, updateArray, write, writeZarr, type NamedBytes } from '../../../ts/io/index.js';
import { inMemory } from '../../../ts/io/support/open-file.js';
import { expectRefusal } from '../support.js';
import { array2, array3, classic, hdf5, sea, store } from './fixtures.js';

const opened = (files) => files.map(({ name, bytes }) => inMemory({ name, bytes }));
const filled = ({ data, shape }, value = 11) => ({
  data: data.map((entry) => (Number.isNaN(entry) ? value : entry)),
  shape,
});

async function rootOf(files, format) {
  const grid = await openGrid(opened(files), format, 2 ** 20);
  grid.close?.();
  return Object.fromEntries(grid.groups.get('') ?? []);
}

describe('several variables', () => {
  const wind = ['time lat lon', Float32Array.from({ length: 12 }, (_, i) => (i === 7 ? NaN : i / 8))];

  test.each(['netcdf', 'zarr', 'hdf5'] as const)('go into %s, each in its own packing', async (format) => {
    const like = await read(sea({ wind }), { variables: ['wind', 'sst'] });
    expect(like.shape).toEqual([2, 2, 3, 2]);
    expect(like.hints?.axes?.[3]).toMatchObject({ role: 'variable', labels: ['wind', 'sst'] });
    const files = await write(filled(like, 11.2), { like, format, history: 'one' });
    const [first, second] = await Promise.all(['wind', 'sst'].map((variable) => read(files, { variable })));
    expect([first.dtype, first.data[6], first.data[7]]).toEqual(['float32', 0.75, Math.fround(11.2)]);
    expect([second.dtype, second.data[3], second.data[4]]).toEqual(['int16', 11.5, 11]);
    expect(await rootOf(files, format)).toEqual({ title: 'A sea', history: 'one' });
  });

  test('must be different ones, with the same axes', async () => {
    await expectRefusal(read(sea(), { variables: ['sst', 'mask'] }), 'SHAPE_MISMATCH', /mask is 2 x 3 \(lat, lon\)/);
    await expectRefusal(read(sea(), { variables: ['sst', '/sst'] }), 'INVALID_OPTION', /named twice/);
  });
});

describe('the history', () => {
  const source = async (format) => {
    const like = await read(sea());
    return write(like, { like, format, history: 'one' });
  };

  test.each(['netcdf', 'hdf5'])('gains a line in a copy of %s that is changed by region', async (format) => {
    const [{ name, bytes }] = await source(format);
    const array = await openArray(inMemory({ name, bytes }));
    const copy = new Uint8Array(2 ** 16);
    copy.set(bytes);
    const file = { ...inMemory({ name, bytes: copy }), size: bytes.length, write: (at, part) => copy.set(part, at) };
    const sink = await updateArray(array, file, { history: 'a line that outgrows the header' });
    await sink.write({ ...whole(array.shape), data: filled(await read(sea())).data });
    await sink.finish();
    array.close();
    expect((await rootOf([{ name, bytes: copy }], format)).history).toBe('one\na line that outgrows the header');
    expect(await read({ name, bytes: copy })).toMatchObject({ ...filled(await read(sea())), axes: array.axes });
  });

  test.each(['netcdf', 'zarr'])('gains a line in a store that is made from %s by region', async (format) => {
    const array = await openArray(opened(await source(format)));
    const files: NamedBytes[] = [];
    const set = (key: string, bytes: Uint8Array) => void files.push({ name: `a.zarr/${key}`, bytes });
    await (await writeZarr(array, { set }, { history: 'two' })).finish();
    expect((await rootOf(files, 'zarr')).history).toBe('one\ntwo');
    const consolidated = files.find(({ name }) => name.endsWith('.zmetadata'));
    expect(JSON.parse(new TextDecoder().decode(consolidated?.bytes)).metadata['.zattrs'].history).toBe('one\ntwo');
  });
});

test('entries that NetCDF never wrote stay gaps in Zarr', async () => {
  const like = await read(
    classic({ n: 3 }, { v: ['n', Int16Array.of(1, -32767, 3)], w: ['n', Int16Array.of(4, 5, -32767)] }),
    { variable: 'v' },
  );
  const files = await write(like, { like, format: 'zarr' });
  expect([...(await read(files, { variable: 'v' })).data]).toEqual([1, NaN, 3]);
  expect([...(await read(files, { variable: 'w' })).data]).toEqual([4, 5, NaN]);
});

test('a variable of NetCDF-4 is as long as its unlimited dimension, and may have the name of another', async () => {
  const file = await hdf5((root) => {
    root.create_attribute('_NCProperties', 'version=2');
    root.create_dataset({ name: 'time', data: Float64Array.of(0, 1, 2) }).make_scale('time');
    const short = { name: '_nc4_non_coord_depth', data: Float32Array.of(5, 6), chunks: [1], maxshape: [null] };
    root.create_dataset(short).attach_scale(0, '/time');
  }, 'a.nc');
  const like = await read(file, { variable: 'depth' });
  expect([...like.data]).toEqual([5, 6, NaN]);
  expect([...(await read(await write(filled(like), { like }), { variable: 'depth' })).data]).toEqual([5, 6, 11]);
});

test('an array that has two names is one, and is filled under both', async () => {
  const file = await hdf5((root) => {
    root.create_dataset({ name: 'a', data: Float32Array.of(1, NaN) });
    root.create_hard_link('/a', 'b');
  });
  const like = await read(file);
  expect([...(await read(await write(filled(like), { like, format: 'zarr' }), { variable: 'b' })).data]).toEqual([
    1, 11,
  ]);
});

test("GDAL's coordinate system comes out of Zarr", async () => {
  const coordinate = (name, ...values) => ({
    [`${name}/.zarray`]: array2({ shape: [values.length], chunks: [values.length] }),
    [`${name}/.zattrs`]: { _ARRAY_DIMENSIONS: [name] },
    [`${name}/0`]: Int16Array.from(values),
  });
  const attributes = { _ARRAY_DIMENSIONS: ['Y', 'X'], _CRS: { url: 'http://www.opengis.net/def/crs/EPSG/0/32633' } };
  const arrays = {
    ...coordinate('X', 15, 45, 75),
    ...coordinate('Y', 45, 15),
    'v/.zarray': array2({}),
    'v/.zattrs': attributes,
  };
  const like = await read(store({ '.zgroup': { zarr_format: 2 }, ...arrays }));
  expect((await read(await write(like, { like, format: 'tiff' }))).metadata).toMatchObject({
    raster: { crs: { epsg: 32633 } },
  });
});

test('flags are classes', async () => {
  const file = classic({ n: 2 }, { v: ['n', Int8Array.of(1, 4), { flag_values: Int8Array.of(1, 4) }] });
  expect((await read(file)).hints?.kind).toBe('class');
});

test.each([
  [{ shape: [1e7, 1e7], chunk: [1e4, 1e4] }, /10000000 x 10000000 entries, more than the limit of 2\^40/],
  [{ shape: [1e4, 1e4], chunk: [1, 1] }, /10000 x 10000 chunks, more than the limit of 2\^23/],
])('a store that declares %j is refused at once', async (fields, message) => {
  const files = store({ 'zarr.json': array3(fields) });
  await expectRefusal(read(files), 'TOO_LARGE', message);
  const copy = async () => writeZarr(await openArray(opened(files)), { set: () => undefined });
  await expectRefusal(copy(), 'TOO_LARGE', message);
});

test('marks in the layout of a variable have neither its packing nor its unit', async () => {
  const like = { ...(await read(sea())), dtype: 'bool', nodata: undefined } as const;
  const files = await write({ data: new Uint8Array(12), shape: like.shape }, { like, dtype: 'uint8', format: 'zarr' });
  const { arrays } = await openGrid(opened(files), 'zarr', 2 ** 20);
  expect([...(arrays.find(({ name }) => name === 'sst')?.attributes.keys() ?? ['absent'])]).toEqual([]);
});
