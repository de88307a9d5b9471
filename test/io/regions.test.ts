import { openArray, read, readY4m, updateArray, write, writeY4m, writeZarr } from 'dtnn/io';
import { describe, expect, test } from 'vitest';
import { cut, whole } from '../../ts/base/regions.js';
import { tensorOf } from '../support/tensors.js';
import { classic } from './grids/fixtures.js';

const shape = [4, 5, 6];
const counting = { data: Int16Array.from(tensorOf(shape, ([i, j, k]) => 100 * i + 10 * j + k).data), shape };
const region = { start: [1, 2, 1], shape: [2, 2, 3] };

const classicFile = ({ data }, attributes) =>
  classic({ time: 4, y: 5, x: 6 }, { time: ['time', Int8Array.of(0, 1, 2, 3)], data: ['time y x', data, attributes] });

/** A file in memory that can grow. */
function openFile({ name, bytes }) {
  const file = { name, size: bytes.length, bytes: bytes.slice() };
  file.read = (position, length) => file.bytes.subarray(position, position + length);
  file.write = (position, piece) => {
    if (position + piece.length > file.bytes.length)
      file.bytes = Uint8Array.from({ ...file.bytes, length: position + piece.length });
    file.bytes.set(piece, position);
  };
  return file;
}
const readOnly = (file) => ({ ...openFile(file), write: undefined });

async function columnMajorBigEndian() {
  const [{ bytes }] = await write(counting, { name: 'a.npy' });
  const header = Buffer.from(bytes.subarray(0, 128)).toString('latin1').replace('<i2', '>i2').replace('False', 'True ');
  const turned = Int16Array.from(tensorOf([6, 5, 4], ([k, j, i]) => 100 * i + 10 * j + k).data);
  return [
    {
      name: 'a.npy',
      bytes: new Uint8Array(Buffer.concat([Buffer.from(header, 'latin1'), Buffer.from(turned.buffer).swap16()])),
    },
  ];
}

const FILES = {
  npy: () => write(counting, { name: 'a.npy' }),
  'column-major npy': columnMajorBigEndian,
  'NetCDF-4': () => write(counting, { name: 'a.nc', missing: -9 }),
  HDF5: () => write(counting, { name: 'a.h5' }),
  'classic NetCDF': () => [classicFile(counting)],
};

describe.each(Object.entries(FILES))('a %s file', (_, make) => {
  test('is read by region, and a copy of it is changed there alone', async () => {
    const [file] = await make();
    const array = await openArray(readOnly(file));
    const entries = await array.read(region);
    expect([...entries]).toEqual([...cut({ ...whole(shape), data: counting.data }, region)]);

    const copy = openFile(file);
    const sink = await updateArray(array, copy);
    await sink.write({ ...region, data: Float32Array.from(entries, (value) => value + 1000.2) });
    await sink.finish();
    array.close();
    const isInside = (index) =>
      index.every((at, axis) => at >= region.start[axis] && at < region.start[axis] + region.shape[axis]);
    const expected = tensorOf(shape, ([i, j, k]) => 100 * i + 10 * j + k + 1000 * isInside([i, j, k]));
    expect([...(await read(copy)).data]).toEqual([...expected.data]);
  });

  test('becomes a Zarr store, which has no metadata until it is finished', async () => {
    const array = await openArray((await make()).map(readOnly));
    const files = [];
    const sink = await writeZarr(array, { set: (key, bytes) => void files.push({ name: `b.zarr/${key}`, bytes }) });
    await expect(sink.write({ ...region, data: new Int16Array(12) })).rejects.toThrow(/whole chunks/);
    await sink.write({ ...whole(shape), data: await array.read(whole(shape)) });
    expect(files.map(({ name }) => name)).toEqual(sink.keysOf(whole(shape)).map((key) => `b.zarr/${key}`));
    await sink.finish();
    array.close();
    expect(files.at(-1).name).toBe('b.zarr/.zgroup');
    expect([...(await read(files)).data]).toEqual([...counting.data]);
  });

  test("gives back the caller's own error for a full disk", async () => {
    const [file] = await make();
    const array = await openArray(readOnly(file));
    const full = new Error('full');
    const fail = () => {
      throw full;
    };
    const step = async () => {
      const sink = await updateArray(array, { ...openFile(file), write: fail });
      await sink.write({ ...region, data: new Int16Array(12) });
      await sink.finish();
    };
    await expect(step()).rejects.toBe(full);
    array.close();
  });
});

test('a packed variable is read in real units, and stored in its own, with its marker in the gaps that stay', async () => {
  const attributes = { scale_factor: Float64Array.of(0.5), _FillValue: Int16Array.of(121) };
  const file = classicFile(counting, attributes);
  const array = await openArray(readOnly(file), { missing: 61 });
  const corner = { start: [1, 2, 1], shape: [1, 1, 3] };
  expect([...(await array.read(corner))]).toEqual([NaN, NaN, 61.5]);
  const copy = openFile(file);
  const sink = await updateArray(array, copy);
  await sink.write({ ...corner, data: Float64Array.of(NaN, 7.4, 61.5) });
  await sink.finish();
  expect([...(await read(copy)).data.subarray(43, 46)]).toEqual([NaN, 7.5, 61.5]);
});

test('a truncated .npy file, and a format that is read whole, are refused when they are opened', async () => {
  const [{ name, bytes }] = await FILES.npy();
  await expect(openArray(readOnly({ name, bytes: bytes.subarray(0, 200) }))).rejects.toThrow(
    /a.npy: The file is truncated/,
  );
  const [tiff] = await write(counting, { name: 'a.tif' });
  await expect(openArray(readOnly(tiff))).rejects.toMatchObject({ code: 'UNSUPPORTED_FORMAT' });
});

describe('a Y4M stream', () => {
  const frame = (value) => Buffer.concat([Buffer.from('FRAME Xa\n'), Buffer.alloc(2 * (15 + 2 * 6), value)]);
  const bytes = Buffer.concat([Buffer.from('YUV4MPEG2 W5 H3 F25:1 C420p10\n'), frame(1), frame(2)]);
  const pieces = (all, size) =>
    Array.from({ length: Math.ceil(all.length / size) }, (_, n) => all.subarray(n * size, (n + 1) * size));
  const copy = async (chunks) => {
    const output = [];
    for await (const chunk of writeY4m(readY4m(chunks, { name: 'v' }))) output.push(chunk);
    return Buffer.concat(output);
  };

  test.each([1, 7, 1000])('comes back byte for byte from chunks of %i', async (size) => {
    expect(await copy(pieces(bytes, size))).toEqual(bytes);
    const { value } = await readY4m(pieces(bytes, size)).next();
    expect(value).toMatchObject({
      shape: [3, 5, 3],
      subsampling: [2, 2],
      bits: 10,
      data: new Uint16Array(27).fill(257),
    });
  });

  test('is refused wherever it is cut inside a frame', async () => {
    for (let length = bytes.length - frame(0).length + 1; length < bytes.length; length++)
      await expect(copy([bytes.subarray(0, length)])).rejects.toThrow(/^v: The file is truncated.*frame 2/);
  });
});
