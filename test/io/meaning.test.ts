import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { read, readMask, write } from '../../ts/io/index.js';
import { ENVI_HEADER, envi, jpeg, packedTiff, PATTERN, png, text, tiff, y4m } from './fixtures.js';
import { counting, expectRefusal, join, roundTrip } from './support.js';

const row = (values, tags = {}) => ({ width: values.length, height: 1, blocks: [Uint8Array.from(values)], ...tags });
const floats = (Type, values, nodata) =>
  tiff([
    {
      width: values.length,
      height: 1,
      bitsPerSample: 8 * Type.BYTES_PER_ELEMENT,
      sampleFormat: 3,
      nodata,
      blocks: [new Uint8Array(Type.from(values).buffer)],
    },
  ]);
const valuesOf = async (files) => [...(await read(files)).data];
const maskOf = async (files) => [...(await readMask(files)).data];

async function asPng(file, dtype?) {
  const like = await read(file);
  return [...(await roundTrip(like, { name: 'a.png', like, dtype })).data];
}

describe('what a sample means', () => {
  const bilevel = { width: 3, height: 1, bitsPerSample: 1, photometric: 0, blocks: [Uint8Array.of(0b0100_0000)] };
  // White, then dark red.
  const colourMap = [65535, 0x4000, 65535, 0, 65535, 0];

  test('min-is-white is read as stored, and is shown the other way round', async () => {
    const grey = tiff([row([0, 55, 255], { photometric: 0 })]);
    expect(await read(grey)).toMatchObject({
      data: Uint8Array.of(0, 55, 255),
      notes: [expect.stringMatching(/0 for white/)],
    });
    expect(await asPng(grey)).toEqual([255, 200, 0]);
    expect(await asPng(tiff([bilevel]))).toEqual([255, 0, 255]);
    for (const page of [bilevel, row([0, 1, 0], { photometric: 0 }), row([0, 255, 9], { photometric: 0 })])
      expect(await maskOf(tiff([page]))).toEqual([1, 0, 1]);
  });

  test('a boolean array from tifffile is no picture, although it is tagged min-is-white', async () => {
    expect(await maskOf(tiff([{ ...bilevel, description: '{"shape": [1, 3]}' }]))).toEqual([0, 1, 0]);
  });

  test('a palette gives a mask and another image their colours', async () => {
    const file = tiff([{ ...bilevel, photometric: 3, colourMap }]);
    expect(await valuesOf(file)).toEqual([0, 1, 0]);
    expect(await maskOf(file)).toEqual([1, 0, 1]);
    expect(await asPng(file)).toEqual([255, 255, 255, 64, 0, 0, 255, 255, 255]);
  });

  test('white stays white from 10 and 12 bits', async () => {
    const video = y4m('W3 H1 Cmono10', Uint16Array.of(0, 341, 1023));
    expect(await asPng(video)).toEqual([0, 21845, 65535]);
    expect(await asPng(video, 'uint8')).toEqual([0, 85, 255]);
    expect(await asPng(y4m('W2 H1 Cmono XCOLORRANGE=LIMITED', Uint8Array.of(16, 235)))).toEqual([0, 255]);
    const twelve = tiff([{ width: 2, height: 1, bitsPerSample: 12, blocks: [Uint8Array.of(0x55, 0x5f, 0xff)] }]);
    expect(await valuesOf(twelve)).toEqual([0x555, 0xfff]);
    expect(await asPng(twelve)).toEqual([0x5555, 0xffff]);
  });

  test('an image of 16 bits is not clamped to white in JPEG', async () => {
    const like = await roundTrip({ data: new Uint16Array(64).fill(100 * 257), shape: [8, 8] }, { name: 'a.png' });
    expect((await roundTrip(like, { name: 'a.jpg', like })).data).toEqual(new Uint8Array(64).fill(100));
  });

  test('pages that differ in which value is white get a note, and are written so again', async () => {
    const like = await read(tiff([row([1], { photometric: 1 }), row([1], { photometric: 0 })]));
    expect((await roundTrip(like, { like })).notes).toEqual([expect.stringMatching(/which is white/)]);
  });

  // Pure red is coded as 76, 85 and 255, which are the colour itself where the file says that it holds RGB.
  const red = { data: new Uint8Array(192).map((_, i) => (i % 3 ? 0 : 255)), shape: [8, 8, 3] };
  const adobe = (transform) => ({ marker: 0xee, content: join('Adobe\0d\0\0\0\0', Uint8Array.of(transform)) });
  const named = ({ marker, content }) => {
    const places = { 0xc0: [6, 9, 12], 0xda: [1, 3, 5] }[marker] ?? [];
    return { marker, content: content.map((byte, i) => (places.includes(i) ? 'RGB'.charCodeAt(byte - 1) : byte)) };
  };

  test.each([
    ["Adobe's segment says RGB", ([, ...others]) => [adobe(0), ...others], [76, 85, 255]],
    ['its components are named R, G and B', ([, ...others]) => others.map(named), [76, 85, 255]],
    ["Adobe's segment says YCbCr", ([, ...others]) => [adobe(1), ...others], [255, 0, 0]],
    ['it has no Huffman tables', (segments) => segments.filter(({ marker }) => marker !== 0xc4), [255, 0, 0]],
  ])('a JPEG has its colours where %s', async (_, edit, colour) => {
    const values = await valuesOf(await jpeg(red, edit));
    colour.forEach((value, i) => expect(Math.abs(values[i] - value)).toBeLessThanOrEqual(2));
  });
});

describe('a stack with one directory', () => {
  const page = { width: 2, height: 1, blocks: [counting([6]).data], stripByteCounts: 2 };
  const planes = { data: Uint8Array.of(0, 2, 4, 1, 3, 5), shape: [1, 2, 3] };

  test.each([
    ['MetaMorph', { metaMorphPlanes: [0, 0, 0] }],
    ['IPLab', { ipLabPlanes: 3 }],
    ['NIH Image', { nihHeader: `${'\0'.repeat(261)}\x03` }],
    ['SGI', { depth: 3, stripOffsets: [8, 10, 12], stripByteCounts: [2, 2, 2] }],
  ])('is read whole from the tag of %s, and is written with a page for each plane', async (_, tags) => {
    const like = await read(tiff([{ ...page, ...tags }]));
    expect(like).toMatchObject(planes);
    expect(await roundTrip(like, { like })).toMatchObject({ ...planes, notes: [] });
  });

  test('is refused where its planes cannot be found', async () => {
    await expectRefusal(
      read(tiff([{ ...page, ipLabPlanes: 3, compression: 32773 }])),
      'UNSUPPORTED_FORMAT',
      /3 planes/,
    );
    await expectRefusal(read(tiff([{ ...page, ipLabPlanes: 900 }])), 'MALFORMED_FILE', /900 pages/);
    await expectRefusal(read(tiff([{ ...page, depth: 3, tileDepth: 3 }])), 'UNSUPPORTED_FORMAT', /volume/);
  });
});

describe('the ways to mark a gap', () => {
  const FLOAT32_MAX = 3.4028234663852886e38;

  test.each([
    ['-3.40282346638529e+38', Float64Array, -FLOAT32_MAX],
    ['-3.40282e+038', Float32Array, -FLOAT32_MAX],
    ['-3,4028235E+38', Float32Array, -FLOAT32_MAX],
    ['-3.4e38', Float32Array, -FLOAT32_MAX],
    ['-3.4e38', Float32Array, -3.4e38],
    ['9.96921e+36', Float64Array, 9.969209968386869e36],
    ['-1.797693134862316e+308', Float64Array, -Number.MAX_VALUE],
    ['-2.14748e+09', Float64Array, -(2 ** 31)],
    ['-9999.9', Float64Array, Math.fround(-9999.9)],
    ['-9999,5', Float32Array, -9999.5],
    ['-9,999', Float32Array, -9999],
    ['-9,999', Float32Array, -9.999],
    ['-9.999D+03', Float32Array, -9999],
    ['-1.#INF', Float32Array, -Infinity],
    ...['1.#QNAN', '-1.#IND00', '-nan(ind)', 'NA'].map((spelling) => [spelling, Float32Array, NaN]),
  ])('"no data" may be spelled %s', async (spelling, Type, marker) => {
    const like = await read(floats(Type, [1, marker, 2], spelling));
    expect([...like.data]).toEqual([1, NaN, 2]);
    expect([...(await roundTrip(like, { like })).data]).toEqual([1, NaN, 2]);
  });

  test('a measurement near "no data" is kept', async () => {
    expect(await valuesOf(floats(Float32Array, [1, 65534.75], '65535'))).toEqual([1, 65534.75]);
    expect(await valuesOf(floats(Float32Array, [1, 999_999], '1e+06'))).toEqual([1, 999_999]);
    await expectRefusal(read(floats(Float32Array, [1], 'sea')), 'MALFORMED_FILE', /"sea", not a number/);
  });

  test('each page may have its own value', async () => {
    const pages = [row([1, 2], { nodata: '1' }), row([1, 2], { nodata: '2' }), row([1, 2])];
    expect(await valuesOf(tiff(pages))).toEqual([NaN, 1, NaN, 2, NaN, 2]);
  });

  test('ENVI may have a value for each band', async () => {
    const values = await valuesOf(envi(`${ENVI_HEADER}data ignore value = {0, 5, 2, 0}\n`));
    expect([...values.keys()].filter((i) => Number.isNaN(values[i]))).toEqual([0, 2, 5]);
  });

  const rgba = { width: 3, samplesPerPixel: 4, photometric: 2, extraSamples: 2 };
  const translucent = row([1, 2, 3, 255, 9, 9, 9, 0, 4, 5, 6, 77], rgba);

  test.each([{}, { nodata: '255' }])('a transparent pixel is a gap, and is opaque once filled (%j)', async (tags) => {
    const like = await read(tiff([{ ...translucent, ...tags }]));
    expect([...like.data]).toEqual([1, 2, 3, 255, NaN, NaN, NaN, NaN, 4, 5, 6, 77]);
    const filled = { data: like.data.map((value) => value || 100), shape: like.shape };
    expect([...(await roundTrip(filled, { like })).data]).toEqual([1, 2, 3, 255, 100, 100, 100, 255, 4, 5, 6, 77]);
    const copy = await roundTrip(like, { like });
    expect([copy.data, copy.dtype, copy.nodata]).toEqual([like.data, 'uint8', undefined]);
  });

  test('the fourth band of an array from tifffile is data, unless it looks like alpha', async () => {
    const description = '{"shape": [1, 3, 4]}';
    const bands = [1, 2, 3, 40, 9, 9, 9, 0, 4, 5, 6, 77];
    expect(await valuesOf(tiff([row(bands, { ...rgba, description })]))).toEqual(bands);
    expect((await valuesOf(tiff([{ ...translucent, description }])))[4]).toBeNaN();
  });

  test('alpha is no colour of a PNG or of a mask', async () => {
    expect(await asPng(tiff([translucent]))).toEqual([1, 2, 3, NaN, NaN, NaN, 4, 5, 6]);
    expect(await maskOf(tiff([translucent]))).toEqual([1, 0, 1]);
  });

  test('each page has its own mask, for all of its bands or for each', async () => {
    const page = row([1, 2, 3, 4], { width: 2, samplesPerPixel: 2 });
    const masks = [
      row([0, 255], { subfileType: 4 }),
      row([1, 1, 1, 0], { width: 2, samplesPerPixel: 2, subfileType: 4 }),
    ];
    expect(await valuesOf(tiff([page, masks[0], page, page, masks[1]]))).toEqual([
      NaN,
      NaN,
      1,
      2,
      1,
      2,
      3,
      4,
      3,
      4,
      3,
      NaN,
    ]);
  });

  test('a file that has no value to spare keeps its type, and its gaps in a mask page', async () => {
    const like = await read(tiff([row([0, 7, 255]), row([1, 0, 1], { subfileType: 4 })]));
    expect(await roundTrip(like, { like })).toMatchObject({ data: Float32Array.of(0, NaN, 255), dtype: 'uint8' });
  });

  const auxiliary = (name, nodata) =>
    text(
      `${name}.aux.xml`,
      `<PAMDataset><PAMRasterBand band="1"><NoDataValue>${nodata}</NoDataValue></PAMRasterBand></PAMDataset>`,
    );

  test('each frame has its own sidecars and its own value', async () => {
    const frames = ['1.png', '2.png', '3.png'].map((name) => ({
      ...png({ width: 2, height: 1, rows: [0, 5, 6] }),
      name,
    }));
    const mask = { ...tiff([row([255, 0])]), name: '3.png.msk' };
    expect(await read([mask, auxiliary('1.png', 5), ...frames, auxiliary('2.png', '6,0')])).toMatchObject({
      data: Float32Array.of(NaN, 5, 5, 6, NaN, NaN),
      notes: [],
    });
  });

  test('a sidecar that cannot be used is named', async () => {
    const file = tiff([row([5, 6])]);
    await expectRefusal(
      read([file, text('a.tif.aux.xml', '<PAMDataset><PAMR')]),
      'MALFORMED_FILE',
      /a.tif.aux.xml: This is not/,
    );
    const { notes } = await read([file, { ...tiff([row([0, 0, 0])]), name: 'a.tif.msk' }, text('a.tfw', '1 2 3')]);
    expect(notes).toEqual([expect.stringMatching(/a.tfw/), expect.stringMatching(/a.tif.msk/)]);
  });
});

describe('ordinary variants', () => {
  test.each([
    ['zstandard', PATTERN],
    ['lerc', PATTERN],
    ['maskedLerc', Float32Array.from(PATTERN, (value, i) => (i % 5 ? value : NaN))],
    ['group3', PATTERN.map((value) => Number(value > 40))],
    ['group4', PATTERN.map((value) => Number(value > 40))],
  ])('TIFF with %s is unpacked, unless it is shorter than its page', async (codec, data) => {
    expect((await read(packedTiff(codec))).data).toEqual(data);
    await expectRefusal(read(packedTiff(codec, { height: 13 })), 'MALFORMED_FILE', /truncated|size/);
  });

  test.each([1, 2, 4, 8])('an interlaced PNG of %i bits has its pixels in place, at any size', async (depth) => {
    // The pass of each pixel in a block of 8 x 8, from the standard.
    const passes = ['16462646', '77777777', '56565656', '77777777', '36463646', '77777777', '56565656', '77777777'];
    for (const [height, width] of [
      [1, 1],
      [2, 3],
      [5, 1],
      [11, 19],
    ]) {
      const pixel = (y, x) => (7 * y + x * x) % 2 ** depth;
      const rows = [...'1234567'].flatMap((pass) => {
        let above = [];
        return [...Array(height).keys()].flatMap((y) => {
          const columns = [...Array(width).keys()].filter((x) => passes[y % 8][x % 8] === pass);
          const bits = columns.map((x) => pixel(y, x).toString(2).padStart(depth, '0')).join('');
          if (!bits) return [];
          const bytes = bits.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, '0'), 2));
          const averaged = bytes.map((byte, i) => byte - (((bytes[i - 1] ?? 0) + (above[i] ?? 0)) >> 1));
          above = bytes;
          return [3, ...averaged];
        });
      });
      const expected = Array.from(
        { length: height * width },
        (_, i) => (pixel(Math.floor(i / width), i % width) * 255) / (2 ** depth - 1),
      );
      expect(await valuesOf(png({ width, height, depth, interlace: 1, rows }))).toEqual(expected);
    }
  });

  test('a NIfTI pair may be gzipped, in either half', async () => {
    const volume = counting([2, 3, 4]);
    const packed = await write(volume, { name: 'a.img.gz' });
    const plain = await write(volume, { name: 'a.hdr', format: 'nifti' });
    expect(packed.map(({ name, bytes }) => [name, bytes[0]])).toEqual([
      ['a.hdr.gz', 0x1f],
      ['a.img.gz', 0x1f],
    ]);
    for (const files of [packed, [plain[0], packed[1]], [packed[0], plain[1]]])
      expect(await read(files)).toMatchObject(volume);
  });

  test('gzip may be padded or in several members, and each checksum still counts', async () => {
    const volume = counting([2, 3, 4]);
    const [{ bytes }] = await write(volume, { name: 'a.nii' });
    const members = [bytes.subarray(0, 360), bytes.subarray(360)].map((part) => gzipSync(part));
    for (const parts of [[gzipSync(bytes)], members]) {
      const file = (padding) => ({ name: 'a.nii.gz', bytes: join(parts, padding) });
      for (const padding of ['', '\0', '\0'.repeat(5000), '\n<html>'])
        expect(await read(file(padding))).toMatchObject(volume);
      parts[0][parts[0].length - 6] ^= 1;
      await expectRefusal(read(file('\0'.repeat(50))), 'MALFORMED_FILE', /checksum/);
    }
  });
});
