import { complete, fromImageData, mend, toImageData } from 'dtnn';
import { expect, test } from 'vitest';
import { texture } from '../support/scenes.js';

const [WIDTH, HEIGHT] = [300, 96];
const scene = texture(1, 2);

const pictureOf = (pixel) => ({
  width: WIDTH,
  height: HEIGHT,
  data: Uint8ClampedArray.from(
    { length: 4 * WIDTH * HEIGHT },
    (_, i) => pixel((i >> 2) % WIDTH, Math.floor(i / 4 / WIDTH))[i % 4],
  ),
});
const colourAt = (x, y) => [scene(y, x), scene(y, x), 40];

/** Two soft dabs far apart, from 1 in their middles to 0 at 14 pixels. */
const cover = (x, y) =>
  Math.min(Math.max((14 - Math.min(Math.hypot(x - 50, y - 48), Math.hypot(x - 250, y - 30))) / 6, 0), 1);
const strokes = pictureOf((x, y) => [0, 0, 0, 255 * cover(x, y)]);
/** Transparent on the left, where the first dab reaches, and translucent at the top. The dabs are blue. */
const layer = pictureOf((x, y) => {
  const [red, green, blue] = colourAt(x, y);
  return x < 42
    ? [0, 0, 255, 0]
    : [red, green, blue + (200 * strokes.data[4 * (y * WIDTH + x) + 3]) / 255, y < 28 ? 90 : 255];
});
const isMended = (i) => strokes.data[i | 3] > 0 && layer.data[i | 3] > 0 && i % 4 < 3;

test.each(['realistic', 'expected'])(
  'the %s fill leaves no ghost, and changes no other pixel and no alpha',
  async (fill) => {
    const before = layer.data.slice();
    const { data, ...size } = await mend(layer, strokes, { fill, effort: 'fast' });
    expect(size).toMatchObject({ width: WIDTH, height: HEIGHT });
    expect(data.every((value, i) => isMended(i) || value === before[i])).toBe(true);
    expect(data.every((value, i) => !isMended(i) || i % 4 < 2 || Math.abs(value - 40) <= 1)).toBe(true);
    expect(layer.data.every((value, i) => value === before[i])).toBe(true);
  },
);

test('strokes may be white on black, or numbers, and another seed gives another result', async () => {
  const bytesOf = async (...rest) => Buffer.from((await mend(layer, ...rest)).data);
  const first = await bytesOf(strokes);
  const numbers = Float32Array.from({ length: WIDTH * HEIGHT }, (_, i) => strokes.data[4 * i + 3] / 255);
  expect(first.equals(await bytesOf(pictureOf((x, y) => [255 * cover(x, y), 0, 0, 255])))).toBe(true);
  expect(first.equals(await bytesOf(numbers))).toBe(true);
  expect(first.equals(await bytesOf(strokes, { seed: 1 }))).toBe(false);
  expect(Buffer.from(layer.data).equals(await bytesOf(new Uint8Array(WIDTH * HEIGHT)))).toBe(true);
});

test('an abort ends it, and progress rises to the end', async () => {
  const [controller, fractions] = [new AbortController(), []];
  const aborted = mend(layer, strokes, { signal: controller.signal });
  controller.abort();
  await expect(aborted).rejects.toMatchObject({ code: 'ABORTED' });
  await mend(layer, strokes, { onProgress: ({ fraction }) => fractions.push(fraction) });
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.at(-1)).toBe(1);
});

test.each([
  ['strokes the wrong way round', [layer, pictureOf((x, y) => [0, 0, 0, 255 * !cover(x, y)])], 'MASK_VALUE', /9\d%/],
  ['strokes of another size', [layer, { ...strokes, width: HEIGHT, height: WIDTH }], 'MASK_SHAPE', /96 wide/],
  ['no strokes', [layer, undefined], 'MASK_SHAPE', /28800 numbers/],
  ['no picture', [null, strokes], 'INVALID_TENSOR', /ImageData/],
  ['an unknown option', [layer, strokes, { mask: strokes }], 'UNKNOWN_OPTION', /mask/],
])('%s: refused', async (_, args, code, message) => {
  await expect(mend(...args)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});

test("toImageData gives a result its layer's alpha", async () => {
  const { data } = toImageData(await complete(fromImageData(layer), { fill: 'realistic' }), { alpha: layer });
  expect(data.every((value, i) => i % 4 < 3 || value === layer.data[i])).toBe(true);
  expect(() => toImageData(fromImageData(layer), { alpha: { ...layer, width: 1 } })).toThrow(/alpha/);
});
