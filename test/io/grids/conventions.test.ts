import { describe, expect, test } from 'vitest';
import { whole } from '../../../ts/base/regions.js';
import { decodeTimes } from '../../../ts/io/formats/grids/cf/times.js';
import { open } from '../../../ts/io/formats/grids/classic/index.js';
import { listVariables, read, readMask, write } from '../../../ts/io/index.js';
import { inMemory } from '../../../ts/io/support/open-file.js';
import { counting, expectRefusal, roundTrip } from '../support.js';
import { classic, sea } from './fixtures.js';

const series = (entries, attributes) => classic({ n: entries.length }, { v: ['n', entries, attributes] });
const [i16, f32, f64] = [Int16Array, Float32Array, Float64Array].map((Type) => (...values) => Type.from(values)); // prettier-ignore

/** The stored entries and the attributes of a file's last variable, after other values are written like it. */
async function rewritten(file, values, options = {}) {
  const like = await read(file);
  const { files, written } = await roundTrip({ data: f64(...values), shape: like.shape }, { like, ...options });
  const array = open(files.map(inMemory), 2 ** 20).arrays.at(-1);
  return { entries: array.read(whole(array.shape)), attributes: Object.fromEntries(array.attributes), written };
}

describe('gaps and packing', () => {
  test.each([
    ['_FillValue', i16(1, -9, 3), { _FillValue: i16(-9) }, [1, NaN, 3]],
    [
      'several missing values',
      i16(1, -9, -8, 7),
      { _FillValue: i16(-9), missing_value: i16(-8, 7) },
      [1, NaN, NaN, NaN],
    ],
    ['a missing value of another type', f32(1, -99.9), { missing_value: f64(-99.9) }, [1, NaN]],
    ['a missing value as text', f32(1, -999), { missing_value: '-999.' }, [1, NaN]],
    ['valid_range', i16(-1, 0, 5, 6), { valid_range: i16(0, 5) }, [NaN, 0, 5, NaN]],
    ['valid_max alone', f32(-1, 0.1, 6), { valid_max: f64(0.1) }, [-1, Math.fround(0.1), NaN]],
    ['a stored range', i16(5, 50), { scale_factor: f32(0.5), valid_range: i16(0, 30) }, [2.5, NaN]],
    ['a range in real units', i16(5, 50, 61), { scale_factor: f32(0.5), valid_range: f32(0, 30) }, [2.5, 25, NaN]],
    ['a real value that equals the marker', i16(0, 5), { add_offset: f32(-5), _FillValue: i16(0) }, [NaN, 0]],
    ['a stored range in floats', i16(5, 5000), { scale_factor: f64(0.01), valid_range: f32(-300, 4500) }, [0.05, NaN]],
    ['_Unsigned', Int8Array.of(1, -56, -1), { _Unsigned: 'true', _FillValue: Int8Array.of(-1) }, [1, 200, NaN]],
    ['entries that were never written', f32(1, 9.96921e36), {}, [1, NaN]],
    ['the default beside a declared fill', i16(-32767, 0), { _FillValue: i16(0) }, [-32767, NaN]],
  ])('%s is read, and written back as it was', async (_, entries, attributes, values) => {
    const file = series(entries, attributes);
    const dataset = await read(file);
    expect([...dataset.data]).toEqual(values);
    expect((await write(dataset, { like: dataset }))[0].bytes).toEqual(file.bytes);
  });

  test('an estimate never lands on a marker or outside the valid range, and a gap keeps its own marker', async () => {
    const file = series(i16(-9, -9, -9, 4, -9, 77, 1), {
      _FillValue: i16(-9),
      missing_value: i16(4),
      valid_range: i16(0, 9),
    });
    const { entries, written } = await rewritten(file, [12, -3, 4.1, NaN, NaN, NaN, NaN]);
    expect([...entries]).toEqual([9, 0, 5, 4, -9, 77, -9]);
    expect(written).toEqual(['2 of 7 values were clamped to the valid range of v.']);
  });

  test('packed integers without a marker get one that no entry has', async () => {
    const file = series(i16(-32768, 0, 5), { scale_factor: f64(0.001) });
    const { entries, attributes } = await rewritten(file, [-32.768, NaN, 0.005]);
    expect([entries, attributes._FillValue]).toEqual([i16(-32768, 32767, 5), i16(32767)]);
  });

  test('another type holds real values, and actual_range follows the new entries', async () => {
    const file = series(i16(2, -1, 4), {
      scale_factor: f32(0.5),
      _FillValue: i16(-1),
      actual_range: f32(1, 2),
      units: 'K',
    });
    expect((await rewritten(file, [1, 3.1, 2])).attributes.actual_range).toEqual(f32(1, 3));
    expect(await rewritten(file, [1, 3.25, NaN], { dtype: 'float32' })).toEqual({
      entries: f32(1, 3.25, -1),
      attributes: { _FillValue: f32(-1), actual_range: f32(1, 3.25), units: 'K' },
      written: [],
    });
  });

  test('a marker of packed entries is given up where it is one of the real values', async () => {
    const file = series(i16(0, 5, 6), { add_offset: f32(-5), _FillValue: i16(0) });
    expect((await rewritten(file, [NaN, 0, 1], { dtype: 'float32' })).entries).toEqual(f32(NaN, 0, 1));
  });

  test('a scale that is no number is refused', () =>
    expectRefusal(read(series(i16(1), { scale_factor: 'half' })), 'MALFORMED_FILE', /scale_factor of v/));
});

describe('dimensions', () => {
  test('describe the axes, and give complete() their roles and times', async () => {
    const { variable, axes, hints } = await read(sea());
    expect(variable).toBe('sst');
    expect(axes).toEqual([
      { name: 'time', labels: ['2024-02-28', '2024-02-29'] },
      { name: 'lat', labels: ['30.1', '31.1'] },
      { name: 'lon', labels: ['5', '7', '9'] },
    ]);
    expect(hints.axes.map(({ role }) => role)).toEqual(['time', 'space', 'space']);
    expect(hints.axes[0].times).toEqual([28, 29].map((day) => Date.UTC(2024, 1, day) / 1000));
  });

  test('of stations are variables, and hours have a day as their period', async () => {
    const time = ['obs', f64(0, 6, 12), { units: 'hours since 2000-01-01' }];
    const { hints } = await read(
      classic({ station: 2, obs: 3 }, { obs: time, v: ['station obs', counting([6], Int16Array).data] }),
    );
    expect(hints.axes).toMatchObject([{ role: 'variable' }, { role: 'time', period: 4 }]);
  });

  test.each([
    ['hours since 1-1-1 00:00:0.0', 'standard', 17067072, '1948-01-01'],
    ['hours since 1-1-1 00:00:0.0', 'proleptic_gregorian', 17067072, '1948-01-03'],
    ['days since 2000-02-28', 'noleap', 1, '2000-03-01'],
    ['days since 1850-01-01', '360_day', 419.5, '1851-02-30T12:00:00'],
    ['seconds since 1992-10-8 15:15:42.5 -6:00', 'gregorian', 0.5, '1992-10-08T21:15:43'],
    ['minutes since 2024-01-01T00:00:00Z', 'standard', -1, '2023-12-31T23:59:00'],
    ['months since 1960-01-01', 'standard', 14, '1961-03-01'],
    ['days since the flood', 'standard', 1, undefined],
  ])('%s, %s: %d is %s', (units, calendar, value, date) => {
    expect(decodeTimes([value], units, calendar)?.dates[0]).toBe(date);
  });

  test('tell the data from its errors and flags, and leave a true choice to the user', async () => {
    const cube = (attributes) => ['time lat lon', counting([12], Int16Array).data, attributes];
    const described = sea({
      sst: cube({ ancillary_variables: 'error' }),
      error: cube(),
      quality: cube({ flag_meanings: 'a b' }),
    });
    expect((await read(described)).variable).toBe('sst');
    await expectRefusal(read(sea({ salt: cube() })), 'AMBIGUOUS_FILE', /sst \(2 x 2 x 3 int16\), salt/);
    expect((await listVariables(sea())).map(({ name }) => name)).toEqual(['time', 'lat', 'lon', 'mask', 'sst']);
  });
});

describe('a mask', () => {
  const SEA = [1, 1, 0, 1, 1, 1];
  const maskFile = (lat, entries) =>
    classic({ latitude: 2, longitude: 3 }, { latitude: ['latitude', lat], land_mask: ['latitude longitude', entries] });

  test.each([
    ['a variable of the same file', sea],
    ['one with its dimensions swapped', () => sea({ mask: ['lon lat', Int8Array.of(1, 1, 1, 1, 0, 1)] })],
    ['a file with other names', () => maskFile(f32(30, 31), Int8Array.from(SEA))],
    ['a file whose latitudes fall', () => maskFile(f32(31, 30), Int8Array.of(1, 1, 1, 1, 1, 0))],
    ['a picture', () => write({ data: Uint8Array.from(SEA), shape: [2, 3] }, { name: 'a.png' })],
  ])('from %s lies on the map at every time', async (_, make) => {
    const mask = await readMask(await make(), { like: await read(sea()) });
    expect(mask).toEqual({ data: Uint8Array.of(...SEA, ...SEA), shape: [2, 2, 3] });
  });

  test('along time alone hides whole maps, and one of another size is refused', async () => {
    const like = await read(sea());
    const days = await readMask(sea({ ok: ['time', Int8Array.of(0, 1)] }), { like, variable: 'ok' });
    expect(days.data.join('')).toBe('000000111111');
    const other = classic({ lat: 3, lon: 3 }, { mask: ['lat lon', new Int8Array(9)] });
    await expectRefusal(readMask(other, { like }), 'MASK_SHAPE', /3 x 3/);
  });
});

test('bytes that are said not to be unsigned are signed', async () => {
  const v = ['n', Uint8Array.of(1, 200, 255), { _Unsigned: 'false', _FillValue: Uint8Array.of(255) }];
  const like = await read(classic({ n: 3 }, { v }, 5));
  expect([...like.data]).toEqual([1, -56, NaN]);
  expect([...(await read(await write({ data: f64(1, -56, -3), shape: [3] }, { like }))).data]).toEqual([1, -56, -3]);
});
