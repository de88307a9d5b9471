import { describe, expect, test } from 'vitest';
import { listVariables, outputNames, read, readMask, write } from '../../ts/io/index.js';
import { envi, ENVI_HEADER, mat, mat73, nifti, npy, npz } from './fixtures.js';
import { ascii, counting, expectRefusal, roundTrip } from './support.js';

const cube = counting([2, 3, 4]);
/** `cube` in column-major order. */
const columns = Uint8Array.from(cube.data, (i) => (i % 2) * 12 + (Math.floor(i / 2) % 3) * 4 + Math.floor(i / 6));
const mask = { data: Uint8Array.of(1, 0, 1, 1, 1, 0), shape: [2, 3] };

describe('.npy', () => {
  test('is written and read without a copy', async () => {
    const tensor = counting([1, 2, 3], Float32Array);
    const [file] = await write(tensor, { name: 'a.npy' });
    expect(file.chunks[1].buffer).toBe(tensor.data.buffer);
    expect((await read(file)).data.buffer).toBe(file.bytes.buffer);
  });

  test('is read from unaligned bytes and from an ArrayBuffer', async () => {
    const tensor = counting([2, 3], Float64Array);
    const [{ bytes }] = await write(tensor, { name: 'a.npy' });
    expect(await read({ name: 'a.npy', bytes: Buffer.from([0, ...bytes]).subarray(1) })).toMatchObject(tensor);
    expect(await read({ name: '-', bytes: bytes.buffer })).toMatchObject(tensor);
  });

  test('is read in Fortran order, as Python 2 spelled it', async () => {
    expect(await read(npy("'descr': '|u1', 'fortran_order': True, 'shape': (2L, 3L, 4L)", columns))).toMatchObject(
      cube,
    );
  });

  test.each([
    ["'<c8'", '(2,)', 'UNSUPPORTED_FORMAT', /^a\.npy: The data is complex/],
    ["'|O'", '(2,)', 'UNSUPPORTED_FORMAT', /object entries/],
    ["[('a', '<f4')]", '(2,)', 'UNSUPPORTED_FORMAT', /structured entries/],
    ["'<f4'", '(2, 0)', 'MALFORMED_FILE', /empty/],
    ["'<f4'", '(2, 3)', 'MALFORMED_FILE', /truncated: the array needs 24 bytes, and there are 0/],
    ["'<f4'", '(9999, 9999, 9999)', 'TOO_LARGE', /more than the limit/],
  ])('of %s %s is refused', (descr, shape, code, message) =>
    expectRefusal(read(npy(`'descr': ${descr}, 'fortran_order': False, 'shape': ${shape}`)), code, message),
  );
});

const matVariables = [
  { name: 'mask', type: 'bool', kind: 'logical', shape: [2, 3], entries: Uint8Array.of(1, 1, 0, 1, 1, 0) },
  { name: 'x', type: 'uint8', kind: 'uint8', shape: [2, 3, 4], entries: columns },
];

describe.each([
  ['.npz', () => npz({ mask, x: cube })],
  ['a compressed .npz', () => npz({ mask, x: cube }, true)],
  ['a big-endian .mat', () => mat(matVariables, { littleEndian: false })],
  ['a compressed .mat', () => mat(matVariables, { compressed: true })],
  ['a .mat of version 7.3', () => mat73(matVariables)],
])('%s with a mask', async (_, make) => {
  const file = await make();
  const variables = [
    { name: 'mask', shape: [2, 3], type: 'bool' },
    { name: 'x', shape: [2, 3, 4], type: 'uint8' },
  ];

  test('gives each to the one who asks', async () => {
    expect(await listVariables(file)).toEqual(variables);
    expect(await read(file)).toMatchObject({ ...cube, variable: 'x', variables });
    expect(await readMask(file, { like: cube })).toEqual(mask);
    await expectRefusal(read(file, { variable: 'y' }), 'INVALID_OPTION', /no variable "y".*mask \(2 x 3 bool\), x/);
  });

  test('keeps the mask when the data has been detached and changed', async () => {
    const like = await read({ name: file.name, bytes: file.bytes.slice() });
    const changed = { data: like.data.toReversed(), shape: like.shape };
    structuredClone(like.data.buffer, { transfer: [like.data.buffer] });
    const copy = await roundTrip(changed, { like });
    expect(copy).toMatchObject({ ...changed, variables, written: [] });
    expect(await readMask(copy.files, { variable: 'mask' })).toEqual(mask);
  });

  test('says when the mask is lost, and does not write over it', async () => {
    const like = await read(file);
    expect((await roundTrip(like, { name: 'b.npy', like })).written).toEqual([
      'The other variables are left out: mask.',
    ]);
    await expectRefusal(outputNames(like.shape, { like, variable: 'mask' }), 'INVALID_OPTION', /already has/);
  });
});

describe('.npz and .mat', () => {
  test('do not guess between two cubes', async () => {
    const file = await npz({ a: cube, b: counting([2, 2, 2]), axis: counting([4]) });
    await expectRefusal(read(file), 'AMBIGUOUS_FILE', /: a \(2 x 3 x 4 uint8\), b \(2 x 2 x 2 uint8\)\. Pick/);
    expect((await read(file, { variable: 'b' })).shape).toEqual([2, 2, 2]);
  });

  test.each(['a.npz', 'a.mat', 'a.nii.gz'])('%s with a wrong checksum is refused', async (name) => {
    const [{ bytes }] = await write(cube, { name });
    // In the ZIP directory's entry, at the end of the zlib stream, and in the gzip trailer.
    bytes[bytes.length - { 'a.npz': 60, 'a.mat': 1, 'a.nii.gz': 5 }[name]] ^= 1;
    await expectRefusal(read({ name, bytes }), 'MALFORMED_FILE', /checksum/);
  });

  test('doubles that MATLAB stored as bytes are doubles', async () => {
    const dataset = await read(mat([{ ...matVariables[1], type: 'float64' }]));
    expect(dataset).toMatchObject({ data: Float64Array.from(cube.data), dtype: 'float64' });
  });

  test('the place of MATLAB’s own data on objects is kept in the header', async () => {
    const like = await read(mat([matVariables[1], { ...matVariables[0], name: '' }]));
    const [{ bytes }] = await write(like, { like });
    const offset = Number(new DataView(bytes.buffer).getBigUint64(116, true));
    expect(bytes.subarray(offset)).toEqual(mat([{ ...matVariables[0], name: '' }]).bytes.subarray(128));
  });

  test('an object in a file of version 7.3 is left out with a note', async () => {
    const like = await read(await mat73([matVariables[1], { ...matVariables[0], name: 'title', kind: 'string' }]));
    expect(await roundTrip(like, { like })).toMatchObject({
      ...cube,
      written: [expect.stringMatching(/title is left out/)],
    });
  });

  test('a damaged file of version 7.3 is refused, and the next one is read', async () => {
    const file = await mat73([matVariables[1]]);
    await expectRefusal(read({ ...file, bytes: file.bytes.slice(0, -100) }), 'MALFORMED_FILE', /truncated/);
    const chunk = Buffer.from(file.bytes).lastIndexOf(Uint8Array.of(0x78, 0x5e));
    await expectRefusal(read({ ...file, bytes: file.bytes.with(chunk + 9, 0xff) }), 'MALFORMED_FILE', /HDF5/);
    expect(await read(file)).toMatchObject(cube);
  });

  test('what cannot be read or written is named', async () => {
    await expectRefusal(read(mat([{ ...matVariables[1], flags: 0x800 }])), 'UNSUPPORTED_FORMAT', /complex/);
    await expectRefusal(
      read(mat([{ ...matVariables[1], type: 'cell' }])),
      'UNSUPPORTED_FORMAT',
      /x \(2 x 3 x 4 cell\)/,
    );
    await expectRefusal(read({ name: 'a.mat', bytes: ascii('# Created by Octave') }), 'UNSUPPORTED_FORMAT', /-v7/);
    await expectRefusal(outputNames([2, 2], { name: 'a.mat', variable: '2x' }), 'INVALID_OPTION', /MATLAB variable/);
    await expectRefusal(outputNames([1024, 1024, 256], { name: 'a.mat', dtype: 'float64' }), 'TOO_LARGE', /version 7/);
  });
});

describe('NIfTI with a slope and intercept', () => {
  const scale = (view) => [0.1, -7.3].forEach((value, i) => view.setFloat32(112 + 4 * i, value, true));
  const scaled = (stored) => stored * Math.fround(0.1) + Math.fround(-7.3);

  test.each([Int16Array, Float32Array, Float64Array])('gives its own bytes back (%o)', async (Type) => {
    const file = await nifti({ data: Type.from(cube.data, (i) => i * 1000.123), shape: cube.shape }, scale);
    const like = await read(file);
    expect(like.data[1]).toBe(scaled(Type.of(1000.123)[0]));
    expect((await write(like, { like }))[0].bytes).toEqual(file.bytes);
  });

  test('is written as its values in another format or type', async () => {
    const like = await read(await nifti(cube, scale));
    const values = Float64Array.from(cube.data, scaled);
    expect((await roundTrip(like, { name: 'a.npy', like })).data).toEqual(values);
    expect((await roundTrip(like, { like, dtype: 'float32' })).data).toEqual(Float32Array.from(values));
    const withGap = { data: values.with(0, NaN), shape: like.shape };
    expect((await roundTrip(withGap, { like, missing: 0 })).data).toEqual(values.with(0, 0));
  });
});

describe('ENVI', () => {
  const header = `${ENVI_HEADER}; caf\xe9 = {\ndescription = {bands = 9,\n more}\nwavelength = { 400, 500,\n 600, 700 }`;

  test.each([
    ['Windows-1252', ascii(header)],
    ['a byte-order mark', Buffer.from(`\ufeff${header}`), Buffer.from(header)],
    ['UTF-16', Buffer.from(`\ufeff${header}`, 'utf16le'), Buffer.from(header)],
    ['an unknown encoding', ascii(header.replace('more', '\xb8\xdf\xb9\xe2\xc6\xd7'))],
    ['CRLF and capitals', ascii(header.replace('\xe9', 'e').toUpperCase().replaceAll('\n', ' \r\n'))],
  ])('reads a header with %s, and keeps it', async (_, bytes, kept = bytes) => {
    const like = await read(envi(bytes).toReversed());
    expect(like).toMatchObject({ ...cube, axes: [{}, {}, { labels: ['400', '500', '600', '700'] }] });
    const copy = await roundTrip(like, { name: 'out.hdr', like });
    expect(copy).toMatchObject(cube);
    expect(copy.files[0].bytes.subarray(0, kept.length)).toEqual(new Uint8Array(kept));
  });

  test('an estimate never takes the value for gaps', async () => {
    const like = await read(envi(`${ENVI_HEADER}data ignore value = 0\n`));
    expect(like).toMatchObject({ data: Float32Array.from(cube.data).with(0, NaN), nodata: 0, dtype: 'uint8' });
    for (const estimate of [0, 0.2, -5]) {
      expect((await roundTrip({ data: like.data.with(0, estimate), shape: like.shape }, { like })).data).toEqual(
        cube.data.with(0, 1),
      );
    }
  });

  test('the least float32 marks gaps however few digits it is given with', async () => {
    const data = new Uint8Array(Float32Array.from(cube.data).with(5, -3.4028234663852886e38).buffer);
    const dataset = await read(
      envi(`${ENVI_HEADER.replace('type = 1', 'type = 4')}data ignore value = -3.40282e+038`, data),
    );
    expect(dataset.data[5]).toBeNaN();
  });

  test('data that is longer than the header says gets a note', async () => {
    expect((await read(envi(ENVI_HEADER, new Uint8Array(48)))).notes).toEqual([expect.stringMatching(/24 bytes more/)]);
  });

  test.each([
    [`${ENVI_HEADER}bands = 2`, 'AMBIGUOUS_FILE', /"bands" twice, as 4 and as 2/],
    [ENVI_HEADER.replace('interleave', 'x'), 'AMBIGUOUS_FILE', /interleave/],
    [ENVI_HEADER.replace('type = 1', 'type = 6'), 'UNSUPPORTED_FORMAT', /complex/],
    [ENVI_HEADER.replace('3', '3.000'), 'MALFORMED_FILE', /"samples" is "3.000"/],
    [`${ENVI_HEADER}wavelength = {1, 2`, 'MALFORMED_FILE', /never closed/],
    [`${ENVI_HEADER}\x1b[1mbyte order = 1`, 'MALFORMED_FILE', /control characters/],
  ])('a doubtful header is refused (%#)', (text, code, message) => expectRefusal(read(envi(text)), code, message));

  test('half a pair asks for the other half', async () => {
    await expectRefusal(read(envi()[0]), 'MALFORMED_FILE', /needs its data file/);
    await expectRefusal(read(envi()[1]), 'MALFORMED_FILE', /needs its ENVI header, cube\.hdr/);
  });

  test('either name gives both files', async () => {
    const names = (name) => outputNames([2, 3, 4], { name });
    expect(await names('x/b.hdr')).toEqual(['x/b.hdr', 'x/b.img']);
    expect(await names('b.RAW')).toEqual(['b.hdr', 'b.RAW']);
    expect(await names('b.dat.hdr')).toEqual(['b.dat.hdr', 'b.dat']);
  });
});
