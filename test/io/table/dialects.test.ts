import { describe, expect, test } from 'vitest';
import {
  expectRefusal,
  filled,
  filledBytes,
  joined,
  lines,
  long,
  readTable,
  shuffled,
  toText,
  wide,
} from './tables.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const mapNumbers = (rows, change) =>
  rows.map((cells) => cells.map((cell) => (/^\d+\.\d+$/.test(cell) ? change(cell) : cell)));
const grouped = (group, mark) => (cell) => cell.replace('.', mark).replace(/^\d(?=\d{3})/, `$&${group}`);
const quoteAll = (rows) => rows.map((cells) => cells.map((cell) => `"${cell}"`));

const SAVED_AS = {
  clean: (rows) => joined(rows),
  'UTF-8 with a mark': (rows) => `\uFEFF${joined(rows)}`,
  'UTF-16LE': (rows) => utf16(`\uFEFF${joined(rows, '\t')}`),
  'UTF-16BE': (rows) => utf16(`\uFEFF${joined(rows)}`).swap16(),
  'UTF-16 without a mark': (rows) => utf16(joined(rows)),
  'Windows-1252': (rows) => Buffer.from(joined(rows), 'latin1'),
  CRLF: (rows) => joined(rows).replaceAll('\n', '\r\n'),
  CR: (rows) => joined(rows).replaceAll('\n', '\r'),
  'mixed line ends': (rows) => rows.map((cells, at) => cells.join() + ['\n', '\r\n', '\r'][at % 3]).join(''),
  'no last line end': (rows) => joined(rows).trimEnd(),
  pipes: (rows) => joined(rows, '|'),
  'all quoted': (rows) => joined(quoteAll(rows)).replaceAll('\n', '\r\n'),
  'spaces after commas': (rows) => joined(rows, ', '),
  'spaces before quotes': (rows) => joined(quoteAll(mapNumbers(rows, grouped(',', '.'))), ', '),
  'a declared delimiter': (rows) => `sep=;\n${joined(rows, ';')}`,
  'decimal commas': (rows) => joined(mapNumbers(rows, grouped('', ',')), ';'),
  'quoted decimal commas': (rows) => joined(mapNumbers(rows, (cell) => `"${grouped('', ',')(cell)}"`)),
  'thousands points': (rows) => joined(mapNumbers(rows, grouped('.', ',')), ';'),
  'thousands spaces': (rows) => joined(mapNumbers(rows, grouped('\u202f', ',')), ';'),
  'thousands apostrophes': (rows) => joined(mapNumbers(rows, grouped("'", '.')), ';'),
  exponents: (rows) => joined(mapNumbers(rows, (cell) => Number(cell).toExponential(6))),
  'title rows': (rows) => `Counts, January 2024\n\n${joined(rows)}`,
  'padded export details': (rows) => {
    const pad = ','.repeat(rows[0].length - 2);
    return `Exported,2024-02-01${pad}\nInterval,6${pad}\n${joined(rows)}`;
  },
  'a row of groups': (rows) => joined([rows[0].map((_, at) => ['Where', '', 'What', ''][at]), ...rows]),
  'a row of units': ([header, ...rows]) => joined([header, header.map((_, at) => (at < 2 ? '' : 'veh/h')), ...rows]),
  'empty rows': (rows) => joined([[], ...rows.slice(0, 3), ['  '], ['', '', ''], ...rows.slice(3), [], ['', '', '']]),
  'comments and a fence': (rows) => joined([['```csv'], ...rows.slice(0, 4), ['# moved'], ...rows.slice(4), ['```']]),
  'totals and a note': (rows) => joined([...rows, rows[0].map((_, at) => (at ? '99' : 'Total')), ['Source: city']]),
  'a repeated header': (rows) => joined([...rows.slice(0, 6), rows[0], ...rows.slice(6)]),
  'a trailing delimiter': (rows) => joined(rows.map((cells) => [...cells, ''])),
  'an extra column': (rows) => joined(rows.map((cells, at) => [...cells, at ? `by ${at % 2}` : 'Operator'])),
  'row numbers': (rows) => joined(rows.map((cells, at) => [at ? at - 1 : '', ...cells])),
  'row numbers from R': (rows) => joined(rows.map((cells, at) => (at ? [at, ...cells] : cells))),
  'no header': (rows) => joined(rows.slice(1)),
  'unsorted rows': ([header, ...rows]) => joined([header, ...shuffled(rows)]),
};

describe.each(Object.entries({ wide, long }))('a %s table', (_, table) => {
  test.each(Object.entries(SAVED_AS))('reads and is written back with %s', async (_, save) => {
    const content = save(table.rows);
    const dataset = await readTable(content);
    expect([dataset.shape, [...dataset.data]]).toEqual([table.shape, table.data]);

    const output = await filledBytes(content, 7.5);
    const again = await readTable(output);
    expect([...again.data]).toEqual(table.data.map((value) => (Number.isNaN(value) ? 7.5 : value)));
    expect(again.axes).toEqual(dataset.axes);
    expect([...(await filledBytes(output, 0))]).toEqual([...output]);
  });
});

describe('encodings', () => {
  const body = lines('2024-01-01 00:00,1.5,', '2024-01-01 01:00,,2.5');
  const done = lines('2024-01-01 00:00,1.5,9.0', '2024-01-01 01:00,9.0,2.5');
  const withHeader = (hex, rest) =>
    Buffer.concat([Buffer.from('time,a,'), Buffer.from(`${hex}0a`, 'hex'), Buffer.from(rest)]);

  test.each([
    ['gbk', 'b1b1bea9', '北京'],
    ['gb18030', 'b1b181308130', '北\u0080'],
    ['shift_jis', '955c8ea6', '表示'],
    ['windows-1251', 'cceef1f2', 'Мост'],
    [undefined, '8020e9', '€ é'],
  ])('%s is kept', async (encoding, hex, label) => {
    expect((await readTable(withHeader(hex, body), { encoding })).axes[2].labels).toEqual(['a', label]);
    expect(Buffer.from(await filledBytes(withHeader(hex, body), 9, { encoding }))).toEqual(withHeader(hex, done));
  });

  test('UTF-16 keeps its mark and byte order', async () => {
    const save = (rest) => utf16(`\uFEFFtime,a,🚗\n${rest}`).swap16();
    expect(Buffer.from(await filledBytes(save(body), 9))).toEqual(save(done));
    expect(toText(await filledBytes(`\uFEFFtime,a,b\n${body}`, 9))).toBe(`\uFEFFtime,a,b\n${done}`);
  });

  test('another script, or two encodings in one file, needs the option', async () => {
    await expectRefusal(withHeader('b1b1bea9', body), 'AMBIGUOUS_FILE', /Line 1 .*`encoding`/);
    await expectRefusal(withHeader('636166c3a920e9', body), 'AMBIGUOUS_FILE', /mixes two/);
    await expectRefusal(withHeader('e9', body), 'MALFORMED_FILE', /Line 1 is not valid utf-8/, { encoding: 'utf8' });
    await expectRefusal(body, 'INVALID_OPTION', /Unknown encoding "klingon"/, { encoding: 'klingon' });
  });
});

describe('numbers', () => {
  const column = (delimiter, ...cells) =>
    lines(
      `t${delimiter}a`,
      cells.map((cell, at) => `${at}${delimiter}${cell}`),
    );
  const valuesOf = async (content, options) => [...(await readTable(content, options)).data];

  test.each(['', 'NA', 'n/a', 'NaN', 'null', 'None', '-', '#N/A', '#DIV/0!', '\\N', '<NA>', '""'])(
    '%j is a gap',
    async (gap) => {
      expect(await valuesOf(column(',', 1, gap, 3))).toEqual([1, NaN, 3]);
    },
  );

  test('typographic spellings', async () => {
    const cells = ['１２．５', '−3', '+.5', '1E3', '"12,34,567"', '-inf'];
    expect(await valuesOf(column(',', ...cells))).toEqual([12.5, -3, 0.5, 1000, 1234567, -Infinity]);
  });

  test.each(['about 5', '0x10', '5%', '10²', '1.2.3', '"1,5"'])('%s is refused with its place', async (cell) => {
    await expectRefusal(column(',', 1.5, cell, 3), 'MALFORMED_FILE', /Line 3, column "a": .* is not a number/);
  });

  test('a faulty first row is not taken for units', async () => {
    await expectRefusal(column(',', 'about 5', 2, 3), 'MALFORMED_FILE', /Line 2, column "a"/);
  });

  test('1.234 beside whole numbers needs the option, unless another cell settles it', async () => {
    await expectRefusal(column(';', 987, '1.234'), 'AMBIGUOUS_FILE', /Line 3.*"1.234" may be 1.234 or 1234.*`decimal`/);
    expect(await valuesOf(column(';', 987, '1.234'), { decimal: ',' })).toEqual([987, 1234]);
    expect(await valuesOf(column(';', 987, '1.234', '0,5'))).toEqual([987, 1234, 0.5]);
    expect(await valuesOf(column(';', 987, '1.234', '0.125'))).toEqual([987, 1.234, 0.125]);
    const { data, notes } = await readTable(column(',', 987, '"1,234"'));
    expect([[...data], notes]).toEqual([[987, 1234], [expect.stringContaining('was read as 1234')]]);
  });

  test('estimates have the decimals and the mark of the table', async () => {
    expect(await filled(column(';', '1,50', 'NA', '2'), Math.PI)).toBe(column(';', '1,50', '3,14', '2'));
    expect(await filled(column(',', '"1,5"', '', '2'), Math.PI)).toBe(column(',', '"1,5"', '"3,1"', '2'));
    expect(await filled(column(',', '1.5e-7', '', '2e-7'), 1.2345e-7)).toBe(
      column(',', '1.5e-7', '0.00000012', '2e-7'),
    );
  });

  test('whole numbers stay whole unless floats are asked for', async () => {
    expect(await filled(column(',', '007', '', 2), 2.75)).toBe(column(',', '007', 3, 2));
    expect(await filled(column(',', '007', '', 2), 2.75, {}, { dtype: 'float64' })).toBe(column(',', '007', 2.75, 2));
  });
});

describe('damaged files', () => {
  const text = joined(long.rows);

  test('a cut in the last row is refused or noted', async () => {
    const lastRow = text.trimEnd().lastIndexOf('\n') + 1;
    for (let end = lastRow + 1; end <= text.lastIndexOf(','); end++) {
      await expectRefusal(text.slice(0, end), 'MALFORMED_FILE', /Line 12 .*truncated/);
    }
    expect((await readTable(text.slice(0, -2))).notes).toEqual([expect.stringContaining('truncated')]);
  });

  test.each([
    ['an open quote', `${text}"caf`, /Line 13: a quote is never closed/],
    ['a short row', text.replace(',9,', ','), /Line 2 has 3 cells/],
    ['a long row', text.replace('1003.25', '1003,25'), /Line 5 has 5 cells/],
    ['no data', 'a,b,c\n', /no rows of numbers/],
    ['an empty key', text.replace('\ncafé 10,', '\n,'), /Line 8, column "sensor": the key is empty/],
    ['half a UTF-16 character', utf16(`\uFEFF${text}`).subarray(0, -1), /cut short/],
    ['binary data', new Uint8Array(2000), /binary/],
  ])('%s', (_, content, message) => expectRefusal(content, 'MALFORMED_FILE', message));
});
