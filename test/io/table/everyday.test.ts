// Tables that are no regular grid of one quantity: uneven times, surveys, loggers' files, columns of several kinds.
import { describe, expect, test } from 'vitest';
import { describe as summarise, withGaps, write } from '../../../ts/io/index.js';
import { expectRefusal, filled, HOUR, lines, randomNumbers, range, readTable, stamp, toText } from './tables.js';

const DAY = 24 * HOUR;
const date = (time) => stamp(time).slice(0, 10);
const rowCount = (text) => text.trimEnd().split('\n').length - 1;
const hourly = (row) => stamp(Date.UTC(2024, 0, 1) + row * HOUR);

/** A table written back with `fill(position)` in its gaps. */
async function rewritten(like, fill) {
  const data = like.data.map((value, position) => (Number.isNaN(value) ? fill(position) : value));
  return toText((await write({ data, shape: like.shape }, { like }))[0].bytes);
}

describe('uneven times', () => {
  const random = randomNumbers(5);
  const arrivals = (unit, mean) => {
    let time = Date.UTC(2024, 0, 1);
    return range(120).map(() => (time += unit * Math.ceil(-mean * Math.log(1 - random()))));
  };

  test.each([
    ['sixteen-day dates', range(69).map((at) => Date.UTC(2015 + Math.floor(at / 23), 0, 1 + 16 * (at % 23)))],
    ['three days a week', range(60).map((at) => Date.UTC(2024, 0, 1 + 7 * Math.floor(at / 3) + 2 * (at % 3)))],
    ['twice a month', range(48).map((at) => Date.UTC(2022, at >> 1, at % 2 ? 15 : 1))],
    ['visits', arrivals(DAY, 6)],
    ['events', arrivals(HOUR / 60, 9)],
    ['a month of each year', range(90).map((at) => Date.UTC(2020 + Math.floor(at / 30), 5, 1 + (at % 30)))],
    ['one stray', range(30).map((at) => Date.UTC(2024, 0, 1, at, at === 3 ? 30 : 0))],
  ])('%s gain no rows, and keep their moments', async (_, times) => {
    const table = (gap) =>
      lines(
        'time,a',
        times.map((time, at) => `${stamp(time)},${at === 7 ? gap : 1.5}`),
      );
    const { shape, hints, notes } = await readTable(table(''));
    expect([shape, hints.axes[0].times]).toEqual([[times.length, 1], times.map((time) => time / 1000)]);
    expect(notes).toEqual([expect.stringContaining('taken as they are')]);
    expect(await filled(table(''), 2.5)).toBe(table(2.5));
  });

  test('a period asks for every step', async () => {
    const content = lines(
      'date,a',
      [0, 3, 7, 10, 14].map((day) => `${date(day * DAY)},1`),
    );
    expect(rowCount(await filled(content, 1, { period: '1w' }))).toBe(15);
  });

  test('sensors that each keep their own times do not get rows at those of the others', async () => {
    const content = lines(
      'time,sensor,n',
      arrivals(HOUR / 60, 20).map((time, at) => `${stamp(time)},s${at % 4},${at}.5`),
    );
    expect((await readTable(content)).shape).toEqual([120, 4]);
    expect(await filled(content, 1)).toBe(content);
  });

  test('seconds with fractions tell how far apart the rows lie', async () => {
    const { hints } = await readTable(lines('time,a', '0.0,1', '0.1,2', '0.35,3'));
    expect(hints.axes[0]).toMatchObject({ role: 'time', times: [0, 0.1, 0.35] });
  });
});

describe.each([1, 2, 3])('rows without order, seed %d', (seed) => {
  const random = randomNumbers(seed);
  const pick =
    (...items) =>
    () =>
      items[Math.floor(random() * items.length)];
  const of = (count) => pick(...range(count).map((at) => `group ${String.fromCharCode(97 + at)}`));
  const measure = () => (random() < 0.1 ? '' : (30 * random()).toFixed(2));
  const day = (span) => () => date(Date.UTC(1960, 0, 1) + Math.floor(span * random()) * DAY);
  const age = () => 18 + Math.floor(60 * random());
  const ticket = () => pick('', '', '', 'PC ')() + Math.floor(1e5 * random());

  test.each([
    ['two labels', { kind: of(3), site: of(3), a: measure, b: measure }, ['a', 'b']],
    ['many labels', { p: of(4), q: of(5), r: of(6), s: of(7), a: measure }, ['a']],
    ['labels that seldom coincide', { p: of(26), q: of(26), r: of(26), a: measure, b: measure }, ['a', 'b']],
    [
      'one value, and no two rows alike',
      { p: (row) => `p${row % 20}`, q: (row) => `q${row % 21}`, r: (row) => `r${row % 11}`, a: measure },
      ['a'],
    ],
    ['labels with gaps', { sex: pick('f', 'm', ''), site: of(9), a: measure, b: measure }, ['a', 'b']],
    ['whole numbers that recur', { sex: pick('f', 'm'), region: of(4), age, a: measure }, ['age', 'a']],
    ['a day of sampling', { date: day(20), site: of(3), a: measure, b: measure }, ['a', 'b']],
    [
      'a date of birth',
      { born: (row) => (row === 9 ? '' : day(15000)()), sex: of(2), a: measure, b: measure },
      ['a', 'b'],
    ],
    ['a time in words', { time: pick('Lunch', 'Dinner'), a: measure, b: measure }, ['a', 'b']],
    ['codes that are mostly digits', { ticket, a: measure, b: measure }, ['a', 'b']],
  ])('%s', async (_, columns, values) => {
    const rows = range(200).map((row) => Object.values(columns).map((cell) => cell(row)));
    const content = lines(Object.keys(columns).join(), rows.map(String));
    const { shape, axes } = await readTable(content);
    expect([shape, axes[1].labels]).toEqual([[200, values.length], values]);
    const isValue = Object.keys(columns).map((name) => values.includes(name));
    const done = rows.map((cells) => cells.map((cell, at) => (isValue[at] && cell === '' ? '7.00' : cell)));
    expect(await filled(content, 7)).toBe(lines(Object.keys(columns).join(), done.map(String)));
  });
});

test('a first or last sample of which nothing was measured is data', async () => {
  const table = (gaps) => lines('kind,a,b', `oak,${gaps}`, 'ash,1,2', 'oak,3,4', 'ash,5,6', `ash,${gaps}`);
  expect(await filled(table(','), 9)).toBe(table('9,9'));
});

test('an empty row between samples is no sample', async () => {
  const content = lines('name,a,b', 'Ann,1,2', ',,', 'Bo,3,4');
  expect(await filled(content, 9)).toBe(content);
});

describe('columns', () => {
  test('each is written with its own decimals', async () => {
    const table = (row) =>
      lines('price,volume,large,rate,dead', '1.25,100,5000000000,0.0001,', row, '2.5,200,6000000000,0.5,');
    expect(await filled(table(',,,,'), Math.PI)).toBe(table('3.14,3,3,3.1416,').replaceAll(',\n', ',3.1416\n'));
  });

  test("a marker's decimals are not the column's", async () => {
    const like = withGaps(await readTable(lines('n,x', '3,0.5', '-999.99,0.5')), { missing: -999.99 });
    expect(await rewritten(like, () => 2.4)).toBe(lines('n,x', '3,0.5', '2,0.5'));
  });

  test.each([
    ['False', 'True'],
    ['no', 'yes'],
    ['N', 'Y'],
  ])('%s and %s are filled in their own words', async (no, yes) => {
    const table = (...cells) =>
      lines(
        'time,a,open',
        [yes, no, ...cells].map((cell, row) => `${hourly(12 * row)},0.5,${cell}`),
      );
    const like = await readTable(table('', 'NA'));
    expect([...like.data]).toEqual([0.5, 1, 0.5, NaN, 0.5, 0, 0.5, NaN]);
    expect(await rewritten(like, (position) => (position === 3 ? 0.8 : 0.3))).toBe(table(yes, no));
  });

  test('an empty cell beside "yes" alone is no gap', async () => {
    expect((await readTable(lines('a,paid', '1.5,yes', '2.5,', '3.5,yes'))).shape).toEqual([3, 1]);
  });

  test.each([
    ['time,RECORD,temp', (row) => `${hourly(row)},${500 + row + Number(row > 9)},36.${row % 7}`],
    ['case,temp', (row) => `${row + 1},36.${row % 7}`],
  ])('a counter is not a value: %s', async (header, row) => {
    expect((await readTable(lines(header, range(24).map(row)))).axes.at(-1).labels).toEqual(['temp']);
  });

  test('a header of years is a header, and time', async () => {
    const { data, hints, notes } = await readTable(lines('country,2019,2020,2021', 'Peru,5,,7', 'Chad,1,2,3'));
    expect(notes.join()).not.toMatch(/No keys/);
    expect([...data]).toEqual([5, NaN, 7, 1, 2, 3]);
    expect(hints.axes).toMatchObject([
      { role: 'variable', labels: ['Peru', 'Chad'] },
      { role: 'time', labels: ['2019', '2020', '2021'] },
    ]);
  });

  test.each([
    [lines('tree,day,n', 'Alder,1,5', 'Alder.,2,6', 'Birch,1,7', 'Birch,2,8')],
    [lines('tree,a,b', 'Alder,1.1,5', 'Alder,2.1,6', 'Alder.,3.1,6', 'Birch,4.1,7', 'Birch,5.1,8', 'Birch,6.1,8')],
  ])('a stray label is noted in a small table: %#', async (content) => {
    expect((await readTable(content)).notes.join()).toContain('both "Alder" and "Alder."');
  });
});

describe('a time in parts', () => {
  test.each([
    ['Year,DoY,Hour', '2020,366,23.0', '2020,366,23.5', '2021,1,0.0', '2021,1,0.5'],
    ['Year,DoY,Hour', '2020,59,23', '2020,59,24', '2020,60,1', '2020,60,2'],
    ['year,day,hour', '2020,59,2300', '2020,59,2330', '2020,60,0000', '2020,60,0030'],
    ['YEAR,MO,DY,HR', '2020,2,29,22', '2020,2,29,23', '2020,3,1,0', '2020,3,1,1'],
    ['year,doy', '2019,364', '2019,365', '2020,1', '2020,2'],
    ['year,doy,time', '2020,59,2340', '2020,59,2350', '2020,60,0', '2020,60,10'],
    ['Month,Day', '6,29', '6,30', '7,1', '7,2'],
    ['DoY,Hour', '150,23', '150,23.5', '151,0', '151,0.5'],
    ['year', '2001', '2002', '2003', '2004'],
  ])('%s', async (header, ...times) => {
    const rows = times.map((time) => `${time},1.5`);
    const content = lines(`${header},a`, rows.toSpliced(2, 1));
    expect((await readTable(content)).axes.at(-1).labels).toEqual(['a']);
    expect(await filled(content, 1.5)).toBe(lines(`${header},a`, rows));
  });

  test('a weekday and a duration are no parts of it', async () => {
    expect((await readTable(lines('month,day,a', '1,0,1.5', '1,6,2.5', '2,0,3.5', '2,6,4.5'))).shape).toEqual([2, 2]);
    const { axes } = await readTable(lines('year,month,day,time', '2024,5,1,1.5', '2024,5,2,', '2024,5,3,0.7'));
    expect(axes.at(-1).labels).toEqual(['time']);
  });

  test('a day that the year lacks is refused', () =>
    expectRefusal(
      lines('year,doy,a', '2019,365,1', '2019,367,2'),
      'MALFORMED_FILE',
      /Line 3: "2019 367" is not a time/,
    ));
});

describe('markers', () => {
  const table = (...cells) =>
    lines(
      'pressure,rain',
      cells.map((cell, row) => `${101_300 + 7 * row},${cell}`),
    );
  const summary = async (...cells) => summarise(await readTable(table(...cells)));

  test('evident ones are suggested, in place of zeros', async () => {
    expect(await summary(0, 0, -6999, -9999, 0.5, -9999)).toMatchObject({
      markers: [-9999, -6999],
      suggestedMissing: -9999,
    });
    expect((await summary(-3, 999.9, 999.9, 20)).markers).toEqual([999.9]);
  });

  test('ordinary values are not', async () => {
    expect((await summary(-150, -99, 80, 999, 999, 700)).markers).toEqual([]);
  });

  test('what is left empty is written as the file writes a gap', async () => {
    const marked = withGaps(await readTable(table(1.5, -9999, -9999, 'NA')), { missing: -9999 });
    expect(await rewritten(marked, (position) => (position === 3 ? 2 : NaN))).toBe(table(1.5, '2.0', -9999, 'NA'));
    const series = (...rows) => lines('time,a', `${hourly(0)},1`, `${hourly(1)},NA`, rows, `${hourly(3)},2`);
    expect(await filled(series(), NaN)).toBe(series(`${hourly(2)},NA`));
  });
});
