// How a table is understood, before anything is filled.
import { describeTable } from 'dtnn';
import { describe, expect, test } from 'vitest';
import { generator, series } from '../support/series.js';
import { blanked, DAY, HOUR, iso, open, round, samples, START, toCsv, weather } from './tables.js';

const { random, normal } = generator(7);
const pick = (items) => items[Math.floor(random() * items.length)];
const addedIn = ({ origins }) => origins.filter((record) => record < 0).length;
const variable = ({ variables }, name) => variables.find((each) => each.name === name);
const gapsIn = (description, name) => [...variable(description, name).values].filter(Number.isNaN).length;
const withField = (rows, name, cellAt) => rows.map((row, at) => ({ ...row, [name]: cellAt(at) }));
const refusal = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });

const shops = (spans) =>
  Object.entries(spans).flatMap(([shop, [from, to]]) =>
    series(to - from, (day) => ({ shop, date: iso(START + (from + day) * DAY, 10), sales: round(100 + 9 * normal()) })),
  );

describe('time and groups', () => {
  test('a tidy table needs no option', () => {
    const rows = ['quay', 'ridge'].flatMap((site, n) => withField(weather(48, n), 'where', () => site));
    expect(describeTable(rows)).toMatchObject({ time: ['time'], by: ['where'], groups: { labels: ['quay', 'ridge'] } });
  });

  test('two columns make the groups where one does not tell the rows apart, and one that only varies does not join', () => {
    const rows = ['north', 'south'].flatMap((region) =>
      [1, 2, 3].flatMap((line) => weather(30).map((row) => ({ sky: pick(['sun', 'rain']), ...row, region, line }))),
    );
    expect(describeTable(rows).by).toEqual(['region', 'line']);
  });

  test("rows are added inside a group's span, and nowhere else", () => {
    const rows = shops({ a: [0, 40], b: [20, 40], c: [0, 15] }).filter((_, at) => at !== 5 && at !== 45);
    const description = describeTable(rows);
    expect([...description.origins.keys()].filter((at) => description.origins[at] < 0)).toEqual([5, 45]);
    expect(addedIn(describeTable(rows, { newRows: false }))).toBe(0);
  });

  test.for([
    ['by time', (a, b) => a.date.localeCompare(b.date) || b.shop.localeCompare(a.shop)],
    ['by falling time', (a, b) => b.date.localeCompare(a.date) || a.shop.localeCompare(b.shop)],
    ['by group, with falling time', (a, b) => b.shop.localeCompare(a.shop) || b.date.localeCompare(a.date)],
  ])('a new row takes its place among rows that are sorted %s', ([, compare]) => {
    const rows = shops({ a: [0, 12], b: [2, 12], c: [0, 9] }).sort(compare);
    const lost = rows.flatMap(({ date, shop }, at) => (date === '2024-05-06' && shop !== 'b' ? [at] : []));
    const { origins } = describeTable(rows.filter((_, at) => !lost.includes(at)));
    expect([...origins.keys()].filter((at) => origins[at] < 0)).toEqual(lost);
  });

  test('a group that reports daily gains no hours from one that reports hourly', () => {
    const hourly = withField(weather(240), 'site', () => 'a');
    const daily = withField(weather(240, 2), 'site', () => 'b').filter((_, at) => at % 24 === 0 && at !== 72);
    expect(addedIn(describeTable([...hourly, ...daily]))).toBe(1);
  });

  test('visits are grouped by their patient, and gain no rows though every day has some', () => {
    const rows = series(150, (n) => n).flatMap((patient) => {
      let day = Math.floor(30 * random());
      return series(4, () => ({
        patient_id: 500 + patient,
        date: iso(START + (day += 5 + Math.floor(20 * random())) * DAY, 10),
        weight: round(80 + normal()),
      }));
    });
    const description = describeTable(rows.sort((a, b) => a.date.localeCompare(b.date)));
    expect(description).toMatchObject({ by: ['patient_id'], clock: { isRegular: false } });
    expect(addedIn(description)).toBe(0);
  });

  test("a log's batches are no groups, but sensors that report in turn are", () => {
    expect(describeTable(withField(weather(120), 'batch_id', (at) => (at >> 3) % 3)).by).toEqual([]);
    const turns = describeTable(withField(weather(120), 'sensor', (at) => 'abc'[at % 3]));
    expect([turns.by, addedIn(turns)]).toEqual([['sensor'], 0]);
  });

  test('a mistyped label is a group of its own, and is pointed out', () => {
    const { notes } = describeTable(blanked(shops({ Mill: [0, 20], Quay: [0, 20] }), 'shop', (at) => at === 4, 'mill'));
    expect(notes).toEqual([expect.stringMatching(/both "Mill" and "mill"/)]);
  });

  test('a panel of years, and a year beside a month, are series', () => {
    const years = ['Peru', 'Chad'].flatMap((land) =>
      series(9, (n) => ({ land, year: 2010 + n, gdp: round(n + random()) })),
    );
    const description = describeTable(years.toSpliced(3, 1));
    expect([description.time, description.by, addedIn(description)]).toEqual([['year'], ['land'], 1]);
    const months = series(30, (n) => ({
      year: 2020 + Math.floor(n / 12),
      month: 1 + (n % 12),
      sales: round(random()),
    }));
    expect(addedIn(describeTable(months.toSpliced(11, 2)))).toBe(2);
  });

  test('dates of birth, days of interviews and the times of a race order nothing', () => {
    const people = samples(90);
    const born = describeTable(withField(people, 'born', () => iso(START - Math.floor(2e4 * random()) * DAY, 10)));
    expect(born).toMatchObject({ time: [], notes: [expect.stringMatching(/"born" was not taken for the time/)] });
    expect(describeTable(withField(people, 'date', (at) => iso(START + (at >> 4) * DAY, 10))).time).toEqual([]);
    expect(
      variable(describeTable(withField(people, 'time', () => Math.round(3000 + 400 * normal()))), 'time'),
    ).toBeDefined();
  });

  test('a small survey gains no respondents', () => {
    const pairs = ['N', 'S', 'E', 'W'].flatMap((region) => ['18-34', '35-54', '55+'].map((age) => ({ region, age })));
    expect(addedIn(describeTable(withField(pairs.slice(2, 11), 'score', (at) => (at === 2 ? null : at % 4))))).toBe(0);
  });

  test('a repeated row counts once, and two rows that differ at one time are refused', () => {
    const rows = weather(60);
    const { notes, origins } = describeTable([...rows.slice(0, 33), ...rows.slice(30)]);
    expect([origins.length, notes]).toEqual([63, [expect.stringMatching(/^Row 33 repeats row 30.*2 other rows/)]]);
    expect(() => describeTable([...rows, { ...rows[4], temp: 99 }])).toThrow(
      refusal('INVALID_TABLE', /row 4 and row 60.*`by`/),
    );
  });

  test('a row that lost its stamp gets the one that is free, or else no place', () => {
    const rows = blanked(weather(40), 'time', (at) => at === 9 || at === 20).toSpliced(21, 1);
    const { clock, notes, origins } = describeTable(rows);
    expect([9, 20].map((record) => clock.moments[origins.indexOf(record)])).toEqual([(START + 9 * HOUR) / 1000, NaN]);
    expect(notes).toEqual([
      expect.stringMatching(/^Row 9 .*was given/),
      expect.stringMatching(/^Row 20 .*left as it is/),
    ]);
  });

  test('the hour that clocks skipped and the hours that are always closed get no rows', () => {
    const local = series(72, (t) => ({ time: iso(Date.UTC(2024, 2, 30) + t * HOUR), flow: round(random()) }));
    expect(addedIn(describeTable(local.filter(({ time }) => time !== '2024-03-31 02:00')))).toBe(0);
    expect(addedIn(describeTable(weather(120).filter((_, t) => t % 24 >= 6 && t !== 40)))).toBe(1);
  });
});

describe('columns', () => {
  test('what cannot be filled is carried, with the reason', () => {
    const rows = samples(40).map((row, at) => ({
      ...row,
      snow: null,
      story: at % 3 ? `it was day ${at}` : '',
      checked: at % 2 ? 'x' : '',
      tags: [at],
      serial_no: 2n ** 60n + BigInt(at),
      outcome: at % 5,
    }));
    const { carried, variables } = describeTable(rows, { ignore: 'outcome' });
    expect(variables.map(({ name }) => name)).toEqual(['length', 'mass', 'grade']);
    expect(Object.fromEntries(carried.map(({ name, reason }) => [name, reason]))).toEqual({
      ...{ id: 'identifier', snow: 'empty', story: 'text', checked: 'constant' },
      ...{ tags: 'other', serial_no: 'identifier', outcome: 'ignored' },
    });
  });

  test('codes are categories, by their name or by a leading zero', () => {
    const rows = samples(40).map((row) => ({ ...row, postcode: pick([10115, 80331]), area: pick(['007', '120']) }));
    expect(['postcode', 'area'].map((name) => variable(describeTable(rows), name).levels)).toEqual([
      ['10115', '80331'],
      ['007', '120'],
    ]);
    expect(variable(describeTable(rows, { kinds: { postcode: 'number' } }), 'postcode').levels).toBeUndefined();
  });

  test('a slip of the hand is no level, but genotypes are three', () => {
    const rows = withField(samples(60), 'type', (at) => ['AA', 'Aa', 'aa'][at % 3]);
    const description = describeTable(blanked(rows, 'grade', (at) => at === 3, 'Mid '));
    expect(['grade', 'type'].map((name) => variable(description, name).levels.length)).toEqual([3, 3]);
    expect(description.notes).toEqual([expect.stringMatching(/"Mid" was taken for "mid"/)]);
  });

  test('None and N/A are answers where the gaps are empty, and gaps where measurements have them', () => {
    const answers = samples(60).map((row, at) => ({
      ...row,
      pets: ['None', '1', '2', ''][at % 4],
      car: ['Yes', 'No', 'N/A'][at % 3],
    }));
    const description = describeTable(answers);
    expect([gapsIn(description, 'pets'), gapsIn(description, 'car')]).toEqual([15, 0]);
    expect(description.notes[1]).toMatch(/"N\/A", in 20 cells, was taken for an answer.*`missing`/);
    expect(gapsIn(describeTable(answers, { missing: 'n/a' }), 'car')).toBe(20);

    const marked = blanked(answers, 'length', (at) => at === 5, 'N/A');
    expect(['length', 'car'].map((name) => gapsIn(describeTable(marked), name))).toEqual([1, 20]);
    expect(['length', 'car'].map((name) => gapsIn(describeTable(marked, { missing: '' }), name))).toEqual([1, 0]);
  });

  test('limits, traces and top answers are readings', () => {
    const cells = [0.8, '<0.5', 'T', '3+', '> 9', 0.2, 1.4];
    const { variables, notes } = describeTable({ level: cells });
    expect([...variables[0].values]).toEqual([0.8, 0.2, 0.1, 3, 9, 0.2, 1.4]);
    expect(notes).toEqual([expect.stringMatching(/"<0.5" as 0.2, "T" as 0.1.*`missing`/)]);
  });

  test('a word among measurements is refused by its line, unless it is named as a gap', async () => {
    const file = await open(`Export\n\n${toCsv(blanked(weather(30), 'temp', (at) => at === 7, 'ERR'))}`);
    expect(() => describeTable(file)).toThrow(refusal('MALFORMED_FILE', /^Line 11, column "temp": "ERR".*`missing`/));
    expect(gapsIn(describeTable(file, { missing: ['err', -9999] }), 'temp')).toBe(1);
  });

  test('columns of one name are told apart, and the name alone picks neither', async () => {
    const file = await open('t,Wind,Wind\n1,2.5,10\n2,,20\n3,3.5,\n');
    expect(file.names).toEqual(['t', 'Wind (2)', 'Wind (3)']);
    expect(() => describeTable(file, { ignore: 'Wind' })).toThrow(
      refusal('INVALID_OPTION', /"Wind \(2\)", "Wind \(3\)"/),
    );
  });
});

test.for([
  'v,w\n<0.5,a\n0.7,b\n0.9,a\n<0.5,\n',
  'q1,q2,n\nyes,no,3+\nno,,2\nyes,no,1\nno,no,4\n',
  'id,a,b\nS-9,,\nS-10,1.5,2\nS-11,2.5,3\nS-12,,\n',
  'a,b,c\nx,,2.5\ny,3,\nz,4,\nw,5,\n',
])('the first and the last row of %j are data, though they have no number where the others do', async (text) => {
  const { names, columns, notes, holdsTensor } = await open(text);
  expect([columns[names[0]].length, notes, holdsTensor]).toEqual([4, [], false]);
});

test.for([
  ['0.5,1.5\n0.7,\n', true],
  ['country,2019,2020,2021\nPeru,5.1,,7.0\nChad,1.2,1.4,1.9\n', true],
  ['x,y,z,value\n0,0,0,1.5\n0,0,1,2.5\n0,1,0,3.5\n1,1,1,4.5\n', true],
  ['from,to,flow\na,b,1.5\nb,a,2.5\na,a,0.5\nc,a,3.5\nc,b,1.5\nb,b,1.0\n', true],
  ['a,b\n0.5,1.5\n0.7,\n', false],
  [
    'time,site,a,b\n2024-05-01 01:00,x,1,2\n2024-05-01 01:00,y,3,\n2024-05-01 02:00,x,5,6\n2024-05-01 02:00,y,5,6\n',
    false,
  ],
  ['colour;size\nred;big\nblue;\nred;small\n', false],
  [
    `id,age,stage,pet\n${Array.from({ length: 40 }, (_, n) => `P-${n},${20 + n},${n % 2 ? 'old' : 'new'},${n % 3 ? 'cat' : 'dog'}\n`).join('')}`,
    false,
  ],
])('%j holds a tensor: %s', async ([text, holdsTensor]) => {
  const file = await open(text);
  expect([file.holdsTensor, file.names.length > 1]).toEqual([holdsTensor, true]);
});

test.for([
  [[], 'INVALID_TABLE', /no cells/],
  [[[1, 2]], 'INVALID_TABLE', /Row 0 .*tensor/],
  [[{ a: 1 }, null], 'INVALID_TABLE', /Row 1 is null/],
  [{ a: [1, 2], b: [1] }, 'INVALID_TABLE', /"a" has 2 cells.*"b" has 1/],
  [{ a: 'text' }, 'INVALID_TABLE', /"a" .*not an array/],
  [{ a: [1, 2] }, 'INVALID_OPTION', /`by`: there is no column "b"/, { by: 'b' }],
  [{ a: [1, 2] }, 'INVALID_OPTION', /only one of/, { by: 'a', ignore: 'a' }],
  [{ a: [1, 2] }, 'UNKNOWN_OPTION', /no option "mask"/, { mask: [1, 0] }],
])('%j is refused', ([table, code, message, options]) => {
  expect(() => describeTable(table, options)).toThrow(refusal(code, message));
});
