import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { read, write } from 'dtnn/io';
import { unzipSync, zipSync } from 'fflate';
import { describe, expect, onTestFinished, test } from 'vitest';
import { CHROMIUM } from '../../browser/launch.js';
import {
  choose,
  chooseSegment,
  cube,
  download,
  drawn,
  drop,
  facts,
  file,
  holed,
  idle,
  pick,
  run,
  text,
  unfold,
  useStudio,
} from '../harness.js';
import { blanked, cellsOf, toCsv, weather } from '../../table/tables.js';

const unzip = ({ bytes }) => Object.entries(unzipSync(bytes)).map(([name, content]) => ({ name, bytes: content }));
const table = (name, rows) => ({ name, bytes: Buffer.from(rows.join('\n')) });
const bytesOf = ({ data, shape }) => ({ data: Uint8Array.from(data, (value) => 1 + 250 * value), shape });

describe.skipIf(CHROMIUM.skip)('files in the studio', () => {
  const openStudio = useStudio();

  test('gives each single-file format back as it came, with the observations untouched', async () => {
    const page = await openStudio();
    const shapes = {
      'a.npz': [40],
      'a.mat': [12, 10],
      'a.NII': [8, 6, 4, 5],
      'a.tif': [12, 10, 6],
      'a.png': [12, 10, 3],
      'a.y4m': [12, 10, 4],
    };
    for (const [name, shape] of Object.entries(shapes)) {
      const { data } = holed(bytesOf(cube([shape[0], 1, shape.slice(1).reduce((a, b) => a * b, 1)])), 0);
      const input = await file(name, { data, shape });
      await pick(page, input);
      await page.click('#zeros-missing');
      await idle(page);
      await run(page);
      const saved = await download(page);
      const result = await read(saved);
      expect(saved.name).toBe(name.toLowerCase().replace('.', '-completed.'));
      expect(result).toMatchObject({ format: (await read(input)).format, dtype: 'uint8', shape });
      expect(result.data.map((value, at) => (data[at] ? value : 0))).toEqual(data);
      expect(result.data.filter((value) => value === 0).length).toBeLessThan(data.length / 20);
    }
  });

  test('takes a dropped ENVI pair and a folder of frames, and gives each back in an archive', async () => {
    const page = await openStudio();
    await drop(page, await write(holed(cube()), { name: 'scene.hdr' }));
    await run(page);
    const pair = await download(page);
    expect(pair.name).toBe('scene-completed.zip');
    expect(await read(unzip(pair))).toMatchObject({ format: 'envi', shape: [24, 20, 12] });

    const folder = mkdtempSync(join(tmpdir(), 'clip.v2-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const names = ['f1.png', 'f2.png', 'f10.png'];
    for (const name of names)
      writeFileSync(join(folder, name), (await file(name, { ...bytesOf(cube([12, 10, 1])), shape: [12, 10] })).bytes);
    await page.setInputFiles('#folder', folder);
    await page.getByText(basename(folder), { exact: true }).waitFor();
    await chooseSegment(page, 'Test the method');
    await choose(page, '#pattern', 'random');
    await run(page);
    expect(unzip(await download(page)).map(({ name }) => basename(name))).toEqual(names);
  });

  test('asks which variable is meant, and takes a mask from another or from a file', async () => {
    const page = await openStudio();
    const mask = { data: Uint8Array.from({ length: 24 * 20 }, (_, at) => at % 4 > 0), shape: [24, 20] };
    const members = { day: cube(), night: cube(), valid: mask };
    const entries = await Promise.all(
      Object.entries(members).map(async ([name, tensor]) => [`${name}.npy`, (await file('x.npy', tensor)).bytes]),
    );
    await pick(page, { name: 'scene.npz', bytes: zipSync(Object.fromEntries(entries)) });
    await page.getByLabel('Variable to fill').selectOption('night');
    await page.getByRole('button', { name: 'Open', exact: true }).click();
    await idle(page);
    expect(await page.inputValue('#variable')).toBe('night');

    await unfold(page, '#about');
    await choose(page, '#mask', { label: 'valid' });
    expect((await facts(page, '#source-facts')).Gaps).toMatch(/^25%/);
    await pick(page, await file('half.npy', { ...mask, data: mask.data.map((_, at) => at % 2) }), '#mask-files');
    expect((await facts(page, '#source-facts')).Gaps).toMatch(/^50%/);
  });

  test('asks how an ambiguous table is to be read, and lets the answer be changed', async () => {
    const page = await openStudio();
    const rows = ['time,north,south', '01/02/2024 00:00,1.0,5', '01/02/2024 06:00,2.0,', '01/02/2024 12:00,3.0,7'];
    const answer = async () => {
      await page.getByRole('button', { name: 'Open', exact: true }).click();
      await idle(page);
    };
    await pick(page, table('flow.csv', rows));
    expect(await text(page, '#question-reason')).toContain('Set “Date order”');
    await page.locator(':focus').selectOption('dmy');
    await answer();
    await chooseSegment(page, 'Columns');
    expect(await text(page, '#roles .fate')).toMatch(/^From 2024-02-01 00:00 to 2024-02-01 12:00/);

    await unfold(page, '#about');
    await page.click('#table-options');
    await page.getByLabel('Value columns').fill('south');
    await answer();
    expect((await facts(page, '#source-facts')).Columns).toBe('1 to fill, 1 carried along');
    await run(page);
    const lines = (await download(page)).bytes.toString().trim().split('\n');
    expect(lines).toEqual(rows.with(2, expect.stringMatching(/^01\/02\/2024 06:00,2\.0,[5-7]/)));
  });

  test('fills a tidy table by its groups, with its categories, and adds no row outside a span', async () => {
    const page = await openStudio();
    const whole = ['quay', 'ridge'].flatMap((site, n) =>
      weather(72, n)
        .slice(24 * n)
        .map(({ time, temp }) => ({ time, site, temp, sky: temp > 14 ? 'sun' : 'cloud', snow: null })),
    );
    const holed = blanked(
      blanked(whole, 'temp', (at) => at >= 30 && at < 36),
      'sky',
      (at) => at === 50,
    ).toSpliced(90, 1);
    await pick(page, { name: 'sites.csv', bytes: Buffer.from(toCsv(holed)) });
    expect(await text(page, '#roles')).toMatch(/site.*2 groups.*snow.*\(no reading\)/s);
    expect(await text(page, '#new-rows-name')).toBe('Add 1 row for absent times');
    expect(await text(page, '#tally')).toMatch(/^9 \w+ missing/);
    await run(page);
    await chooseSegment(page, 'Lines');
    await drawn(page);
    expect(await page.locator('.column h3').allTextContents()).toEqual([
      'quay · temp',
      'quay · sky',
      'ridge · temp',
      'ridge · sky',
    ]);
    expect(await text(page, '#result-summary')).toMatch(/^9 \w+ filled in [^.]*(\.\d+)?[^.]*\.$/);
    const filled = cellsOf((await download(page)).bytes.toString());
    expect(filled.map((cells) => cells.slice(0, 2))).toEqual(cellsOf(toCsv(whole)).map((cells) => cells.slice(0, 2)));
    expect([filled[51][3], filled[51][4]]).toEqual([whole[50].sky, '']);
    await chooseSegment(page, 'Rows');
    expect(await text(page, '#rows')).toMatch(/cloud|sun/);
  });

  test('says what is wrong with a file, a mask or an option, and keeps the result', async () => {
    const page = await openStudio();
    const good = await file('good.npy', holed(cube()));
    await pick(page, good);
    await run(page);
    const before = await download(page);

    await pick(page, { name: 'cut.npy', bytes: good.bytes.subarray(0, 500) });
    expect(await text(page, '#error')).toMatch(/Could not open cut\.npy.*truncated/s);
    await pick(page, await file('small.npy', { data: Uint8Array.of(1, 0, 1, 1), shape: [2, 2] }), '#mask-files');
    expect(await text(page, '#error')).toContain('The mask is 2 x 2');
    await unfold(page, '#more-options');
    await page.fill('[name=lowest]', '5');
    await page.fill('[name=highest]', '1');
    await page.click('#run');
    await page.getByText('Could not fill the gaps').waitFor();
    await page.click('#put-back');
    expect(await download(page)).toEqual(before);
  });

  test('shows markup in names and labels as text', async () => {
    const page = await openStudio();
    const markup = '<img src=x class=injected><b class=injected>';
    const rows = [0, 1, 2, 3, 4, 5].flatMap((step) =>
      ['a', 'b'].flatMap((lane) => [1, 2].map((site) => `${step},${lane},${markup}${site},${step + site}`)),
    );
    // Under a coordinate the rows are a tensor, and under a time they are groups.
    const views = {
      x: ['#source-facts', '#slice-axis', '#transport .slider-value'],
      step: ['#source-facts', '#columns'],
    };
    for (const [first, selectors] of Object.entries(views)) {
      await pick(page, table(`${markup}.csv`, [`${first},lane,${markup},speed`, ...rows.toSpliced(9, 1)]));
      await run(page);
      for (const selector of ['#source-name', ...selectors])
        expect(await text(page, selector), selector).toContain(markup);
    }
    await chooseSegment(page, 'Columns');
    expect(await text(page, '#roles')).toContain(markup);
    await chooseSegment(page, 'Rows');
    expect(await text(page, '#rows')).toContain(markup);
    await pick(page, { name: `${markup}.npy`, bytes: [1, 2, 3] });
    expect(await text(page, '#error')).toContain(markup);
    expect(await page.locator('.injected').count()).toBe(0);
  });
});
