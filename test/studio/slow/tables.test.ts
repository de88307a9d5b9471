// What the studio shows and counts of a table is what its download holds.
import { complete, completeTable } from 'dtnn';
import { read, readTable } from 'dtnn/io';
import { describe, expect, test } from 'vitest';
import { number, sheetData, text as textCell, workbook } from '../../io/table/workbooks.js';
import { blanked, cellsOf, rms, round, samples, toCsv, weather } from '../../table/tables.js';
import {
  agree,
  BROWSERS,
  choose,
  chooseSegment,
  download,
  drawn,
  file,
  idle,
  offer,
  pick,
  reload,
  run,
  text,
  unfold,
  useStudio,
} from '../harness.js';

const csv = (name, rows) => ({ name, bytes: Buffer.from(typeof rows === 'string' ? rows : toCsv(rows)) });
const downloaded = async (page, delimiter) => cellsOf((await download(page)).bytes.toString(), delimiter);

async function shownRows(page) {
  await chooseSegment(page, 'Rows');
  await drawn(page);
  return page.$$eval('#rows tr', (rows) => rows.map(({ cells }) => [...cells].map((cell) => cell.textContent)));
}

/** What the list of columns says of each: its role, and what that comes to. */
async function columnsOf(page) {
  await chooseSegment(page, 'Columns');
  await drawn(page);
  const entries = await page.$$eval('#roles li', (items) =>
    items.map((item) => [
      item.querySelector('h3').textContent,
      [item.querySelector('select').value, item.lastChild.textContent],
    ]),
  );
  return Object.fromEntries(entries);
}

async function setRole(page, column, role) {
  await chooseSegment(page, 'Columns');
  await drawn(page);
  await choose(page, `#roles [name="${column}"]`, role);
}

async function toggle(page, selector) {
  await page.click(selector);
  await idle(page);
}

async function expectPlainWords(page) {
  expect(await page.$eval('body', (body) => body.textContent)).not.toMatch(/`|outliers:|clamped|Variable/);
}

for (const [name, browser] of BROWSERS) {
  describe.skipIf(browser.skip)(`tables in the studio, in ${name}`, () => {
    const openStudio = useStudio(browser);

    test('rows are added only as the page says, and the rows on show are those of the download', async () => {
      const page = await openStudio();
      const whole = weather(60).map(({ time, temp }, at) => ({
        time,
        record: `R-${at}`,
        temp,
        north: round(51.500011 + 1e-5 * Math.sin(at), 6),
        flow: round(1e7 + 1e5 * Math.cos(at / 5), 2),
        note: at === 3 ? 'checked by hand' : null,
      }));
      const rows = ['temp', 'north', 'flow']
        .reduce((table, column, n) => blanked(table, column, (at) => at === 10 + n), whole)
        .toSpliced(30, 2);
      await pick(page, csv('log.csv', rows));
      expect(await text(page, '#tally')).toMatch(/^9 cells missing .*, 6 of them in 2 added rows$/);
      await run(page);
      expect(await text(page, '#save-notes')).toBe('It has 2 more rows than your file, for absent times.');
      const longer = await downloaded(page);
      expect(longer.map(([time]) => time)).toEqual(cellsOf(toCsv(whole)).map(([time]) => time));
      const asNumbers = (table) =>
        table.map((cells) => cells.map((cell) => (cell && !isNaN(cell) ? Number(cell) : cell)));
      expect(asNumbers(await shownRows(page))).toEqual(asNumbers(longer));
      await page.click('#next-cell');
      expect(await text(page, '#cell-place')).toContain(`${longer[11][0]}, temp: ${longer[11][2]}, filled, likely`);

      await toggle(page, '#new-rows');
      await reload(page);
      await run(page);
      expect([await text(page, '#result-summary'), await text(page, '#save-notes')]).toEqual([
        expect.stringMatching(/^3 cells filled/),
        '',
      ]);
      expect(await downloaded(page)).toHaveLength(1 + rows.length);
      await choose(page, '#save-format', 'filled');
      const flags = (await downloaded(page)).slice(1);
      expect(
        flags.flatMap((cells, row) => cells.flatMap((cell, column) => (cell === '1' ? [[row, column]] : []))),
      ).toEqual([
        [10, 2],
        [11, 3],
        [12, 4],
      ]);

      await chooseSegment(page, 'Lines');
      await page.click('#next-gap');
      expect(await text(page, '#gap-place')).toBe(
        `Gap 1 of 1: ${longer[11][0]} to ${longer[13][0]}, in "temp", "north", "flow"`,
      );
      // The axis has room for the eight digits of the flow, and the times of all plots line up.
      const starts = () =>
        page.$$eval('.column .u-over', (areas) => [...new Set(areas.map(({ offsetLeft }) => offsetLeft))]);
      await expect.poll(async () => (await starts()).map((left) => left > 8 * 7)).toEqual([true]);
    });

    test('every column is listed with its role, which can be changed; categories are filled with their words', async () => {
      const page = await openStudio();
      const whole = Array.from({ length: 80 }, (_, at) => {
        const age = 20 + ((at * 37) % 60);
        return {
          id: `P-${at}`,
          height: 150 + ((at * 11) % 40),
          age,
          stage: age < 50 ? 'working' : 'retired',
          pet: ['cat', 'dog'][at % 2],
          remark: `seen on round ${at}`,
        };
      });
      await pick(
        page,
        csv(
          'survey.csv',
          blanked(whole, 'remark', (at) => at === 2),
        ),
      );
      expect(await text(page, '#advice')).toMatch(/^The only gaps are in "remark"/);

      const rows = blanked(
        blanked(whole, 'stage', (at) => at === 0 || at === 3),
        'pet',
        (at) => at === 7,
      );
      await pick(page, csv('survey.csv', rows));
      const roles = Object.entries(await columnsOf(page)).map(([column, [role]]) => `${column}: ${role}`);
      expect(roles).toEqual(['id: carry', 'height: fill', 'age: fill', 'stage: fill', 'pet: fill', 'remark: carry']);
      await setRole(page, 'pet', 'carry');
      await run(page);
      expect(await downloaded(page)).toEqual(cellsOf(toCsv(blanked(whole, 'pet', (at) => at === 7))));
      expect((await columnsOf(page)).stage[1]).toMatch(
        /^2 filled\. About .*% of the fills are likely to be wrong, against .*% for the commonest answer\.$/,
      );
      await setRole(page, 'pet', 'fill');
      await run(page);
      expect((await downloaded(page))[8][4]).toMatch(/^(cat|dog)$/);
    });

    test('a column can be made the groups, and no fill then crosses from one into another', async () => {
      const page = await openStudio();
      const whole = Array.from({ length: 60 }, (_, at) => ({
        lot: 101 + ((at * 7) % 12),
        weight: round(10 * (((at * 7) % 12) ** 2 % 13) + 0.1 * (at % 5)),
      }));
      const rows = blanked(whole, 'weight', (at) => at === 25);
      await pick(page, csv('lots.csv', rows));
      await setRole(page, 'lot', 'group');
      expect((await columnsOf(page)).lot).toEqual(['group', expect.stringMatching(/^12 groups/)]);
      await run(page);
      const expected = await completeTable(await readTable(csv('lots.csv', rows)), { by: 'lot', interval: true });
      expect(Number((await downloaded(page))[26][1])).toBe(expected.rows[25].weight);
      expect(Math.abs(expected.rows[25].weight - whole[25].weight)).toBeLessThan(5);
    });

    test('several markers are taken, and the options and kinds stay', async () => {
      const page = await openStudio();
      const markers = { 5: '-9999', 20: '-999,9', 30: '-9999', 31: '-9999', 32: '-9999' };
      const lines = weather(48).map(
        ({ temp }, at) =>
          `${at};${markers[at] ?? temp.toFixed(1).replace('.', ',')};${at === 9 ? 'ERR' : `${at % 7},5`}`,
      );
      await offer(page, csv('logger.csv', ['step;temp;level', ...lines].join('\n')));
      await expectPlainWords(page);
      await page.fill('#question [name=missing]', 'ERR');
      await toggle(page, '#question [type=submit]');
      await page.fill('#max-gap', '2');
      await setRole(page, 'level', 'count');
      await toggle(page, '#zeros-missing');
      await toggle(page, '#zeros-missing');
      expect(await page.inputValue('#missing')).toBe('ERR; -9999; -999.9');
      await unfold(page, '#about');
      await page.fill('#missing', 'ERR, -9999, -999,9');
      await page.$eval('#missing', (field) => field.blur());
      await idle(page);
      await run(page);
      const filled = (await downloaded(page, ';'))
        .slice(1)
        .map((cells) => cells.map((cell) => parseFloat(cell.replace(',', '.'))));
      expect([5, 20, 30, 31, 32].map((row) => Math.abs(filled[row][1] - weather(48)[row].temp) < 3)).toEqual([
        true,
        true,
        false,
        false,
        false,
      ]);
      expect(Number.isInteger(filled[9][2])).toBe(true);
    });

    test('any sheet can be chosen, also if the first cannot be read, and a workbook is counted as it is written', async () => {
      const page = await openStudio();
      const sheet = (heading, cellAt) =>
        sheetData(
          textCell('step') + textCell(heading),
          ...[0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 12, 13, 14, 15].map((step) => number(step) + cellAt(step)),
        );
      const sheets = {
        Draft: sheet('depth', (step) => (step === 4 ? textCell('broken') : number(step + 0.5))),
        Quay: sheet('level', (step) => (step === 4 ? '<c/>' : number(2 * step + 0.5))),
        Ridge: sheet('snow', (step) => number(step + 0.25)),
      };
      await offer(page, { ...workbook({ sheets }), name: 'book.xlsx' });
      await page.selectOption('#question [name=variable]', 'Quay');
      await toggle(page, '#question [type=submit]');
      await unfold(page, '#about');
      await page.click('#table-options');
      await page.selectOption('#question [name=header]', 'true');
      await toggle(page, '#question [type=submit]');
      expect([await text(page, '#variable-name'), await page.inputValue('#variable')]).toEqual(['Sheet', 'Quay']);
      await run(page);
      expect(await text(page, '#result-summary')).toMatch(/^1 cell filled[^.]*(\.\d)?[^.]*\.$/);
      const { level } = (await readTable(await download(page), { variable: 'Quay' })).columns;
      expect([level.length, level[4]]).toEqual([14, 8.5]);

      await toggle(page, '#new-rows');
      await run(page);
      expect(await text(page, '#save-notes')).toMatch(/2 more rows.*without formulas/);
      await choose(page, '#variable', 'Ridge');
      expect(await text(page, '#confirm-text')).toContain('a result that you have not downloaded');
      await page.click('#confirm-decline');
      const longer = await download(page);
      expect([longer.name, cellsOf(longer.bytes.toString())[10]]).toEqual(['book-completed.csv', ['9', '18.5']]);
      await choose(page, '#variable', 'Ridge');
      await agree(page);
      await choose(page, '#variable', 'Quay');
      await expectPlainWords(page);
    });

    test('a test gives each column its own error, an angle’s round the circle, and no figure over all', async () => {
      const page = await openStudio();
      const rows = Array.from({ length: 96 }, (_, at) => [
        at,
        round(5 + Math.sin(at / 4) + 0.3 * Math.sin(at * at)),
        (360 + Math.round(12 * Math.sin(at * at))) % 360,
      ]);
      await pick(page, csv('mast.csv', ['step,Wind,Wind', ...rows].join('\n')));
      await setRole(page, 'Wind (3)', 'angle');
      await chooseSegment(page, 'Test the method');
      await choose(page, '#pattern', 'random');
      await run(page);
      const estimates = (await downloaded(page)).slice(1);
      await choose(page, '#save-format', 'filled');
      const flags = (await downloaded(page)).slice(1);
      const missesOf = (column) =>
        rows.flatMap((cells, row) => (flags[row][column] === '1' ? estimates[row][column] - cells[column] : []));
      expect(Math.max(...missesOf(2).map(Math.abs))).toBeGreaterThan(300);
      const [speed, angle] = [missesOf(1), missesOf(2).map((miss) => ((miss + 540) % 360) - 180)].map((misses) =>
        Number(rms(misses).toPrecision(3)),
      );
      const columns = await columnsOf(page);
      expect(columns['Wind (2)'][1]).toMatch(new RegExp(`off by about ${speed} .*against [\\d.]+ for a straight line`));
      expect(columns['Wind (3)'][1]).toContain(`off by about ${angle}°`);
      expect(await page.$eval('#picture-figures', ({ hidden }) => hidden)).toBe(true);
    });

    test('a model is saved from one table, and fills a row of another alone', async () => {
      const page = await openStudio();
      const [known, fresh] = [samples(120), samples(1, 2)];
      const [first, second] = Object.keys(known[0]).filter((column) => typeof known[0][column] === 'number');
      await pick(page, csv('known.csv', known));
      await unfold(page, '#model');
      const model = await download(page, () => page.click('#save-model'));
      expect(model.name).toBe('known-model.json');

      const today = csv(
        'today.csv',
        blanked(fresh, second, () => true),
      );
      await pick(page, today);
      await pick(page, model, '#model-file');
      await reload(page);
      await run(page);
      const expected = await completeTable(await readTable(today), { model: JSON.parse(model.bytes) });
      const { columns } = await readTable(await download(page));
      expect([columns[first][0], columns[second][0]]).toEqual([fresh[0][first], expected.rows[0][second]]);
      expect(columns[second][0]).not.toBeNaN();

      await pick(page, csv('other.json', '[1'), '#model-file');
      expect(await text(page, '#error')).toContain('other.json is no model');
    });

    test('a mask empties cells by name or by position, and one that does not fit is refused', async () => {
      const page = await openStudio();
      const whole = weather(48).map((row, at) => ({ ...row, sky: at % 24 < 12 ? 'clear' : 'cloudy' }));
      // The file runs backwards, and its mask with it.
      const rows = whole.map((row, at) => ({ ...row, ...(at === 20 && { temp: 99, sky: 'clear' }) })).toReversed();
      const [typed, record] = [cellsOf(toCsv(rows)), 47 - 20];
      const changes = async () =>
        (await downloaded(page)).flatMap((cells, row) =>
          cells.flatMap((cell, column) => (cell === typed[row][column] ? [] : [[row - 1, typed[0][column], cell]])),
        );
      const named = rows.map(({ time }, at) => ({ time, sky: +(at !== record), temp: +(at !== record) }));
      await pick(page, csv('log.csv', rows));
      await pick(page, csv('named.csv', named), '#mask-files');
      await reload(page);
      await run(page);
      const emptied = rows.with(record, { ...rows[record], temp: null, sky: null });
      const expected = (await completeTable(await readTable(csv('log.csv', emptied)), { interval: true })).rows[record];
      expect(expected.temp).toBeLessThan(30);
      const found = await changes();
      expect(found.map(([row, name, cell]) => [row, name, Number(cell) || cell])).toEqual([
        [record, 'temp', expected.temp],
        [record, 'sky', 'cloudy'],
      ]);

      const data = new Uint8Array(48 * 2).map((_, at) => +!(at % 2 === 1 && at >> 1 >= 10 && at >> 1 < 14));
      await pick(page, await file('bare.npy', { data, shape: [48, 2] }), '#mask-files');
      expect(await text(page, '#source-notes')).toContain('The mask is laid on "temp", "hum".');
      await page.fill('#max-gap', '2');
      await run(page);
      expect(await changes()).toEqual([10, 11, 12, 13].map((row) => [row, 'hum', '']));

      for (const [mask, fault] of [
        [csv('short.csv', named.slice(1)), 'The mask has 47 rows, and the table has 48 rows.'],
        [csv('turned.csv', named.toReversed()), '"time" differs in row 1.'],
        [csv('other.csv', rows), 'A mask holds 1 for observed and 0 for missing, but "temp" holds'],
        [csv('wide.csv', '1,0,1,1,1\n'.repeat(48)), 'The mask has 5 columns'],
      ]) {
        await pick(page, mask, '#mask-files');
        expect(await text(page, '#error')).toContain(fault);
      }
    });

    test('another sheet of a workbook can be its mask, and stays in the download', async () => {
      const page = await openStudio();
      const sheet = (valueAt) =>
        sheetData(
          textCell('step') + textCell('level'),
          ...Array.from({ length: 16 }, (_, step) => number(step) + number(valueAt(step))),
        );
      const sheets = {
        Quay: sheet((step) => (step === 4 ? 20.5 : 2 * step + 0.5)),
        Valid: sheet((step) => +(step !== 4)),
      };
      await offer(page, { ...workbook({ sheets }), name: 'book.xlsx' });
      await unfold(page, '#about');
      await choose(page, '#mask', { label: 'Valid' });
      await run(page);
      const saved = await download(page);
      const [level, flags] = await Promise.all(
        ['Quay', 'Valid'].map(async (variable) => [...(await readTable(saved, { variable })).columns.level]),
      );
      expect(level).toEqual(Array.from({ length: 16 }, (_, step) => 2 * step + 0.5));
      expect(flags).toEqual(level.map((_, step) => +(step !== 4)));
    });

    test('a table can be taken as an array, and then has the other methods', async () => {
      const page = await openStudio();
      const input = csv(
        'log.csv',
        blanked(weather(48), 'temp', (at) => at === 20),
      );
      await pick(page, input);
      await setRole(page, 'hum', 'carry');
      await unfold(page, '#more-options');
      await page.click('#as-records');
      expect(await agree(page)).toContain('the roles that you gave its columns');
      await choose(page, '#method', 'halrtc');
      await run(page);
      await choose(page, '#save-format', 'npy');
      const [saved, expected] = [
        await read(await download(page)),
        await complete(await read(input), { method: 'halrtc' }),
      ];
      expect(saved.shape).toEqual(expected.shape);
      expect([...saved.data]).toEqual([...expected.data].map((value) => expect.closeTo(value, 3)));
      await toggle(page, '#as-records');
      expect(await page.isVisible('#method')).toBe(false);
    });

    test('a column of a wide matrix can be given a kind', async () => {
      const page = await openStudio();
      // Column 3 turns through north at its gap.
      const valueAt = (row, column) => (column === 3 ? (320.5 + 4 * row) % 360 : 20 + 9 * Math.sin(row / 3 + column));
      const data = new Float64Array(30 * 20).map((_, at) => (at === 203 ? NaN : valueAt(Math.floor(at / 20), at % 20)));
      const miss = async () => Math.abs((((await read(await download(page))).data[203] + 179.5) % 360) - 180);
      await pick(page, await file('wide.npy', { data, shape: [30, 20] }));
      await run(page);
      expect(await miss()).toBeGreaterThan(20);
      await setRole(page, '3', 'angle');
      await run(page);
      expect((await columnsOf(page))['Column 3']).toEqual(['angle', expect.stringMatching(/^1 filled/)]);
      expect(await miss()).toBeLessThan(5);
    });

    test('a table that holds a tensor says so before its download gains rows', async () => {
      const page = await openStudio();
      const rows = [0, 1, 2, 3, 4].flatMap((x) =>
        [0, 1, 2, 3].flatMap((y) => [0, 1, 2].map((z) => ({ x, y, z, value: x + y + z / 2 }))),
      );
      await pick(page, csv('field.csv', rows.toSpliced(28, 1)));
      await run(page);
      const { bytes, warning } = await download(page);
      expect(warning).toMatch(/^It has 1 more row than your file/);
      expect(cellsOf(bytes.toString())).toHaveLength(1 + rows.length);
      await toggle(page, '#as-records');
      expect(Object.keys(await columnsOf(page))).toEqual(['x', 'y', 'z', 'value']);
    });
  });
}
