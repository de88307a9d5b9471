import { describe, expect, test } from 'vitest';
import { expectRefusal, filled, HOUR, lines, range, readTable, stamp } from './tables.js';

const series = (times) =>
  lines(
    'time,a',
    times.map((time) => `${time},1`),
  );
const every = (step, start, count) => range(count).map((index) => start + index * step);
const without = (items, ...indices) => items.filter((_, index) => !indices.includes(index));

/** The rows at `absent` must come back, spelled and placed as they were. */
async function expectRestored(times, absent, options = {}) {
  expect(await filled(series(without(times, ...absent)), 1, options)).toBe(series(times));
}

describe('spellings', () => {
  test.each([
    ['2024-01-31T22:00:00Z', '2024-01-31T23:00:00Z', '2024-02-01T00:00:00Z', '2024-02-01T01:00:00Z'],
    [
      '2024-01-31 22:00:00.000+0530',
      '2024-01-31 23:00:00.000+0530',
      '2024-02-01 00:00:00.000+0530',
      '2024-02-01 01:00:00.000+0530',
    ],
    ['1/31/2024 10:00 PM', '1/31/2024 11:00 PM', '2/1/2024 12:00 AM', '2/1/2024 1:00 AM'],
    ['1/31/24 22:00', '1/31/24 23:00', '2/1/24 0:00', '2/1/24 1:00'],
    ['30/01/2024', '31/01/2024', '01/02/2024', '02/02/2024'],
    ['01.02.2024', '02.02.2024', '03.02.2024', '04.02.2024'],
    ['30-JAN-24', '31-JAN-24', '01-FEB-24', '02-FEB-24'],
    ['"Tue, January 30, 2024"', '"Wed, January 31, 2024"', '"Thu, February 1, 2024"', '"Fri, February 2, 2024"'],
    ['2024年1月30日', '2024年1月31日', '2024年2月1日', '2024年2月2日'],
    ['20240130', '20240131', '20240201', '20240202'],
    ['2024013122', '2024013123', '2024020100', '2024020101'],
    ['45322.5', '45322.75', '45323', '45323.25'],
    ['1706738400', '1706742000', '1706745600', '1706749200'],
    ['2023-11', '2023-12', '2024-01', '2024-02'],
    ['2023-12-31', '2024-01-31', '2024-02-29', '2024-03-31'],
    ['9:30', '9:45', '10:00', '10:15'],
    ['10', '20', '30', '40'],
  ])('%s', (...times) => expectRestored(times, [2]));

  test('date and time in two columns, with days that end at 24:00', async () => {
    const rows = [
      '2024-01-01,12:00,1',
      '2024-01-01,24:00,1',
      '2024-01-02,12:00,1',
      '2024-01-02,24:00,1',
      '2024-01-03,12:00,1',
    ];
    expect(await filled(lines('date,time,a', without(rows, 3)), 1)).toBe(lines('date,time,a', rows));
  });

  test('a column for each part of the time', async () => {
    const rows = ['2024,2,29,12', '2024,3,1,0', '2024,3,1,12', '2024,3,2,0'].flatMap((time) => [
      `${time},a,1`,
      `${time},b,1`,
    ]);
    const header = 'year,month,day,hour,station,n';
    expect((await readTable(lines(header, rows))).shape).toEqual([2, 3, 2]);
    expect(await filled(lines(header, without(rows, 2, 3, 5)), 1)).toBe(lines(header, rows));
  });

  test('an open order of day and month needs the option', async () => {
    const content = series(['01/01/2024', '01/02/2024', '01/04/2024']);
    await expectRefusal(
      content,
      'AMBIGUOUS_FILE',
      /Line 3, column "time": "01\/02\/2024" may be 2024-02-01 or 2024-01-02.*`dateOrder`/,
    );
    expect(await filled(content, 1, { dateOrder: 'mdy' })).toContain('01/03/2024,1');
    await expectRefusal(series(['24/01/13', '24/01/14']), 'AMBIGUOUS_FILE', /ymd/);
  });

  test.each([
    [['2024-02-28', '2024-02-29', '2024-02-30'], /Line 4.*"2024-02-30" is not a date/],
    [['13/01/2024', '14/01/2024', '01/15/2024'], /Line 4.*order dmy/],
    [['soon', '2024-01-02', '2024-01-03'], /Line 2.*"soon"/],
    [['2024-01-01 00:00Z', '2024-01-01 01:00', '2024-01-01 02:00Z'], /Line 3.*no offset/],
  ])('%j is refused', (times, message) => expectRefusal(series(times), 'MALFORMED_FILE', message));

  test('an unknown spelling is not passed over', async () => {
    await expectRefusal(
      series(['1 janv. 2024', '2 janv. 2024']),
      'AMBIGUOUS_FILE',
      /"1 janv. 2024" is not a known spelling/,
    );
  });
});

describe('folding', () => {
  const times = every(HOUR, Date.UTC(2024, 0, 1, 22), 28).map(stamp);

  test('days start at midnight, and the padding is not written', async () => {
    const { shape, data } = await readTable(series(times));
    expect([shape, data[21 * 3], data[22 * 3], data[1 * 3 + 2], data[2 * 3 + 2]]).toEqual([[24, 3, 1], NaN, 1, 1, NaN]);
    await expectRestored(times, [1, 2, 20]);
    await expectRestored(times.toReversed(), [1, 2, 20]);
  });

  test.each([
    [12, [12, 4, 1]],
    ['12h', [12, 4, 1]],
    [7, [7, 4, 1]],
    ['week', [28, 1, 1]],
  ])('period %s', async (period, shape) => {
    expect((await readTable(series(times), { period })).shape).toEqual(shape);
    await expectRestored(times, [5], { period });
  });

  test.each([0, -1, 1.5, 'often', '90min'])('period %s is refused', (period) =>
    expectRefusal(series(times), 'INVALID_OPTION', /period/, { period }),
  );

  test('daily rows are folded by week', async () => {
    expect((await readTable(series(every(24 * HOUR, 0, 20).map(stamp)))).shape).toEqual([7, 3, 1]);
  });

  test('weekends that no week has are not gaps', async () => {
    const workdays = every(24 * HOUR, Date.UTC(2024, 0, 1), 28)
      .filter((_, day) => day % 7 < 5)
      .map(stamp);
    expect((await readTable(series(workdays))).shape).toEqual([5, 4, 1]);
    await expectRestored(workdays, [4, 10]);
  });

  test('hours that no day has are not gaps', async () => {
    const open = range(4)
      .flatMap((day) => every(HOUR, Date.UTC(2024, 0, 1 + day, 6), 20))
      .map(stamp);
    expect((await readTable(series(open))).shape).toEqual([20, 4, 1]);
    expect((await readTable(series(open), { period: 20 })).shape).toEqual([20, 4, 1]);
    expect((await readTable(series(open), { period: '1d' })).shape).toEqual([24, 5, 1]);
    await expectRestored(open, [19, 20, 33]);
  });

  test('the step is found where most rows are absent', () =>
    expectRestored(times.slice(0, 14), [1, 3, 5, 6, 8, 10, 11]));

  test('stamps that wander are placed at the nearest step', async () => {
    const wandering = ['00:00:01', '00:04:59', '00:15:02', '00:20:00'].map((clock) => `2024-01-01 ${clock}`);
    expect(await filled(series(wandering), 1)).toBe(series(wandering.toSpliced(2, 0, '2024-01-01 00:10:00')));
  });

  test('a stray year is refused, and so is a stray time in a series that is to be folded', async () => {
    await expectRefusal(
      series(times.with(3, '2024-01-02 01:30')),
      'AMBIGUOUS_FILE',
      /Line 5.* off the usual step of 1 h/,
      { period: '1d' },
    );
    await expectRefusal(
      series(times.with(3, '2204-01-02 01:00')),
      'AMBIGUOUS_FILE',
      /Line 5: "2204-01-02 01:00" comes/,
    );
  });
});

describe.each([
  ['Europe/Berlin', 'spring', Date.UTC(2024, 2, 31, 1), 1, 2],
  ['Europe/Berlin', 'autumn', Date.UTC(2024, 9, 27, 1), 2, 1],
  ['America/Chicago', 'spring', Date.UTC(2024, 2, 10, 8), -6, -5],
  ['America/Chicago', 'autumn', Date.UTC(2024, 10, 3, 7), -5, -6],
])('%s in %s', (timeZone, season, change, before, after) => {
  // The change comes at index 60.
  const instants = every(HOUR / 2, change - 30 * HOUR, 120);
  const offsetAt = (instant) => (instant < change ? before : after);
  const local = instants.map((instant) => stamp(instant + offsetAt(instant) * HOUR));
  const withOffsets = local.map(
    (text, at) => `${text}${String(offsetAt(instants[at])).replace(/^(-?)/, (sign) => `${sign || '+'}0`)}:00`,
  );

  test('with offsets', () => expectRestored(withOffsets, [10, 58, 61, 100]));
  test('without offsets', () => expectRestored(local, [10, 100]));
  test('newest first', () => expectRestored(local.toReversed(), [10, 100]));
  test('with the zone given, and rows absent at the change', () => expectRestored(local, [59, 62], { timeZone }));

  test('every row has an entry of its own, in a long table too', async () => {
    const rows = local.flatMap((time, at) => [`${time},a,${at}.5`, `${time},b,${at}.25`]);
    const { data, notes } = await readTable(lines('time,sensor,n', rows));
    expect(new Set(data.filter(Number.isFinite)).size).toBe(240);
    expect(notes).toEqual([expect.stringContaining('daylight saving')]);
  });

  test('UTC has no such day', async () => {
    if (season === 'autumn')
      await expectRefusal(series(local), 'MALFORMED_FILE', /Duplicate keys/, { timeZone: 'UTC' });
    else expect((await filled(series(local), 1, { timeZone: 'UTC' })).split('\n')).toHaveLength(124);
  });
});

describe('clock changes', () => {
  test('rows that follow the clock are folded by it', async () => {
    const walls = every(6 * HOUR, Date.UTC(2024, 2, 29), 16);
    const times = walls.map((wall) => stamp(wall) + (wall < Date.UTC(2024, 2, 31, 2) ? '+01:00' : '+02:00'));
    expect((await readTable(series(times))).shape).toEqual([4, 4, 1]);
    await expectRestored(times, [3, 12]);
  });

  test('a repeat on another night is a duplicate', async () => {
    const times = every(HOUR, Date.UTC(2024, 9, 20), 30).map(stamp);
    await expectRefusal(series(times.toSpliced(2, 0, times[2])), 'MALFORMED_FILE', /Duplicate keys: lines 4 and 5/);
  });

  test('a time that the zone skips, or an unknown zone, is refused', async () => {
    const content = series(['2024-03-31 01:00', '2024-03-31 02:00']);
    await expectRefusal(content, 'MALFORMED_FILE', /Line 3.*does not exist/, { timeZone: 'Europe/Paris' });
    await expectRefusal(content, 'INVALID_OPTION', /Unknown time zone/, { timeZone: 'Mars' });
  });
});
