// Tables from a file to a file.
import { DuckDBInstance } from '@duckdb/node-api';
import { completeTable } from 'dtnn';
import { read, write, writeTable } from 'dtnn/io';
import { describe, expect } from 'vitest';
import { test } from '../cli/harness.js';
import { series } from '../support/series.js';
import { blanked, cellsOf, DAY, fillText, HOUR, iso, open, samples, START, toCsv, weather } from './tables.js';

describe('text', () => {
  test('stays as typed, but for its filled cells and new rows', async () => {
    const line = (t, level = `${t},50`) => `${String(t).padStart(2, '0')}.05.2024;"Köln";${level};<0,5\r\n`;
    const wrap = (lines) => `\uFEFFPegel\r\nDatum;Ort;Stand;Nitrat\r\n${lines.join('')}Summe;;1;\r\n`;
    const days = series(20, (n) => n + 1);
    const { text } = await fillText(
      wrap(days.filter((t) => t !== 14).map((t) => (t === 6 ? line(t, 'k.A.') : line(t)))),
    );
    expect(text).toBe(wrap(days.map((t) => (t === 14 ? '14.05.2024;;14,50;\r\n' : line(t)))));
  });

  test('has its bounds and its flags in the same rows', async () => {
    const rows = samples(60).map((row) => ({ ...row, heavy: row.grade === 'high' ? 'yes' : 'no' }));
    const holes = ['length', 'grade', 'heavy'].reduce(
      (table, name) => blanked(table, name, (at) => at === 4, 'NA'),
      rows,
    );
    const like = await open(toCsv(holes));
    const result = await completeTable(like, { effort: 'fast', interval: true });
    const [values, lower, upper, filled] = await Promise.all(
      ['values', 'lower', 'upper', 'filled'].map(async (content) =>
        cellsOf(`${Buffer.from((await writeTable(result, { like, content })).bytes)}`),
      ),
    );
    expect([filled[0], filled[4], filled[5]]).toEqual([
      values[0],
      ['S1003', '0', '0', '0', '0'],
      ['S1004', '1', '0', '1', '1'],
    ]);
    expect(lower.toSpliced(5, 1)).toEqual(values.toSpliced(5, 1));
    expect([lower[5][1] - values[5][1], upper[5][1] - values[5][1]].map(Math.sign)).toEqual([-1, 1]);
    expect(lower[5].slice(3)).toEqual(['NA', expect.stringMatching(/^(yes|no)$/)]);
  });

  test('gains no formula, and keeps the zeros of a code, also in a workbook', async () => {
    const rows = series(30, (n) => ({
      size: n % 2 ? 20.5 + (n % 3) : 2.5,
      label: n % 2 ? '=SUM(A1)' : 'plain',
      zip: n % 2 ? '01067' : '80331',
    }));
    const content = toCsv(rows.with(7, { ...rows[7], label: null, zip: null }));
    expect(cellsOf((await fillText(content)).text)[8].slice(1)).toEqual(["'=SUM(A1)", '01067']);
    const { bytes } = await writeTable(await open(content), { name: 'in.xlsx' });
    const { columns } = await open((await fillText(bytes, {}, 'in.xlsx')).bytes, {}, 'out.xlsx');
    expect([columns.label[7], columns.zip[7]]).toEqual(['=SUM(A1)', '01067']);
  });

  test('may write midnight as the date alone', async () => {
    const rows = weather(60).map((row) => ({
      ...row,
      time: `${iso(row.time).replace(' ', 'T')}Z`.replace('T00:00Z', ''),
    }));
    const { text } = await fillText(toCsv(rows.toSpliced(25, 1)));
    expect(
      cellsOf(text)
        .slice(1)
        .map(([time]) => time),
    ).toEqual(rows.map(({ time }) => time));
  });

  test("gives a new day its zone's offset", async () => {
    const days = series(12, (n) => `${iso(Date.UTC(2024, 2, 25) + n * DAY, 10)}T00:00+0${n > 6 ? 2 : 1}:00`);
    const content = toCsv(days.map((day, n) => ({ day, kwh: 30.5 + n })).toSpliced(5, 4));
    const { text } = await fillText(content, { read: { timeZone: 'Europe/Paris' } });
    expect(
      cellsOf(text)
        .slice(1)
        .map(([day]) => day),
    ).toEqual(days);
  });
});

describe('JSON', () => {
  const lines = series(20, (t) => `{"id":${2n ** 60n + BigInt(t)},"step":${t},"level":${t}.50,"tags":["a",1.0]}`);
  const holed = lines.with(5, lines[5].replace('5.50', 'null')).with(9, lines[9].replace('"level":9.50,', ''));

  test('keeps every digit, and its form as an array or as lines', async () => {
    const filled = lines.with(5, lines[5].replace('5.50', '5.5')).with(9, holed[9].replace('}', ',"level":9.5}'));
    expect((await fillText(`[${holed}]`, {}, 'in.json')).text).toBe(`[\n${filled.join(',\n')}\n]\n`);
    expect((await fillText(holed.join('\r\n'), {}, 'in.jsonl')).text).toBe(`${filled.join('\n')}\n`);
  });

  test('is a tensor too', async () => {
    const like = await read({
      name: 'in.json',
      bytes: Buffer.from(JSON.stringify(blanked(weather(48), 'temp', (at) => at === 1))),
    });
    const [{ bytes }] = await write({ ...like, data: like.data.map((value) => value || 7.5) }, { like });
    expect([like.shape, JSON.parse(Buffer.from(bytes))[1].temp]).toEqual([[24, 2, 2], 7.5]);
  });

  test.for([
    ['[{"a":1},\n{"a":NaN}]', /in\.json: Line 2: .*as null/],
    ['{"a":1}\n{"a":', /Line 2: /],
    ['[[1,2]]', /array of objects/],
    ['[]', /array of objects/],
  ])('%j is refused', async ([content, message]) => {
    await expect(open(content, {}, 'in.json')).rejects.toMatchObject({
      code: 'MALFORMED_FILE',
      message: expect.stringMatching(message),
    });
  });
});

describe('Parquet from DuckDB', async () => {
  const database = await (
    await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' })
  ).connect();
  const query = async (sql) => (await database.runAndReadAll(sql)).getRowObjectsJson();
  await query(`CREATE TABLE truth AS SELECT
    TIMESTAMP '2024-05-01' + INTERVAL (t) HOUR AS time, t::INTEGER AS record, (t / 4)::DECIMAL(9, 2) AS price, 3 * t + 7 AS units,
    (t / 10)::FLOAT AS level, t < 20 AS open, if(t < 20, 'früh', 'spät') AS shift, 9007199254740993 + t AS ticket_id,
    (1234567890123456789012.1234 + t)::DECIMAL(30, 4) AS exact, make_timestamp_ns(123456789 + t) AS nanos, [t, 1] AS tags, {'a': t} AS box
    FROM range(48) AS hours(t)`);
  const FILLED = ['price', 'units', 'level', 'open', 'shift'];
  const holed = `SELECT * REPLACE (${FILLED.map((name, n) => `if(record = ${5 + n}, NULL, "${name}") AS "${name}"`)}) FROM truth`;
  const fill = async (folder, name, write = {}) => {
    const options = { ignore: ['exact', 'nanos'], write };
    folder.put(write.name ?? 'out.parquet', (await fillText(folder.bytes(name), options, name)).bytes);
  };

  test.for(['snappy', 'zstd', 'gzip'])(
    'is read back with its types and its values, from %s',
    async (codec, { folder }) => {
      await query(`COPY (${holed}) TO '${folder.path('in.parquet')}' (COMPRESSION ${codec})`);
      await fill(folder, 'in.parquet');
      const out = `'${folder.path('out.parquet')}'`;
      expect(await query(`DESCRIBE FROM ${out}`)).toEqual(await query('DESCRIBE FROM truth'));
      expect(await query(`FROM ${out}`)).toEqual(await query('FROM truth'));
    },
  );

  test('gains an absent row, and goes to CSV and back', async ({ folder }) => {
    await query(`COPY (FROM truth WHERE record <> 30) TO '${folder.path('in.parquet')}'`);
    await fill(folder, 'in.parquet');
    const row = await query(
      `SELECT epoch_ms(time) AS time, price, tags FROM '${folder.path('out.parquet')}' OFFSET 30 LIMIT 1`,
    );
    expect(row).toEqual([{ time: String(START + 30 * HOUR), price: '7.50', tags: null }]);

    await fill(folder, 'in.parquet', { name: 'out.csv' });
    await fill(folder, 'out.csv', { name: 'back.parquet' });
    const some = (source) =>
      query(`SELECT price::DOUBLE, units, level::FLOAT, shift, ticket_id::TEXT FROM ${source} LIMIT 30`);
    expect((await some(`'${folder.path('back.parquet')}'`)).map(Object.values)).toEqual(
      (await some('truth')).map(Object.values),
    );
  });

  test('is refused if it is cut, too large or packed in an unknown way', async ({ folder }) => {
    await query(`COPY truth TO '${folder.path('in.parquet')}' (COMPRESSION brotli)`);
    const bytes = folder.bytes('in.parquet');
    await expect(open(bytes, {}, 'in.parquet')).rejects.toMatchObject({
      code: 'UNSUPPORTED_FORMAT',
      message: expect.stringMatching(/BROTLI/),
    });
    await expect(open(bytes.subarray(0, 900), {}, 'in.parquet')).rejects.toMatchObject({ code: 'MALFORMED_FILE' });
    await query(`COPY truth TO '${folder.path('in.parquet')}'`);
    await expect(open(folder.bytes('in.parquet'), { maxBytes: 1000 }, 'in.parquet')).rejects.toMatchObject({
      code: 'TOO_LARGE',
    });
  });
});
