import { describe, expect, test } from 'vitest';
import { findDamage, read, readMask, write } from '../../ts/io/index.js';
import { exif, jpegWithExif, png, tiff } from './fixtures.js';
import { ascii, counting, expectRefusal, join, roundTrip } from './support.js';

const grey = (...values) => png({ width: values.length, height: 1, rows: [0, ...values] });
const withAlpha = (...alphas) =>
  png({ width: alphas.length, height: 1, colourType: 4, rows: [0, ...alphas.flatMap((alpha) => [100, alpha])] });
const maskOf = (...flags) => ({ data: Uint8Array.from(flags), shape: [1, flags.length] });
const gapsIn = ({ data }) => Array.from(data, (value) => Number(Number.isNaN(value)));
const alphasOf = ({ metadata }) =>
  Array.from(metadata.details[0].details.opacity ?? [], (opacity) => Math.round(255 * opacity));

describe('a mask marks whatever its brush has touched', () => {
  test.each([
    ['black on white', grey(255, 255, 250, 140, 0, 200, 255, 255), false],
    ['white on black', grey(0, 0, 5, 100, 255, 40, 0, 0), true],
    ['erased', withAlpha(255, 255, 250, 140, 0, 200, 255, 255), false],
    ['painted on a clear layer', withAlpha(0, 0, 5, 100, 255, 40, 0, 0), true],
    ['black on uneven paper', grey(244, 238, 150, 140, 0, 160, 240, 236), false],
  ])('%s', async (_, file, invert) => {
    expect(await readMask(file, { invert })).toEqual(maskOf(1, 1, 0, 0, 0, 0, 1, 1));
  });

  test('but not the ripples of JPEG', async () => {
    const data = Uint8Array.from({ length: 32 * 32 }, (_, i) =>
      Math.hypot((i % 32) - 15, (i >> 5) - 14) < 6 ? 0 : 255,
    );
    const [file] = await write({ data, shape: [32, 32] }, { name: 'mask.jpg' });
    expect((await readMask(file)).data).toEqual(data.map((value) => value / 255));
  });
});

describe.each(['out.png', 'out.webp'])('transparency, written to %s', (name) => {
  // A cut-out's edge, an erased spot with a soft rim, and a translucent pixel.
  const file = withAlpha(0, 90, 255, 255, 200, 0, 60, 255, 128, 255, 255, 255, 255);
  async function mended(mask) {
    const { dataset, exclude } = findDamage(await read(file), mask);
    const data = dataset.data.map((_, i) => (exclude?.data[i] ? NaN : 100));
    return { gaps: gapsIn(dataset), alphas: alphasOf(await roundTrip({ ...dataset, data }, { like: dataset, name })) };
  }

  test('is damage without a mask, soft rim and all', async () => {
    expect(await mended()).toEqual({
      gaps: [1, 1, 0, 0, 1, 1, 1, 0, 0, 0, 0, 0, 0],
      alphas: [255, 255, 255, 255, 255, 255, 255, 255, 128, 255, 255, 255, 255],
    });
  });

  test('stays outside a mask, and where it reaches under one', async () => {
    expect(await mended(maskOf(1, 0, 0, 1, 1, 0, 1, 1, 0, 1, 1, 1, 1))).toEqual({
      gaps: [1, 1, 1, 0, 1, 1, 1, 0, 1, 0, 0, 0, 0],
      alphas: [0, 90, 255, 255, 255, 255, 255, 255, 128, 255, 255, 255, 255],
    });
  });
});

test("a TIFF's alpha channel is not filled under a mask", async () => {
  const tensor = { data: Uint8Array.of(9, 9, 9, 255, 9, 9, 9, 100, 9, 9, 9, 255), shape: [1, 3, 4] };
  const page = { width: 3, height: 1, samplesPerPixel: 4, photometric: 2, extraSamples: 2, blocks: [tensor.data] };
  const { dataset } = findDamage(await read(tiff([page])), maskOf(1, 0, 1));
  const filled = { ...dataset, data: dataset.data.map((value) => value || 9) };
  expect((await roundTrip(filled, { like: dataset })).data).toEqual(tensor.data);
});

describe('WebP', () => {
  test.each([[[5, 7, 3]], [[5, 7]]])('of %j comes back exactly, and sets no global', async (shape) => {
    const tensor = counting(shape);
    expect(await roundTrip(tensor, { name: 'a.webp' })).toMatchObject({ ...tensor, format: 'webp' });
    expect(globalThis.ImageData).toBeUndefined();
  });

  test('keeps the way up of a photo, from JPEG and from itself', async () => {
    const like = await read(await jpegWithExif(counting([4, 6, 3]), exif(6)));
    const first = await roundTrip(like, { like, name: 'a.webp' });
    const second = await roundTrip(first, { like: first });
    expect(second).toMatchObject({ data: like.data, metadata: { appearance: { orientation: 6 } } });
  });

  test('that is cut short, animated or too large is refused', async () => {
    const [{ name, bytes }] = await write(counting([9, 9, 3]), { name: 'a.webp' });
    await expectRefusal(read({ name, bytes: bytes.slice(0, -6) }), 'MALFORMED_FILE', /truncated/);
    await expectRefusal(read({ name, bytes }, { maxBytes: 100 }), 'TOO_LARGE', /limit/);
    const animated = join(ascii('RIFF\x0c\0\0\0WEBPANIM\0\0\0\0'));
    await expectRefusal(read({ name, bytes: animated }), 'UNSUPPORTED_FORMAT', /animated/);
    await expectRefusal(write(counting([1, 16384]), { name }), 'UNSUPPORTED_FORMAT', /16383/);
  });
});
