import { describe, expect, test } from 'vitest';
import { outputNames, read, readMask, withGaps, write } from '../../ts/io/index.js';
import { lzw, png, tiff, y4m } from './fixtures.js';
import { ascii, counting, expectRefusal, roundTrip, tensorOf } from './support.js';

const grey = (name, ...values) => ({ ...png({ width: values.length, height: 1, rows: [0, ...values] }), name });
const fill = ({ data, shape }, estimate) => ({
  data: data.map((value) => (Number.isNaN(value) ? estimate : value)),
  shape,
});

describe('a folder of frames', () => {
  const files = [grey('in/f10.PNG', 3, 30), grey('in/f2.png', 2, 20), grey('in/F1.png', 1, 10)];

  test('is read in natural order, without what else is in it', async () => {
    const junk = ['in/._f2.png', 'in/Thumbs.db'].map((name) => ({ name, bytes: ascii('junk') }));
    expect(await read([...junk, ...files])).toMatchObject({
      data: Uint8Array.of(1, 2, 3, 10, 20, 30),
      shape: [1, 2, 3],
      notes: ['Left out Thumbs.db.'],
    });
  });

  test('is written under the same names, or numbered ones', async () => {
    const like = await read(files);
    const names = (options) => outputNames(like.shape, { like, ...options });
    expect(await names({ name: 'out' })).toEqual(['out/F1.png', 'out/f2.png', 'out/f10.PNG']);
    expect(await names({ name: 'out.png' })).toEqual(['out-001.png', 'out-002.png', 'out-003.png']);
    expect(await names({ name: 'out', format: 'jpeg' })).toEqual([1, 2, 3].map((n) => `out/frame00${n}.jpg`));
    expect(await names({ name: 'out.tif' })).toEqual(['out.tif']);
  });

  test('may have a grey frame among coloured ones', async () => {
    const colour = png({ width: 1, height: 1, colourType: 2, rows: [0, 1, 2, 3] });
    expect(await read([colour, grey('b.png', 9)])).toMatchObject({
      data: Uint8Array.of(1, 2, 3, 9, 9, 9),
      shape: [1, 1, 2, 3],
    });
  });

  test('names the frame that does not fit', async () => {
    await expectRefusal(
      read([...files, grey('in/f3.png', 1)]),
      'SHAPE_MISMATCH',
      /F1.png is 1 x 2 uint8, but f3.png is 1 x 1/,
    );
    await expectRefusal(
      read([...files, { name: 'in/f3.png', bytes: files[0].bytes.slice(0, 40) }]),
      'MALFORMED_FILE',
      /^in\/f3.png: The file is truncated/,
    );
    await expectRefusal(
      read([...files, ...(await write(counting([1, 2]), { name: 'f3.jpg' }))]),
      'AMBIGUOUS_FILE',
      /jpeg and png/,
    );
  });
});

describe('PNG', () => {
  const translucent = png({ width: 3, height: 1, colourType: 4, rows: [0, 10, 255, 20, 0, 30, 77] });

  test('a transparent pixel is a gap, is opaque once filled, and others keep their opacity', async () => {
    const like = await read(translucent);
    expect(like.data).toEqual(Float32Array.of(10, NaN, 30));
    const copy = await roundTrip(fill(like, 19.6), { like });
    expect(copy.data).toEqual(Uint8Array.of(10, 20, 30));
    expect(copy.metadata.details[0].details.opacity).toEqual(Float32Array.of(1, 1, 77 / 255));
  });

  test('a mask image is dark or transparent at the gaps', async () => {
    const mask = { data: Uint8Array.of(1, 0, 1), shape: [1, 3] };
    expect(await readMask(grey('m.png', 255, 40, 200), { like: { shape: [1, 3, 50] } })).toEqual(mask);
    expect(await readMask(translucent)).toEqual(mask);
    expect(await readMask(png({ width: 3, height: 1, depth: 1, rows: [0, 0b10100000] }))).toEqual(mask);
    await expectRefusal(
      readMask(translucent, { like: { shape: [3, 1, 50] } }),
      'MASK_SHAPE',
      /1 x 3, but the data is 3 x 1 x 50/,
    );
  });

  test('an animation is not taken for its first frame', () =>
    expectRefusal(
      read(png({ width: 1, height: 1, rows: [0, 0], chunks: { acTL: new Uint8Array(8) } })),
      'UNSUPPORTED_FORMAT',
      /animated/,
    ));
});

test('JPEG comes back close, grey as grey, with a note that it is lossy', async () => {
  const ramp = counting([12, 20]);
  const { data, shape, written } = await roundTrip(ramp, { name: 'a.jpeg' });
  expect(shape).toEqual(ramp.shape);
  expect(Math.max(...Array.from(data, (value, i) => Math.abs(value - i)))).toBeLessThanOrEqual(2);
  expect(written).toEqual([expect.stringMatching(/lossy/)]);
});

describe('TIFF', () => {
  const page = { width: 4, height: 2, blocks: [counting([8]).data] };

  test('LZW and PackBits are unpacked', async () => {
    const packed = async (compression, block) => [
      ...(await read(tiff([{ ...page, compression, blocks: [block] }]))).data,
    ];
    expect(await packed(5, lzw(256, 7, 258, 9, 259, 9, 257))).toEqual([7, 7, 7, 9, 7, 7, 9, 9]);
    expect(await packed(32773, Uint8Array.of(252, 5, 128, 2, 1, 2, 3))).toEqual([5, 5, 5, 5, 5, 1, 2, 3]);
  });

  test('a tile that GDAL left out, and its mask page, are gaps', async () => {
    const tiles = {
      width: 3,
      height: 1,
      tileWidth: 2,
      tileHeight: 1,
      nodata: '9',
      blocks: [Uint8Array.of(1, 2), new Uint8Array()],
    };
    const mask = { width: 3, height: 1, subfileType: 4, bitsPerSample: 1, blocks: [Uint8Array.of(0b01100000)] };
    expect((await read(tiff([tiles, mask]))).data).toEqual(Float32Array.of(NaN, 2, NaN));
  });

  test('pages of another size are left out with a note', async () => {
    expect(await read(tiff([page, { ...page, width: 2 }, page]))).toMatchObject({
      shape: [2, 4, 2],
      notes: [expect.stringMatching(/another size/)],
    });
  });

  test('what cannot be read is named', async () => {
    await expectRefusal(read(tiff([{ ...page, compression: 50001 }])), 'UNSUPPORTED_FORMAT', /WebP/);
    await expectRefusal(read(tiff([{ ...page, sampleFormat: 6 }])), 'UNSUPPORTED_FORMAT', /complex/);
    await expectRefusal(read(tiff([{ ...page, bitsPerSample: 24 }])), 'UNSUPPORTED_FORMAT', /24 bits/);
    const file = tiff([page]);
    file.bytes.copyWithin(-4, 4, 8);
    await expectRefusal(read(file), 'MALFORMED_FILE', /circle/);
  });
});

describe('Y4M', () => {
  // 4 x 2 luma, then 2 x 1 of each chroma plane.
  const file = y4m('W4 H2 F30000:1001 It A4:3 C420mpeg2 Xnote', Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8, 10, 20, 30, 40));

  test('a chroma sample covers its pixels', async () => {
    const { data, shape } = await read(file);
    expect(shape).toEqual([2, 4, 1, 3]);
    expect([...data.subarray(12)]).toEqual([5, 10, 30, 6, 10, 30, 7, 20, 40, 8, 20, 40]);
  });

  test('a chroma sample stays if any of its pixels was observed, and is their mean otherwise', async () => {
    const like = withGaps(await read(file), { mask: { data: Uint8Array.of(0, 0, 0, 0, 0, 1, 0, 0), shape: [2, 4] } });
    const estimate = {
      data: like.data.map((value, i) => (Number.isNaN(value) ? 100.2 + i : value)),
      shape: like.shape,
    };
    const expected = y4m(
      'W4 H2 F30000:1001 It A4:3 C420mpeg2 Xnote',
      Uint8Array.of(100, 103, 106, 109, 112, 6, 118, 121, 10, 115, 30, 116),
    );
    expect((await write(estimate, { like }))[0].bytes).toEqual(expected.bytes);
  });

  test.each([
    ['420', 43],
    ['422', 55],
    ['411', 45],
    ['444', 75],
    ['mono', 25],
  ])('C%s of an odd size gives its own bytes back', async (colours, samples) => {
    const odd = y4m(`W5 H5 C${colours}`, tensorOf('uint8', [samples]).data);
    const like = await read(odd);
    expect((await write(like, { like }))[0].bytes).toEqual(odd.bytes);
  });

  test('10 bits are clamped at 1023', async () => {
    const like = await read(y4m('W2 H1 Cmono10', Uint16Array.of(1, 2)));
    expect((await roundTrip({ data: Uint16Array.of(1023, 1100), shape: like.shape }, { like })).data).toEqual(
      Uint16Array.of(1023, 1023),
    );
  });

  test('colours are converted to and from images', async () => {
    // BT.601's red, white and black.
    const video = await read(y4m('W3 H1 C444', Uint8Array.of(81, 235, 16, 90, 128, 128, 240, 128, 128)));
    const image = await roundTrip(video, { name: 'a.png', like: video });
    expect([...image.data]).toEqual([254, 0, 0, 255, 255, 255, 0, 0, 0]);
    expect((await roundTrip(image, { name: 'a.y4m', like: image })).data).toEqual(video.data);
    const deep = await read(y4m('W1 H1 C444p10', Uint16Array.of(502, 512, 512)));
    const greys = ['uint8', 'uint16'].map(
      async (dtype) => (await roundTrip(deep, { name: 'a.png', like: deep, dtype })).data[0],
    );
    expect(await Promise.all(greys)).toEqual([128, 32768]);
  });
});
