import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { read, write } from '../../../ts/io/index.js';
import { lines, range, readTable, toText } from './tables.js';
import { number, partsOf, SAMPLE, sheetData, text, workbook } from './workbooks.js';

const oneSheet = (xml, rest = {}) => workbook({ sheets: { data: xml }, ...rest });

async function fill(like, value, options = {}) {
  const data = like.data.map((entry) => (Number.isNaN(entry) ? value : entry));
  const notes = [];
  const [{ bytes }] = await write(
    { data, shape: like.shape },
    { like, onNote: (note) => notes.push(note), ...options },
  );
  return { bytes, notes };
}

test('the sheet with data is read, without its column of formulas', async () => {
  const dataset = await read({ ...workbook(SAMPLE), name: 'nameless' });
  expect(dataset).toMatchObject({ format: 'xlsx', variable: 'data', shape: [4, 1, 2] });
  expect([...dataset.data]).toEqual([1.5, 3, NaN, 4, NaN, NaN, 2.5, NaN]);
  expect(dataset.axes.map(({ labels }) => labels.join())).toEqual([
    '00:00,06:00,12:00,18:00',
    '2024-01-01',
    'temp,rain',
  ]);
});

test('only the filled cells change, and formulas are computed again', async () => {
  const file = workbook(SAMPLE);
  const before = partsOf(file.bytes);
  expect(partsOf((await fill(await read(file), 7.26)).bytes)).toEqual({
    ...before,
    'xl/workbook.xml': before['xl/workbook.xml'].replace('</sheets>', '$&<calcPr fullCalcOnLoad="1"/>'),
    'xl/data.xml': before['xl/data.xml']
      .replace('<c s="4"/>', '<c r="B3" s="4"><v>7.3</v></c>')
      .replace('<c r="C4" t="s"><v>1</v></c>', '<c r="B4" s="4"><v>7.3</v></c><c r="C4"><v>7</v></c>')
      .replace('</row></sheetData>', '<c r="C5" s="0"><v>7</v></c>$&'),
  });
});

test('empty and absent rows of a matrix are filled, wherever it lies', async () => {
  const row = (at) => `<row r="${at}"><c r="C${at}"><v>1</v></c><c><v>2</v></c></row>`;
  const like = await read(oneSheet(`<sheetData>${row(3)}<row r="5"/>${row(7)}</sheetData>`));
  const { data } = await read({ name: 'a.xlsx', bytes: (await fill(like, 9)).bytes });
  expect([...data]).toEqual([1, 2, 9, 9, 9, 9, 9, 9, 1, 2]);
});

test('a formula among values is never overwritten, and absent rows are only noted', async () => {
  const cells = [number(1), '<c t="e"><f>1/0</f><v>#DIV/0!</v></c>', number(3), number(4)];
  const file = oneSheet(
    sheetData(text('date') + text('a'), ...[0, 1, 2, 4].map((day, at) => number(45292 + day, 1) + cells[at])),
  );
  const { bytes, notes } = await fill(await read(file), 2);
  expect(partsOf(bytes)).toEqual(partsOf(file.bytes));
  expect(notes).toEqual([expect.stringMatching(/left as they are: B3/), expect.stringMatching(/no row for 1 /)]);
});

test.each([
  [
    'dates from 1904',
    [0, 1].map((day) => number(43830 + day, 1)),
    '<workbookPr date1904="1"/>',
    ['2024-01-01', '2024-01-02'],
  ],
  ['times of day', [0.25, 0.5].map((time) => number(time, 3)), '', ['06:00:00', '12:00:00']],
  ['ISO dates', [1, 2].map((day) => `<c t="d"><v>2024-01-0${day}</v></c>`), '', ['2024-01-01', '2024-01-02']],
])('%s', async (_, times, properties, spelled) => {
  const xml = sheetData(text('when') + text('a'), ...times.map((time) => time + number(1)));
  const { bytes } = await fill(await read(oneSheet(xml, { properties })), 0, { name: 'a.csv' });
  expect(toText(bytes)).toBe(
    lines(
      'when,a',
      spelled.map((time) => `${time},1`),
    ),
  );
});

test('numbers stored as text keep their value beside real ones', async () => {
  const { data } = await read(oneSheet(sheetData(text('a'), text('1,5'), number(1.234), text('1.234,5'))));
  expect([...data]).toEqual([1.5, 1.234, 1234.5]);
});

test('a merged label holds for each of its rows, and true and false are filled as such', async () => {
  const flag = (value) => `<c t="b"><v>${value}</v></c>`;
  const rows = [
    text('oak') + number(1.5) + flag(1),
    `<c/>${number(2.5)}`,
    text('ash') + number(3.5) + flag(0),
    `<c/>${number(4.5)}${flag(0)}`,
  ];
  const merges = '<mergeCells><mergeCell ref="A2:A3"/><mergeCell ref="A4:A5"/></mergeCells>';
  const like = await read(oneSheet(sheetData(text('kind') + text('a') + text('alive'), ...rows) + merges));
  expect(like.hints.axes[0].categories[0].codes).toEqual([0, 0, 1, 1]);
  expect(partsOf((await fill(like, 0.9)).bytes)['xl/data.xml']).toContain('<c r="C3" t="b"><v>1</v></c>');
});

test.each([
  ['an absent sheet', workbook(SAMPLE), { variable: 'x' }, 'INVALID_OPTION', /no sheet "x".*"cover", "data"/],
  ['a part over the limit', workbook(SAMPLE), { maxBytes: 500 }, 'TOO_LARGE', /limit of 500/],
  [
    'a far corner',
    oneSheet(`<sheetData><row>${number(1)}</row><row r="99999"><c r="ZZ99999"><v>1</v></c></row></sheetData>`),
    {},
    'TOO_LARGE',
    /A1 to ZZ99999/,
  ],
  [
    'one long string in every cell',
    oneSheet(sheetData('<c t="s"><v>0</v></c>'.repeat(99)), { strings: [`<t>${'x'.repeat(999)}</t>`] }),
    { maxBytes: 9999 },
    'TOO_LARGE',
    /text/,
  ],
  [
    'a word among numbers',
    oneSheet(sheetData(text('a'), ...range(3).map((at) => number(at)), text('ten'))),
    {},
    'MALFORMED_FILE',
    /Line 5, column "a": "ten"/,
  ],
  [
    'a password',
    { name: 'a.xlsx', bytes: Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0) },
    {},
    'UNSUPPORTED_FORMAT',
    /password/,
  ],
])('%s is refused', (_, file, options, code, message) =>
  expect(read(file, options)).rejects.toMatchObject({ code, message: expect.stringMatching(message) }),
);

const python = (script, input?) => spawnSync(process.env.PYTHON ?? '/usr/bin/python3', ['-c', script], { input });

test.skipIf(python('import openpyxl').status !== 0)(
  'openpyxl reads a new workbook, in which text stays text',
  async () => {
    const like = await readTable(lines('name;code;a', '=1+1;007;1,5', 'a&<b>;008;'), { value: 'a', keys: [] });
    const { stdout } = python(
      'import io, json, sys, openpyxl\n' +
        'sheet = openpyxl.load_workbook(io.BytesIO(sys.stdin.buffer.read())).active\n' +
        'print(json.dumps([[[cell.data_type, cell.value] for cell in row] for row in sheet[2:3]]))',
      (await fill(like, 2.5, { name: 'a.xlsx' })).bytes,
    );
    expect(JSON.parse(String(stdout)).flat(2)).toEqual([
      's',
      '=1+1',
      's',
      '007',
      'n',
      1.5,
      's',
      'a&<b>',
      's',
      '008',
      'n',
      2.5,
    ]);
  },
);

describe('a log as people keep it', () => {
  const STYLE = { date: 1, dateAndTime: 2, unit: 4, elapsed: 5 };
  /** 40 rows, of which the fifth lacks its first reading. `more` gives a row's further cells. */
  const rowsOf = (key, more = () => '') => [
    text('time') + text('a') + text('b'),
    ...range(40).map(
      (i) => key(i) + (i === 4 ? '' : number(i + 0.5)) + `<c r="C${i + 2}"><v>${i % 7}</v></c>` + more(i),
    ),
  ];
  const hourly = (i) => number(45292 + i / 24, STYLE.dateAndTime);
  const open = (rows, others) => read(workbook({ sheets: { data: sheetData(...rows), ...others } }));
  const readings = ({ data }) => data.filter(Number.isFinite).length;

  test.each([
    ['within a second', (i) => number(45292 + i / 4 / 86400, STYLE.dateAndTime), '2024-01-01 00:00:09.750'],
    ['in elapsed hours', (i) => number((3 * i) / 24, STYLE.elapsed), '117:00:00'],
    ['before 1900', (i) => number(i - 400, STYLE.date), '1899-01-03'],
  ])('may have times %s', async (_, key, last) => {
    const like = await open(rowsOf(key));
    expect(readings(like)).toBe(79);
    expect(toText((await fill(like, 1, { format: 'csv' })).bytes)).toContain(`${last},39.5,4`);
  });

  test('keeps totals and notes out of the data', async () => {
    const beside = (i) => (i < 2 ? `<c r="E${i + 2}" t="str"><v>limit</v></c>${number(25)}` : '');
    const like = await open([...rowsOf(hourly, beside), `<c/>${number(796)}${number(115)}`]);
    expect([readings(like), like.shape.at(-1)]).toEqual([79, 2]);
    expect(like.notes.join()).toMatch(/line 42 .*column E.* F, beside the table/);
  });

  test('keeps estimates out of the range of an array formula', async () => {
    const rows = rowsOf(hourly, (i) => {
      const formula = i === 0 ? '<f t="array" ref="D2:D41">2*B2:B41</f>' : '';
      return i === 4 ? '<c t="e"><v>#N/A</v></c>' : `<c>${formula}<v>${2 * i + 1}</v></c>`;
    });
    const like = await open([rows[0] + text('twice'), ...rows.slice(1)]);
    expect(partsOf((await fill(like, 1)).bytes)['xl/data.xml']).toContain('#N/A');
  });

  test("gives a new cell its column's usual style, and has another sheet's formulas computed", async () => {
    const rows = rowsOf(hourly).map((row) => row.replace(number(3.5), number(3.5, STYLE.unit)));
    const like = await open(rows, { summary: sheetData('<c><f>SUM(data!B:B)</f><v>0</v></c>') });
    const parts = partsOf((await fill(like, 4.5)).bytes);
    expect(parts['xl/data.xml']).toContain('<c r="B6" s="0"><v>4.5</v></c>');
    expect(parts['xl/workbook.xml']).toContain('fullCalcOnLoad="1"');
  });
});
