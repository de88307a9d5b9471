import { describe as group, expect, test } from 'vitest';
import { companions, describe, formatOf, outputNames, read, readMask, withGaps, write } from '../../ts/io/index.js';
import { unravel } from '../../ts/base/tensor.js';
import { ascii, counting, expectRefusal, random, roundTrip } from './support.js';

const datasetOf = (tensor, dtype?) => roundTrip(tensor, { name: 'a.npy', dtype });
const square = (Type, ...values) => ({ data: Type.from(values), shape: [1, 2, 2] });

group('finding files', () => {
  test('a name tells a format in either case', () => {
    expect(['a.NPY', 'x.y/b.Nii.Gz', 'c.JPEG', 'd.gz', 'npy'].map(formatOf)).toEqual([
      'npy',
      'nifti',
      'jpeg',
      undefined,
      undefined,
    ]);
  });

  test.each(['a.npy', 'a.npz', 'a.mat', 'a.nii', 'a.nii.gz', 'a.tif', 'a.png', 'a.jpg', 'a.y4m'])(
    '%s is known without its name',
    async (name) => {
      const [{ bytes }] = await write(counting([2, 2]), { name });
      expect((await read({ name: '-', bytes })).format).toBe(formatOf(name));
    },
  );

  test('the content comes before the name', async () => {
    const [{ bytes }] = await write(counting([2, 2]), { name: 'a.png' });
    expect((await read({ name: 'a.jpg', bytes })).format).toBe('png');
  });

  test.each([
    ['d/cube.hdr', ['cube.hdr', 'cube.png', 'cube.RAW', 'other.img'], ['cube.RAW']],
    ['cube.hdr', ['cube.hdr', 'cube'], ['cube']],
    ['cube.img.hdr', ['cube.img.hdr', 'cube.img'], ['cube.img']],
    ['cube.img', ['d/cube.HDR'], ['d/cube.HDR']],
    ['cube.img', ['cube.hdr', 'cube.img.hdr'], ['cube.img.hdr']],
    ['cube', ['cube', 'cube.hdr'], ['cube.hdr']],
    ['cube.npy', ['cube.hdr', 'cube.img'], []],
  ])('%s among %j needs %j', (name, siblings, expected) => expect(companions(name, siblings)).toEqual(expected));

  test('what is not a dataset is refused with advice', async () => {
    await expectRefusal(read({ name: 'a.mp4', bytes: ascii('....ftyp') }), 'UNSUPPORTED_FORMAT', /ffmpeg -i a.mp4/);
    await expectRefusal(read({ name: 'a.npy', bytes: new Uint8Array() }), 'MALFORMED_FILE', /empty/);
    await expectRefusal(read('a.npy'), 'INVALID_OPTION', /name, bytes/);
    const [{ bytes }] = await write(counting([2]), { format: 'npy' });
    await expectRefusal(
      read(['a.npy', 'b.npy'].map((name) => ({ name, bytes }))),
      'AMBIGUOUS_FILE',
      /separate datasets/,
    );
    await expectRefusal(read({ name: 'a.npy', bytes }, { variable: 'x' }), 'INVALID_OPTION', /no variables/);
  });
});

group('the type that is written', () => {
  test('integers are rounded and clamped, with a note', async () => {
    const like = await datasetOf(counting([1, 2, 2]));
    const estimate = square(Float32Array, -3, 1.4, 1.6, Infinity);
    expect(await roundTrip(estimate, { like })).toMatchObject({
      data: Uint8Array.of(0, 1, 2, 255),
      written: ['2 of 4 values were clamped to the range from 0 to 255.'],
    });
    expect((await roundTrip(estimate, { like, dtype: 'float32' })).data).toEqual(estimate.data);
  });

  test.each([
    ['bool', 'a.nii', 'uint8'],
    ['int8', 'a.hdr', 'int16'],
    ['float16', 'a.mat', 'float32'],
    ['int32', 'a.y4m', 'uint8'],
  ])('%s goes into %s as %s', async (dtype, name, expected) => {
    const like = await datasetOf(square(Uint8Array, 0, 1, 1, 0), dtype);
    expect((await roundTrip(like, { name, like })).dtype).toBe(expected);
  });

  test('floats take the depth that they need, with a warning if they are fractions', async () => {
    expect((await roundTrip(square(Float32Array, 0, 1, 2, 300), { name: 'a.png' })).dtype).toBe('uint16');
    expect((await roundTrip(square(Float32Array, 0, 0.1, 0.5, 1), { name: 'a.png' })).written).toEqual([
      expect.stringMatching(/multiply them by 255/),
    ]);
  });

  test('a request that cannot be met is refused before there are values', async () => {
    await expectRefusal(
      outputNames([2, 2], { name: 'a.png', dtype: 'float32' }),
      'INVALID_OPTION',
      /stores uint8, uint16/,
    );
    await expectRefusal(outputNames([2, 2], { name: 'a.xyz' }), 'UNSUPPORTED_FORMAT', /does not tell a format/);
    for (const name of ['a.hdr', 'a.png', 'a.y4m']) {
      await expectRefusal(outputNames([2, 2, 2, 2], { name }), 'UNSUPPORTED_FORMAT', /not 2 x 2 x 2 x 2/);
    }
    await expectRefusal(
      outputNames([2, 2], { like: await datasetOf(counting([4])) }),
      'SHAPE_MISMATCH',
      /like one of 4/,
    );
    await expectRefusal(
      write({ ...counting([4]), shape: [5] }, { name: 'a.npy' }),
      'SHAPE_MISMATCH',
      /5 entries, not 4/,
    );
    await expectRefusal(
      write({ ...counting([2, 2]), order: 'column-major' }, { name: 'a.npy' }),
      'INVALID_TENSOR',
      /row-major/,
    );
  });
});

group('gaps in integers', async () => {
  const original = await datasetOf(square(Uint8Array, 0, 7, 9, 200));
  const like = withGaps(original, { missing: 7 });
  const values = Float32Array.of(0, NaN, 9, 200);

  test('are marked in a copy', () => {
    expect([like.data, original.data[1]]).toEqual([values, 7]);
    expect(withGaps(original, { missing: 8 })).toBe(original);
  });

  test.each([
    ['a.npy', 'float32', undefined],
    ['a.mat', 'float32', undefined],
    ['a.nii', 'float32', undefined],
    ['a.hdr', 'uint8', 255],
    ['a.tif', 'uint8', 255],
    ['a.png', 'uint8', undefined],
  ])('survive in %s as %s, with a note', async (name, dtype, nodata) => {
    const copy = await roundTrip(like, { name, like });
    expect([copy.data, copy.dtype, copy.nodata, copy.written.length]).toEqual([values, dtype, nodata, 1]);
  });

  test('need a value where nothing can mark them', async () => {
    await expectRefusal(write(like, { name: 'a.y4m', like }), 'NOT_FINITE', /`missing`/);
    await expectRefusal(write(like, { like, dtype: 'uint8' }), 'NOT_FINITE', /`missing`/);
    await expectRefusal(write(like, { like, missing: -1 }), 'INVALID_OPTION', /uint8 cannot hold/);
    expect((await roundTrip(like, { name: 'a.y4m', like, missing: 7 })).data).toEqual(original.data);
  });
});

test('a missing value is compared as the file stored it', async () => {
  for (const dtype of ['float16', 'float32', 'float64']) {
    const dataset = await datasetOf(square(Float64Array, -999.9, 1, 2, 3), dtype);
    expect(withGaps(dataset, { missing: -999.9 }).data[0]).toBeNaN();
  }
});

test('an array is a mask only if it has one value besides 0', async () => {
  const maskOf = async (...values) => readMask(await write(square(Float32Array, ...values), { name: 'm.npy' }));
  expect((await maskOf(255, 0, NaN, 255)).data).toEqual(Uint8Array.of(1, 0, 0, 1));
  await expectRefusal(maskOf(1, 0, 0.5, 1), 'MASK_VALUE', /holds 1 and 0.5/);
});

group('describe', () => {
  const shape = [20, 24, 16];
  async function summary(isGap, gap = NaN) {
    const data = new Float32Array(20 * 24 * 16).map((_, i) => (isGap(...unravel(i, shape)) ? gap : 1 + (i % 5)));
    return describe(await datasetOf({ data, shape }));
  }
  const next = random(3);

  test.each([
    ['none', () => false],
    ['all', () => true],
    ['scattered', () => next(100) < 3],
    ['scattered', () => next(100) < 50],
    ['scattered', () => next(100) < 97],
    ['blocks', (y, x, t) => Math.abs(y - t) < 3 && Math.abs(x - 9) < 4],
    ['tubes', (y, x) => (y * 7 + x * 3) % 11 === 0],
    ['slices', (y, x, t) => t % 5 === 2],
  ])('finds gaps that are %s', async (kind, isGap) => expect((await summary(isGap)).gaps.kind).toBe(kind));

  test('counts along each axis, in plain data', async () => {
    const found = await summary((y, x, t) => t === 2 || t === 3);
    expect(found).toMatchObject({
      range: [1, 5],
      missing: 960,
      missingShare: 1 / 8,
      gaps: { emptySlices: [0, 0, 2], emptyTubes: [48, 40, 0], meanRun: [20, 24, 2] },
    });
    expect(JSON.parse(JSON.stringify(found))).toEqual(found);
  });

  test('suspects many zeros, but not a few', async () => {
    expect((await summary(() => next(100) < 30, 0)).suggestedMissing).toBe(0);
    expect((await summary(() => next(100) < 1, 0)).suggestedMissing).toBeNull();
  });
});
