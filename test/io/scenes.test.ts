import { describe, expect, test } from 'vitest';
import { datesIn } from '../../ts/io/formats/frames/dates.js';
import { read, readMask, write } from '../../ts/io/index.js';
import { ascii, expectRefusal, join } from './support.js';

const seconds = (date: string) => Date.parse(`${date}Z`) / 1000;

/** A TIFF of 4 x 4 pixels of 10 m, or fewer and larger ones, with its world file. */
async function scene(name: string, value: (pixel: number) => number, { side = 4, west = 500 } = {}) {
  const data = Uint8Array.from({ length: side * side }, (_, pixel) => value(pixel));
  const step = 40 / side;
  const world = ascii([step, 0, 0, -step, west + step / 2, 900 - step / 2].join('\n'));
  return [
    ...(await write({ data, shape: [side, side] }, { name })),
    { name: name.replace('.tif', '.tfw'), bytes: world },
  ];
}
const scenes = async (...names: string[]) => (await Promise.all(names.map((name, n) => scene(name, () => n)))).flat();

describe('the date in a name', () => {
  test.each([
    ['S2A_MSIL2A_2024030#T100031_N0510_R122_T33UUP_20240401T134512.tif', '2024-03-02T10:00:31'],
    ['T33UUP_2024030#_B08_10m.tif', '2024-03-02T00:00'],
    ['LC08_L2SP_190026_2024030#_20240312_02_T1_SR_B4.TIF', '2024-03-02T00:00'],
    ['LC8190026202406#LGN00_B4.TIF', '2024-03-02T00:00'],
    ['MOD13Q1.A202406#.h18v04.061.2024078021133.tif', '2024-03-02T00:00'],
    ['MOD021KM.A202406#.1035.061.tif', '2024-03-02T10:35'],
    ['HLS.S30.T33UUP.202406#T100031.v2.0.B04.tif', '2024-03-02T10:00:31'],
    ['ndvi 2024-03-0#T10.15.png', '2024-03-02T10:15'],
    ['chirps-v2.0.2024.03.0#.tif', '2024-03-02T00:00'],
    ['PXL_2024030#_101500250.jpg', '2024-03-02T10:15:00.250'],
    ['rain_2024-0#.tif', '2024-02-01T00:00'],
  ])('is found in %s', (pattern, second) => {
    expect(datesIn(['1', '2'].map((digit) => pattern.replace('#', digit)))?.[1]).toBe(seconds(second));
  });

  test.each([
    'frame_0000000#.png',
    '2024133#.png',
    '2023023#.png',
    '12024030#.png',
    'IMG_202#.jpg',
    '20240301_B0#.tif',
  ])('is not taken from %s', (pattern) =>
    expect(datesIn(['0', '1'].map((digit) => pattern.replace('#', digit)))).toBeUndefined(),
  );
});

describe('a folder of scenes', () => {
  const NAMES = ['S2A_20240301.tif', 'S2A_20240324.tif', 'S2B_20240304.tif'];
  const DATES = ['2024-03-01', '2024-03-04', '2024-03-24'];
  const times = DATES.map((date) => seconds(`${date}T00:00`));

  test('is ordered and spaced by date, and each is written back under its own name', async () => {
    const like = await read(await scenes(...NAMES));
    expect([[...like.data.slice(0, 3)], like.hints?.axes?.[2].times]).toEqual([[0, 2, 1], times]);
    const files = await write(like, { name: 'out/', like });
    expect((await read(files.filter(({ name }) => name === `out/${NAMES[2]}`))).data[0]).toBe(2);
  });

  test('has its dates as the time coordinate of a stack', async () => {
    const like = await read(await scenes(...NAMES));
    const stack = await read(await write(like, { name: 'a.zarr', like }));
    expect(stack.hints?.axes?.[0]).toMatchObject({ role: 'time', name: 'time', labels: DATES, times });
  });

  test.each([
    ['S2B_20240301.tif', /evenly spaced: S2A_20240301.tif and S2B_20240301.tif have the same/],
    ['overview.tif', /not of their dates: overview.tif has no date/],
  ])('has no times with %s in it, and says why', async (stray, why) => {
    const { hints, notes } = await read(await scenes(...NAMES, stray));
    expect(hints?.axes?.[2].times).toBeUndefined();
    expect(notes.join()).toMatch(why);
  });

  test('is refused if one lies elsewhere, by more than a tenth of a pixel', async () => {
    const withOneAt = async (west: number) =>
      read([...(await scenes(...NAMES)), ...(await scene('b.tif', () => 0, { west }))]);
    await expectRefusal(withOneAt(510), 'SHAPE_MISMATCH', /different grids: .* starts at 510.* starts at 500/);
    expect((await withOneAt(500.5)).shape).toEqual([4, 4, 4]);
  });

  test('takes coarser masks of classes by their dates', async () => {
    const like = await read(await scenes(...NAMES));
    // Class 9 covers one quarter, which is another on each date.
    const days = ['20240228', '20240301', '20240304', '20240324'];
    const masks = await Promise.all(
      days.map((day, n) => scene(`SCL_${day}T1015.tif`, (i) => (i === n ? 9 : 4 + i), { side: 2 })),
    );
    const mask = await readMask(masks.flat(), { like, gapClasses: [3, 9] });
    const quarterOf = (pixel: number) => 2 * (pixel >> 3) + ((pixel >> 1) & 1);
    expect([...mask.data]).toEqual([...like.data].map((_, i) => Number(quarterOf(Math.floor(i / 3)) !== (i % 3) + 1)));
    await expectRefusal(
      readMask(masks.slice(0, 3).flat(), { like, gapClasses: [9] }),
      'MASK_SHAPE',
      /date of S2A_20240324/,
    );
  });
});

test.each([
  ['DICOM', 'IM0001', join('II*\0'.padEnd(128, '\0'), 'DICM'), /dcm2niix/],
  ['FITS', 'm31.fits', ascii('SIMPLE  =                    T'), /gdal_translate m31.fits/],
  ['HEIC', 'photo.jpg', ascii('\0\0\0\x18ftypheic\0\0\0\0mif1heic'), /heif-convert photo.jpg/],
  ['HEIC', '$(x).HEIC', ascii('?'), /heif-convert input.HEIC/],
])('%s in %s is refused by name, with a way to convert it', async (title, name, bytes, way) => {
  await expectRefusal(read({ name, bytes }), 'UNSUPPORTED_FORMAT', new RegExp(`This is ${title}.*${way.source}`));
});
