import * as arrow from 'apache-arrow';
import * as aq from 'arquero';
import { completeTable, fit } from 'dtnn';
import { describe, expect, test } from 'vitest';
import { generator, series } from '../support/series.js';
import { blanked, DAY, fillText, HOUR, rms, round, samples, START, weather } from './tables.js';

const FAST = { effort: 'fast' };
const truth = weather(96);
const isGap = (at) => at % 11 === 5;
/** Some temperatures are null, and one row is absent. */
const holed = blanked(truth, 'temp', isGap).toSpliced(40, 1);
const column = (rows, name) => rows.map((row) => row[name]);
const columnsOf = (rows) => Object.fromEntries(Object.keys(rows[0]).map((name) => [name, column(rows, name)]));

describe('a series', async () => {
  const extra = { nested: true };
  const input = Object.freeze(holed.map((row) => Object.freeze({ ...row, extra })));
  const result = await completeTable(input, { ...FAST, interval: true });
  const temps = column(result.rows, 'temp');

  test('comes back in its order, with its other fields and its absent row', () => {
    const { rows, origins, filled, report } = result;
    expect(column(rows, 'time')).toEqual(column(truth, 'time'));
    expect([origins[39], origins[40], origins[41]]).toEqual([39, -1, 40]);
    expect([rows[0].extra === extra, rows[0] === input[0], rows[40].extra]).toEqual([true, false, null]);
    expect([...filled.temp]).toEqual(series(96, (at) => Number(isGap(at) || at === 40)));
    expect(temps.filter((_, at) => !filled.temp[at])).toEqual(column(holed, 'temp').filter((temp) => temp !== null));
    expect(rms(temps.flatMap((temp, at) => (filled.temp[at] ? temp - truth[at].temp : [])))).toBeLessThan(0.7);
    expect(report).toMatchObject({ filled: 11, observed: 181, table: { time: ['time'], addedRows: 1 } });
  });

  test('has an interval around each fill, and none around a reading', () => {
    const { lower, upper, filled } = result;
    const widths = temps.map((temp, at) =>
      lower.temp[at] <= temp && temp <= upper.temp[at] ? upper.temp[at] - lower.temp[at] : NaN,
    );
    expect(widths.map(Math.sign)).toEqual([...filled.temp]);
  });

  test('is the same as columns, with NaN or undefined for null, and as text', async () => {
    const typed = await completeTable(
      { ...columnsOf(holed), temp: Float64Array.from(holed, ({ temp }) => temp ?? NaN) },
      FAST,
    );
    expect(typed.columns.temp).toEqual(Float64Array.from(temps));
    expect(column(typed.rows, 'temp')).toEqual(temps);
    const sparse = holed.map(({ temp, ...rest }) => (temp === null ? rest : { temp, ...rest }));
    expect(column((await completeTable(sparse, FAST)).rows, 'temp')).toEqual(temps);
    const texts = holed.map(({ time, temp, hum }) => ({
      time: time.toISOString(),
      temp: temp?.toFixed(1) ?? '',
      hum: hum.toFixed(1),
    }));
    const { rows } = await completeTable(texts, FAST);
    expect(column(rows, 'temp')).toEqual(temps.map((temp) => temp.toFixed(1)));
    expect(rows[40].time).toBe(truth[40].time.toISOString());
  });

  test("is the same from Arrow, whose nulls are no zeros, and from Arquero's tables", async () => {
    const vector = (name, type) => arrow.vectorFromArray(column(holed, name), type);
    const table = new arrow.Table({
      time: vector('time', new arrow.TimestampMillisecond()),
      temp: vector('temp', new arrow.Float64()),
      hum: vector('hum', new arrow.Float64()),
    });
    const { rows } = await completeTable(arrow.tableFromIPC(arrow.tableToIPC(table)), FAST);
    expect([column(rows, 'temp'), rows[40].time]).toEqual([temps, START + 40 * HOUR]);
    for (const other of [aq.from(holed), aq.from(holed).toArrow()]) {
      expect(column((await completeTable(other, FAST)).rows, 'temp')).toEqual(temps);
    }
  });

  test('keeps its fills without the new row', async () => {
    const { rows } = await completeTable(holed, { ...FAST, newRows: false });
    expect(rows.length).toBe(95);
    expect(rms(rows.map(({ temp }, at) => temp - temps[at + Number(at >= 40)]))).toBeLessThan(0.1);
  });
});

test("Arrow's decimals, big integers, dictionaries and dates before 1990 are read by their types", async () => {
  const count = 30;
  const cents = new Int32Array(4 * count).map((_, at) => (at % 4 === 0 ? -1050 - 25 * (at / 4) : -1));
  const nullBitmap = Uint8Array.of(0xff, 0xfb, 0xff, 0xff);
  const table = new arrow.Table({
    day: arrow.vectorFromArray(
      series(count, (n) => new Date(Date.UTC(1975, 0, n + Number(n > 20)))),
      new arrow.DateDay(),
    ),
    price: arrow.makeVector(
      arrow.makeData({
        type: new arrow.Decimal(2, 9),
        length: count,
        nullCount: 1,
        nullBitmap,
        data: new Uint32Array(cents.buffer),
      }),
    ),
    units: arrow.vectorFromArray(
      series(count, (n) => (n === 4 ? null : BigInt(100 + 2 * n))),
      new arrow.Int64(),
    ),
    state: arrow.vectorFromArray(series(count, (n) => (n === 6 ? null : n < 15 ? 'open' : 'shut'))),
  });
  const { rows } = await completeTable(table, FAST);
  expect([rows[0].price, rows[4].units, rows[6].state, rows[21].day]).toEqual([
    -10.5,
    108n,
    'open',
    Date.UTC(1975, 0, 21),
  ]);
  expect(rows[10].price).toBeCloseTo(-13, 1);
});

test('categories and booleans are filled with their own cells, each with its chance', async () => {
  const whole = samples(150).map((row) => ({ ...row, heavy: row.grade === 'high' }));
  const holes = blanked(
    blanked(whole, 'grade', (at) => at % 7 === 0),
    'heavy',
    (at) => at % 9 === 1,
    undefined,
  );
  const { rows, chances, filled } = await completeTable(
    blanked(holes, 'id', (at) => at === 3),
    FAST,
  );
  for (const name of ['grade', 'heavy']) {
    const gaps = [...rows.keys()].filter((at) => filled[name][at]);
    expect(gaps.filter((at) => rows[at][name] === whole[at][name]).length).toBeGreaterThan(0.85 * gaps.length);
    expect([...chances[name].keys()].filter((at) => chances[name][at] > 1 / 3 && chances[name][at] <= 1)).toEqual(gaps);
  }
  expect(rows[3].id).toBeNull();
});

test('an ignored column is not filled, and moves no fill', async () => {
  const rows = blanked(samples(80), 'mass', isGap).map((row, at) => ({ ...row, outcome: at % 6 ? row.length : null }));
  const reversed = rows.map((row, at) => ({ ...row, outcome: rows.at(-at).outcome }));
  const [first, second] = await Promise.all(
    [rows, reversed].map((each) => completeTable(each, { ...FAST, ignore: 'outcome' })),
  );
  expect(first.columns.mass).toEqual(second.columns.mass);
  expect(first.columns.outcome).toEqual(column(rows, 'outcome'));
});

test("a group's new row has its label and its properties, and its long gaps stay empty", async () => {
  const sites = { quay: 51.5, ridge: 52.25 };
  const rows = Object.entries(sites).flatMap(([site, lat], n) =>
    weather(60, n).map((row) => ({ ...row, site, lat, check: 'ok' })),
  );
  const holes = blanked(rows, 'temp', (at) => (at >= 57 && at < 63) || (at >= 20 && at < 25), -9999).toSpliced(80, 1);
  const { rows: filled, report } = await completeTable(holes, { ...FAST, missing: -9999, maxGap: '4h' });
  expect(filled[80]).toEqual({ ...rows[80], check: null, temp: expect.any(Number), hum: expect.any(Number) });
  // The six gaps that meet where the groups do are two gaps of three.
  expect([...filled.keys()].filter((at) => filled[at].temp === null)).toEqual([20, 21, 22, 23, 24]);
  expect(report.excluded).toBe(5);
});

test('an infinite cell and a limit stay, and a top answer is filled as it is typed', async () => {
  const rows = series(40, (t) => ({ step: t, size: t < 25 ? t >> 3 && 1 + (t & 1) : '3+', ratio: round(2 + t / 10) }));
  const holes = blanked(
    blanked(rows, 'size', (at) => at === 32),
    'ratio',
    (at) => at === 9,
    Infinity,
  );
  const result = await completeTable(
    blanked(holes, 'ratio', (at) => at === 10),
    FAST,
  );
  expect([result.rows[32].size, result.rows[9].ratio, result.rows[10].ratio]).toEqual(['3+', Infinity, 3]);
  expect(result.notes).toContainEqual(expect.stringMatching(/^Row 9, column "ratio" is infinite/));
});

test('a track goes on over the date line', async () => {
  const east = series(80, (t) => 176 + t / 10);
  const rows = east.map((degrees, t) => ({
    time: START + t * HOUR,
    lon: Math.abs(t - 40) < 4 ? null : round(((degrees + 180) % 360) - 180, 2),
  }));
  const { columns } = await completeTable(rows, FAST);
  expect(Math.max(...east.map((degrees, t) => Math.abs(((columns.lon[t] - degrees + 540) % 360) - 180)))).toBeLessThan(
    0.1,
  );
});

test("local midnights keep their zone's clock over a change", async () => {
  const { normal } = generator(3);
  const days = series(20, (day) => new Date(Date.UTC(2024, 2, 20) + day * DAY - (day > 11 ? 2 : 1) * HOUR));
  const rows = days.map((day) => ({ day, kwh: round(30 + normal()) })).toSpliced(10, 4);
  expect((await completeTable(rows, { ...FAST, timeZone: 'Europe/Paris' })).columns.day).toEqual(days);
});

test('a table without gaps is its own result, and one without readings is refused', async () => {
  const { rows, report } = await completeTable(truth);
  expect([rows, report.warnings[0].code]).toEqual([truth, 'NOTHING_MISSING']);
  await expect(completeTable([{ id: 'a', x: null }])).rejects.toMatchObject({ code: 'NOTHING_OBSERVED' });
  await expect(completeTable(holed, { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'ABORTED' });
});

describe('with a model', async () => {
  const known = samples(150).map((row, at) => ({
    ...row,
    heavy: row.grade === 'high',
    pets: ['None', '1', '2', ''][at % 4],
  }));
  const model = JSON.parse(JSON.stringify(await fit(known, FAST)));
  const row = { id: 'new', length: 20.2, mass: null, grade: null, heavy: null, pets: 'None' };

  test("a row alone is read as the model's table was, and is filled as it is among others", async () => {
    const [alone] = (await completeTable([row], { model })).rows;
    expect(alone).toEqual({ ...row, mass: expect.closeTo(160, -1.5), grade: 'high', heavy: true });
    const among = [...known.slice(0, 20), Object.fromEntries(Object.entries(row).reverse())];
    expect((await completeTable(among, { model })).rows.at(-1)).toEqual(alone);
  });

  test('so is a file of one row', async () => {
    const { text } = await fillText('pets,grade,heavy,mass,length\nNone,,,,20.2\n', { model });
    expect(text).toMatch(/\nNone,high,true,1[56]\d,20\.2\n$/);
  });

  test('a series keeps its time and its groups, which a few rows would not show', async () => {
    const rows = ['quay', 'ridge'].flatMap((place, n) => weather(96, n).map((each) => ({ ...each, place })));
    const next = blanked(rows.slice(0, 3), 'temp', (at) => at === 1);
    const result = await completeTable(next, { model: await fit(rows, FAST) });
    expect(result.report.table).toMatchObject({ time: ['time'], by: ['place'] });
    expect(Math.abs(result.rows[1].temp - rows[1].temp)).toBeLessThan(1.5);
  });

  test('a table that lacks a column is refused by its name', async () => {
    const refusal = { code: 'MODEL_MISMATCH', message: expect.stringMatching(/"mass", which the table lacks/) };
    await expect(completeTable([{ length: 1, grade: 'low', heavy: true, pets: '1' }], { model })).rejects.toMatchObject(
      refusal,
    );
  });
});
