import { describe, expect, test } from 'vitest';
import { read, withGaps, write } from '../../../ts/io/index.js';
import {
  expectRefusal,
  filled,
  HOUR,
  joined,
  lines,
  long,
  randomNumbers,
  range,
  readTable,
  stamp,
  toText,
  wide,
} from './tables.js';

const shapeOf = async (content, options = {}) => (await readTable(content, options)).shape;
const product = (...lists) =>
  lists.reduce((rows, list) => rows.flatMap((row) => list.map((item) => [...row, item])), [[]]);
const hours = range(48).map((hour) => stamp(Date.UTC(2024, 0, 15) + hour * HOUR));
const days = range(30).map((day) => stamp(Date.UTC(2024, 0, 1 + day)).slice(0, 10));
const random = randomNumbers(3);
const count = () => Math.floor(20 * random());
const table = (header, rows, ...values) =>
  joined([header.split(','), ...rows.map((row) => [...row, ...values.map((value) => value())])]);

describe('detection', () => {
  test.each([
    ['timestamp and sensor', table('when,where,n', product(hours, ['a', 'b', 'c']), count), [24, 2, 3]],
    ['timestamp and numbered sensor', table('when,loop,n', product(hours, [7, 8, 9]), count), [24, 2, 3]],
    [
      'one named sensor',
      table('sensor,date,hour,n', product(['a'], ['2024-01-01', '2024-01-02'], range(5)), count),
      [1, 2, 5],
    ],
    ['three unnamed integer keys', table('a,b,c,n', product(range(3), range(4), range(5)), count), [3, 4, 5]],
    ['few rows of integer keys', table('a,b,c,n', product(range(2), range(2), range(2)), () => random()), [2, 2, 2]],
    [
      'keys that are not whole',
      table('lat,lon,depth,n', product([1.5, 2.5, 3.5], [0.25, 0.5], range(4)), random),
      [3, 2, 4],
    ],
    ['origin and destination', table('time,from,to,n', product(hours, ['a', 'b'], ['a', 'b']), count), [48, 2, 2]],
    [
      'the value first',
      joined([['n', 'p', 'q', 'r'], ...product(range(3), range(4), range(5)).map((row) => [random(), ...row])]),
      [3, 4, 5],
    ],
    [
      'date, hour and sensors',
      table('date,hour,a,b,c', product(['2024-01-01', '2024-01-02'], range(24)), count, count, count),
      [2, 24, 3],
    ],
    [
      'date, time and sensors',
      table(
        'd,t,a,b',
        hours.map((hour) => hour.split(' ')),
        count,
        count,
      ),
      [24, 2, 2],
    ],
    ['numbered sensors', table(',773869,767541', product(hours), count, count), [24, 2, 2]],
    [
      'a dead sensor and a helper column',
      table('time,a,b,weekday', product(hours), count, () => '', count),
      [24, 2, 2],
    ],
    [
      'a month of dates, hours and sensors',
      table('date,hour,a,b', product(days, range(24)), count, count),
      [30, 24, 2],
    ],
    [
      'daily rows with a latitude',
      joined([['date', 'site', 'lat', 'n'], ...product(days, [1, 2]).map((row) => [...row, 50.5 + row[1], random()])]),
      [7, 5, 2],
    ],
    [
      'few coordinates',
      table(
        'x,y,z,value',
        [
          [0, 0, 0],
          [1, 0, 1],
          [1, 1, 0],
          [1, 1, 1],
        ],
        count,
      ),
      [2, 2, 2],
    ],
    [
      'a sparse grid beside a value',
      table(
        'a,b,c,value',
        product(range(30), range(30), range(30)).filter(() => random() < 0.02),
        count,
      ),
      [30, 30, 30],
    ],
    ['two coordinates', table('row,col,n', product(range(3), range(4)), count), [3, 4]],
    ['sensors named like keys', table('time,Lane (1),station', product(hours), count, random), [24, 2, 2]],
    ['three rows', lines('sensor,day,hour,n', 'A,1,0,5', 'A,1,1,6', 'B,2,0,7'), [2, 2, 2]],
    [
      'a name beside its number',
      joined([['date', 'id', 'name', 'n'], ...product(days, [1, 2]).map((row) => [...row, `s${row[1]}`, random()])]),
      [7, 5, 2],
    ],
    ['seconds with fractions', table('time,a,b', product([0, 0.1, 0.2, 0.3]), random, random), [4, 2]],
    ['one sensor', table('time,a', product(hours), count), [24, 2, 1]],
    [
      'a matrix of counts',
      table(
        'a,b,c,d',
        range(500).map(() => []),
        count,
        count,
        count,
        count,
      ),
      [500, 4],
    ],
    [
      'a matrix under sensor numbers',
      table(
        '773869,767541,767542',
        range(20).map(() => []),
        count,
        count,
        count,
      ),
      [20, 3],
    ],
    ['a matrix from pandas', table(',0,1,2', product(range(5)), count, count, count), [5, 3]],
    ['a matrix with row labels', table('station,2020,2021', product(['a', 'b', 'c']), count, count), [3, 2]],
    ['a matrix from numpy', lines('# a b c', '1.0e+00 2.0e+00 nan', '4.0e+00 5.0e+00 6.0e+00'), [2, 3]],
  ])('%s', async (_, content, shape) => expect(await shapeOf(content)).toEqual(shape));

  test('a sparse long table', async () => {
    const rows = product(hours, ['a', 'b', 'c']).filter((_, at) => at % 4 === 0 || at === 143);
    expect(await shapeOf(table('time,sensor,n', rows, random))).toEqual([24, 2, 3]);
  });

  test('a label named total is data', async () => {
    const { data } = await readTable(table('p,q,r,n', product(['a', 'b'], ['c', 'd'], ['men', 'total']), () => 1));
    expect([...data]).toEqual(range(8).fill(1));
  });

  test('axes are named and labelled', async () => {
    expect((await readTable(joined(wide.rows))).axes).toEqual([
      { name: 'time', labels: ['00:00', '06:00', '12:00', '18:00'] },
      { name: 'day', labels: ['2024-01-11', '2024-01-12', '2024-01-13', '2024-01-14'] },
      { name: 'column', labels: ['Straße', 'café'] },
    ]);
    const { axes } = await readTable(
      table('p,q,r,n', product(['s10', 's2'], ['Tue', 'Fri', 'Mon'], [-1, -10, 2]), random),
    );
    expect(axes.map(({ labels }) => labels.join())).toEqual(['s2,s10', 'Mon,Tue,Fri', '-10,-1,2']);
  });

  test('spellings that look the same are one label', async () => {
    const text = joined(long.rows).replace('café 2', ' cafe\u0301\u00a02 ').replace(',9,', ',9.0,');
    expect([...(await readTable(text)).data]).toEqual(long.data);
  });
});

test.each([
  [joined(long.rows).replace('café 2', 'Café 2'), /both "Café 2" and "café 2"/],
  [table('time,sensor,n', product(hours, ['a', 'b']), count).replace(',b,', ',bb,'), /Line 3.*no other row has "bb"/],
  [joined(long.rows).replaceAll('01-14', '01-15'), /"date" skips 1 of its 4 steps/],
  [table('a,b,c,d', product(range(9)), random, random, random), /read as a matrix/],
])('a doubt is noted: %#', async (content, note) => {
  expect((await readTable(content)).notes).toEqual([expect.stringMatching(note)]);
});

describe('options', () => {
  const twoValues = table('time,sensor,speed,flow', product(hours, ['a', 'b']), random, random);

  test('several values need a choice', async () => {
    await expectRefusal(twoValues, 'AMBIGUOUS_FILE', /"speed", "flow".*`value`/);
    expect(await shapeOf(twoValues, { value: 'Flow' })).toEqual([24, 2, 2]);
    expect(await shapeOf(twoValues, { value: ['speed', 'flow'] })).toEqual([48, 2, 2]);
  });

  test('keys set the order of the axes, by name or number', async () => {
    const { shape, data } = await readTable(joined(long.rows), { keys: ['date', '3', 'sensor'] });
    expect([shape, data[1], data[2]]).toEqual([[3, 2, 2], 1006.25, 1001.25]);
    expect(await shapeOf(joined(wide.rows), { keys: [] })).toEqual([15, 2]);
  });

  test('four keys need a choice', async () => {
    const content = table('p,q,r,s,n', product(['a', 'b'], ['c', 'd'], ['e', 'f'], ['g', 'h']), random);
    await expectRefusal(content, 'AMBIGUOUS_FILE', /`keys`/);
    expect(await shapeOf(content, { keys: ['p', 'q', 'r', 's'] })).toEqual([2, 2, 2, 2]);
  });

  test('a matrix is folded by a number of rows', async () => {
    const { shape, data } = await readTable(lines(range(5).map((row) => `${row}.5`)), { period: 2 });
    expect([shape, [...data]]).toEqual([
      [2, 3, 1],
      [0.5, 2.5, 4.5, 1.5, 3.5, NaN],
    ]);
  });

  test('header overrules the guess', async () => {
    expect(await shapeOf(lines('5,6', '1,2'), { header: true })).toEqual([1, 2]);
    expect(await shapeOf(lines('0,1,2', '1.5,2,3'), { header: false })).toEqual([2, 3]);
  });

  test.each([
    [{ keys: ['station'] }, /no column "station". The columns are "sensor", "date"/],
    [{ keys: ['date', 'date'] }, /twice/],
    [{ keys: ['flow'], value: 'flow' }, /both a key and a value/],
    [{ keys: 'sensor' }, /array/],
    [{ dateOrder: 'day' }, /dmy, mdy or ymd/],
    [{ period: 4 }, /has the keys/],
  ])('%j is refused', (options, message) => expectRefusal(joined(long.rows), 'INVALID_OPTION', message, options));
});

describe('refusals', () => {
  test.each([
    [
      'long',
      joined([...long.rows, [...long.rows[2].slice(0, 3), '5']]),
      /lines 3 and 13 both have "café 2", "2024-01-12", "10"/,
    ],
    ['wide', joined([...wide.rows, wide.rows[1]]), /lines 2 and 17/],
    ['three rows', lines('sensor,day,slot,n', 'A,1,0,5', 'A,1,1,6', 'A,1,0,7'), /lines 2 and 4/],
    ['wide, of counts', table('time,a,b,c', product([...hours, ...hours]), count, count, count), /lines 2 and 50/],
    ['integer keys', table('a,b,c,n', [...product(range(3), range(4), range(5)), [0, 0, 0]], count), /lines 2 and 62/],
    [
      'told apart by a stray word',
      table('time,sensor,n,by', product(hours, ['a', 'b']), random, () => 'x') + `${hours[0]},a,1,y\n`,
      /lines 2 and 98/,
    ],
  ])('duplicate keys: %s', (_, content, message) => expectRefusal(content, 'MALFORMED_FILE', message));

  test('a header far wider than its rows', () =>
    expectRefusal(
      lines(
        range(20_000)
          .map((at) => `s${at}`)
          .join(),
        range(20_000).map(() => '1,2'),
      ),
      'MALFORMED_FILE',
      /Line 2 has 2 cells/,
    ));

  test('a product of keys beyond the limit', async () => {
    const diagonal = (length) =>
      table(
        'i,j,k,value',
        range(length).map((at) => [at, at, at]),
        count,
      );
    await expectRefusal(diagonal(3000), 'TOO_LARGE', /3000 x 3000 x 3000.*limit/);
    await expectRefusal(diagonal(3000).replace('i,j,k', 'sensor,day,slot'), 'TOO_LARGE', /3000 x 3000 x 3000/);
    await expectRefusal(diagonal(500), 'TOO_LARGE', /500 x 500 x 500.*limit/);
    await expectRefusal(diagonal(10), 'TOO_LARGE', /8000 bytes/, { maxBytes: 4000 });
  });
});

describe('writing', () => {
  test('absent rows go where the order of the file puts them', async () => {
    const rows = product([2, 1], ['west', 'mid', 'east'], ['x', 'y']).map(
      ([day, stop, lane]) => `${lane},${day},${stop},5`,
    );
    const absent = [0, 2, 3, 11];
    const content = lines(
      'lane,day,stop,n',
      rows.filter((_, at) => !absent.includes(at)),
    );
    expect(await filled(content, 5)).toBe(lines('lane,day,stop,n', rows));
  });

  test('in an unsorted file they follow the data, before the totals', async () => {
    const rows = ['Report', 'time,a', '2024-01-01 02:00,1', '2024-01-01 00:00,2', '', '2024-01-01 03:00,3'];
    expect(await filled(lines(rows, 'Total,6'), 9)).toBe(lines(rows, '2024-01-01 01:00,9', 'Total,6'));
  });

  test("an added row has its sensor's properties and no other extra cell", async () => {
    const row = (hour, sensor, value, by) =>
      `${hours[hour]},${sensor},${sensor === 1 ? '"Elm, N",52.5' : 'Oak,48.1'},${value},${by}`;
    const rows = product(range(3), [1, 2]).map(([hour, sensor], at) => row(hour, sensor, at + 0.5, 'checked'));
    const header = 'time,id,name,lat,speed,remark';
    expect(await filled(lines(header, rows.toSpliced(2, 1)), 9)).toBe(
      lines(header, rows.with(2, row(1, 1, '9.0', ''))),
    );
  });

  test('cells that were marked as gaps are replaced, and float32 leaves the others as typed', async () => {
    const like = withGaps(await readTable(lines('a,b', '0.10,0', '+1e0,0.30')), { missing: 0 });
    const data = Float32Array.from(like.data, (value) => value || 0.2);
    expect(toText((await write({ data, shape: like.shape }, { like }))[0].bytes)).toBe(
      lines('a,b', '0.10,0.20', '+1e0,0.30'),
    );
  });

  test('a row of empty cells in a matrix is a row of gaps', async () => {
    expect(await filled(lines('1,2', ',', '', '3,4', ','), 9)).toBe(lines('1,2', '9,9', '', '3,4', ','));
  });

  test('formulas stay text, and the labels read back the same', async () => {
    const content = lines(
      '=title()',
      '@p,q,r,n,remark',
      '"=1+""1""",-5,+a,-1.5,-2+3',
      '"=1+""1""",-5,b,NA,-',
      'c,-5,b,2, =x',
    );
    const output = await filled(content, -1, { keys: ['@p', 'q', 'r'] });
    expect(output).toBe(
      lines(
        "'=title()",
        "'@p,q,r,n,remark",
        `"'=1+""1""",-5,'+a,-1.5,'-2+3`,
        `"'=1+""1""",-5,b,-1.0,-`,
        `"c",-5,'+a,-1.0,`,
        "c,-5,b,2, '=x",
      ),
    );
    expect((await readTable(output, { keys: ['@p', 'q', 'r'] })).axes[0]).toEqual({
      name: '@p',
      labels: ['=1+"1"', 'c'],
    });
  });

  test('the other extension changes the delimiter', async () => {
    const like = await readTable(lines('time\ta, b', '00:00\t1,5', '01:00\t2'), {}, 'in.TSV');
    const [file] = await write(like, { like, name: 'out.csv' });
    expect(toText(file.bytes)).toBe(lines('time,"a, b"', '00:00,"1,5"', '01:00,2'));
  });

  test('a dataset survives postMessage, and reuse of the bytes that were read', async () => {
    const bytes = new TextEncoder().encode(lines('a,b', '1,2'));
    const like = structuredClone(await read({ name: 'a.csv', bytes }));
    bytes.fill(0);
    expect(toText((await write(like, { like }))[0].bytes)).toBe(lines('a,b', '1,2'));
  });

  test.each([
    [Float32Array.of(0.1, NaN), [1, 1, 2], lines('i,j,k,value', '0,0,0,0.1', '0,0,1,')],
    [Float64Array.of(0.1, NaN, -2, 1e-9), [2, 2], lines('0.1,NaN', '-2,1e-9')],
    [BigInt64Array.of(2n ** 60n + 1n), [1], lines('i,value', '0,1152921504606846977')],
    [
      Float64Array.of(0, 1, 2, 0.5, 1, 1),
      [2, 3],
      lines('i,j,value', '0,0,0', '0,1,1', '0,2,2', '1,0,0.5', '1,1,1', '1,2,1'),
    ],
  ])('a tensor from elsewhere: %s', async (data, shape, text) => {
    expect(toText((await write({ data, shape }, { name: 'out.csv' }))[0].bytes)).toBe(text);
  });
});
