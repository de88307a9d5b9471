import { readFileSync } from 'node:fs';
import { complete } from 'dtnn';
import { read } from 'dtnn/io';
import { createMask, dictionaryError, psnr, rmse } from 'dtnn/metrics';
import Papa from 'papaparse';
import { SaxesParser } from 'saxes';
import { describe, expect } from 'vitest';
import { sampleFromAtoms, sampleVideo } from '../../../ts/samples/index.js';
import { expectRefusal, holed, POSIX, test, truth } from '../harness.js';

const clip = sampleVideo({ shape: [14, 16, 6] });
const PAPER = { method: 'dtnn', preset: 'reproduced', start: 'linear' };
const SEVEN = ['halrtc', 'bcpf', 'trlrf', 'tnn', 'dctnn', 'ftnn', 'dtnn'];

async function recordsOf(folder, line, data = clip) {
  await folder.save('in.npy', data);
  const { status, stdout, stderr } = await folder.run(`paper ${line} --format csv`);
  expect(status, stderr).toBe(0);
  return Papa.parse(stdout.trim(), { header: true, dynamicTyping: true }).data;
}

const fill = (rate, options) => complete(clip, { ...options, mask: createMask(clip.shape, { rate }) });

/** The parser refuses a file that is not well-formed XML. */
function parseSvg(source) {
  const [elements, texts] = [[], []];
  const parser = new SaxesParser();
  parser.on('opentag', (tag) => elements.push(tag));
  parser.on('text', (text) => texts.push(text.trim()));
  parser.write(source).close();
  expect(source.replace(/base64,[^"]*/g, '')).not.toMatch(/NaN|undefined|Infinity/);
  const named = (name) => elements.filter((element) => element.name === name).map(({ attributes }) => attributes);
  const picture = (at) => read({ name: 'a.png', bytes: Buffer.from(named('image')[at].href.split(',')[1], 'base64') });
  return { texts, named, picture };
}

describe.concurrent('dtnn paper', () => {
  test("table-1 runs the seven methods, and DTNN with the paper's settings", async ({ folder }) => {
    const records = await recordsOf(folder, 'table-1 in.npy --rate 0.4');
    expect(records.map(({ method }) => method)).toEqual(['observed', ...SEVEN]);
    expect(records[7].psnr).toBeCloseTo(psnr(clip, await fill(0.4, PAPER)), 4);
  });

  test.for([
    ['table-2', [0.05, 0.1, 0.2, 0.3, 0.4, 0.5], 'sam'],
    ['table-3', [0.05, 0.1, 0.15, 0.2, 0.25, 0.3], 'mape'],
    ['table-4', [0.1, 0.2, 0.3, 0.4, 0.5], 'uiqi'],
  ])("%s has the paper's rates and scores", async ([name, rates, metric], { folder }) => {
    const records = (await recordsOf(folder, `${name} in.npy --method tnn`)).filter(({ method }) => method === 'tnn');
    expect(records.map(({ rate }) => rate)).toEqual(rates);
    expect(records.filter((record) => record[metric] > 0)).toEqual(records);
  });

  test('table-3 loses three adjacent slices of a crop that is scaled to a peak of 1', async ({ folder }) => {
    const [observed] = await recordsOf(folder, 'table-3 in.npy --crop 2:9,:,1: --rate 0.3 --method tnn');
    const part = clip.data.filter((_, at) => at >= 2 * 96 && at < 9 * 96 && at % 6 >= 1);
    const scaled = { data: Float64Array.from(part, (value) => value / Math.max(...part)), shape: [7, 16, 5] };
    const mask = createMask(scaled.shape, [{ rate: 0.3 }, { pattern: 'slices', count: 3, adjacent: true }]);
    const zeroFilled = { ...scaled, data: scaled.data.map((value, at) => value * mask.data[at]) };
    expect(observed.rmse).toBeCloseTo(rmse(scaled, zeroFilled), 12);
  });

  test('table-5 changes the coding', async ({ folder }) => {
    const records = await recordsOf(folder, 'table-5 in.npy --rate 0.5');
    expect(records.map(({ coding }) => coding)).toEqual([null, 'l1', 'l12', 'nuclear']);
    expect(records[2].psnr).toBeCloseTo(psnr(clip, await fill(0.5, { ...PAPER, coding: 'l12' })), 4);
  });

  test('table-6 starts from the results of other methods', async ({ folder }) => {
    const records = await recordsOf(folder, 'table-6 in.npy');
    const start = await fill(0.5, { method: 'halrtc' });
    expect(records).toHaveLength(11);
    expect(records.find((record) => record.start === 'halrtc' && record.dictionary === 'random').psnr).toBeCloseTo(
      psnr(clip, await fill(0.5, { ...PAPER, start, dictionary: 'random' })),
      2,
    );
  });

  test('table-7 averages the iterations over the rates', async ({ folder }) => {
    await folder.save('in.npy', clip);
    const { stdout } = await folder.run('paper table-7 in.npy --method tnn --rate .2,.6');
    const [few, many] = await Promise.all([0.2, 0.6].map((rate) => fill(rate, { method: 'tnn' })));
    expect(stdout).toMatch(
      new RegExp(`\nTNN .* ${((few.report.iterations + many.report.iterations) / 2).toFixed(0)}\n$`),
    );
  });

  test.for([
    ['figure-2 --slice 1', [14, 16], (y, x) => (y * 16 + x) * 6 + 1],
    ['figure-5', [14, 16], (y, x) => (y * 16 + x) * 6 + 3],
    ['figure-3 --bands 5,0,2', [14, 16], (y, x) => (y * 16 + x) * 6],
    ['figure-4 --slice 9', [14, 6], (y, x) => (y * 16 + 9) * 6 + x],
  ])('%s shows that part of the data', async ([words, [height, width], positionOf], { folder }) => {
    await recordsOf(folder, `${words} in.npy --method tnn -o out.svg`);
    const { texts, named, picture } = parseSvg(folder.text('out.svg'));
    expect(texts).toEqual(expect.arrayContaining(['Observed', 'TNN', 'Original']));
    expect(named('image')).toHaveLength(6);
    // Green rises with the value, in grey and on the scale of colours alike.
    const { data, shape } = await picture(4);
    const pixels = Array.from({ length: height * width }, (_, at) => ({
      value: clip.data[positionOf(Math.floor(at / width), at % width)],
      green: data[3 * at + 1],
    }));
    const greens = pixels.sort((first, second) => first.value - second.value).map(({ green }) => green);
    expect(shape).toEqual([height, width, 3]);
    expect(greens).toEqual(greens.toSorted((first, second) => first - second));
    expect(greens.at(-1) - greens[0]).toBeGreaterThan(200);
  });

  test("figure-6 makes the paper's four sweeps, or those of the flags with lists", async ({ folder }) => {
    const all = await recordsOf(folder, 'figure-6 in.npy --max-iterations 3');
    const valuesOf = (name) => all.flatMap((record) => record[name] ?? []);
    expect(['atoms', 'rhoZ', 'rhoD', 'rhoX'].map((name) => [valuesOf(name)[0], valuesOf(name).at(-1)])).toEqual([
      [5, 96],
      [0.01, 1e4],
      [0.01, 1e4],
      [1e-4, 100],
    ]);
    const own = await recordsOf(folder, 'figure-6 in.npy --rho-z 1,500 --coding l1,nuclear --atoms 9');
    expect(own).toHaveLength(5);
    expect(own.find(({ rhoZ }) => rhoZ === 500).psnr).toBeCloseTo(
      psnr(clip, await fill(0.5, { ...PAPER, rhoZ: 500, atoms: 9 })),
      4,
    );
    expect(parseSvg(folder.text('figure-6.svg')).named('circle')).toHaveLength(8);
  });

  test('figure-1, figure-7 and figure-9 show the model and the history of one run', async ({ folder }) => {
    const result = await fill(0.5, { ...PAPER, history: true });
    expect((await recordsOf(folder, 'figure-1 in.npy'))[1].psnr).toBeCloseTo(psnr(clip, result), 4);
    expect(parseSvg(folder.text('figure-1.svg')).texts).toContain('The learned atoms, as columns');

    const tubes = await recordsOf(folder, 'figure-7 in.npy');
    const at = ({ row, column, index }) => (row * 16 + column) * 6 + index;
    expect(tubes.map(({ result: value }) => value)).toEqual(
      tubes.map((each) => expect.closeTo(result.data[at(each)], 3)),
    );
    expect((await parseSvg(folder.text('figure-7.svg')).picture(0)).shape).toEqual([6, 30, 3]);

    const steps = await recordsOf(folder, 'figure-9 in.npy');
    expect(steps.map(({ codesChange }) => codesChange)).toEqual(result.history.codesChange);
    const lines = parseSvg(folder.text('figure-9.svg')).named('path');
    expect(lines.some(({ d }) => d.split('L').length === steps.length)).toBe(true);
  });

  test('figure-8 follows the error of the dictionary down', async ({ folder }) => {
    const records = await recordsOf(folder, 'figure-8 --side 20 --atoms 12 --true-rank 2 --rate 0.8');
    const { tensor, dictionary } = sampleFromAtoms({ shape: [20, 20, 20], atoms: 12, rank: 2 });
    const mask = createMask(tensor.shape, { rate: 0.8 });
    const options = { method: 'dtnn', preset: 'recovery', atoms: 12, mask, model: true, maxIterations: 3 };
    expect(records[1].error).toBeCloseTo(
      dictionaryError(dictionary, (await complete(tensor, options)).model.dictionary),
      12,
    );
    expect(records[0].error).toBeGreaterThan(0.4);
    expect(records.at(-1).error).toBeLessThan(0.001);
    expect(parseSvg(folder.text('figure-8.svg')).named('circle')).toHaveLength(6);
  });

  test.for([
    { atoms: 20, rank: 2, rate: 0.5, seeds: [1, 2, 3], most: 0.02 },
    { atoms: 100, rank: 5, rate: 0.9, seeds: [1, 2, 3], most: 0.02 },
    { atoms: 250, rank: 5, rate: 0.9, seeds: [1], most: 0.45 },
  ])('recovery of $atoms atoms has an error under $most', async ({ atoms, rank, rate, seeds, most }, { folder }) => {
    for (const seed of seeds) {
      const [record] = await recordsOf(
        folder,
        `recovery --atoms ${atoms} --true-rank ${rank} --rate ${rate} --seed ${seed}`,
      );
      expect(record.error).toBeLessThan(most);
    }
  });

  test.skipIf(!POSIX)("a file's name stays text in the figure", async ({ folder }) => {
    await folder.save('<script>&"\x1b.npy', clip);
    await folder.run(['paper', 'figure-9', '<script>&"\x1b.npy']);
    const { texts, named } = parseSvg(folder.text('figure-9.svg'));
    expect(texts).toContain('<script>&" .npy, 14 x 16 x 6, 50% observed');
    expect(named('script')).toEqual([]);
  });

  test('the manual has each experiment, and each flag of its own', async ({ folder }) => {
    const page = readFileSync('docs/paper.md', 'utf8');
    const names = (await folder.run('paper --help')).stdout.match(/(?<=^ {2})(table-\d|figure-\d|recovery)/gm);
    expect(names).toHaveLength(17);
    expect(names.filter((name) => !page.includes(`\`${name}`))).toEqual([]);
    const documented = (page + readFileSync('docs/cli.md', 'utf8')).match(/--[a-z-]+/g);
    for (const name of ['figure-2', 'figure-3', 'recovery']) {
      const { stdout } = await folder.run(`paper ${name} --help`);
      expect(documented).toEqual(expect.arrayContaining(stdout.match(/(?<=^ {2}(-\w, )?)--[a-z-]+/gm)));
    }
  });

  test.for([
    ['table-1 holed.npy', 1, /lacks 1,536 entries/],
    ['table-1 flat.npy', 1, /need three axes/],
    ['table-1 in.npy --crop :21,:,:', 2, /0:21 for axis 0/],
    ['table-1 in.npy --crop 5,5,5', 2, /START:END/],
    ['table-3 in.npy --crop :,:,:2', 2, /at most the 2 slices/],
    ['table-5 in.npy --coding l1', 2, /unknown option/],
    ['figure-2 in.npy --slice 8', 2, /from 0 to 7/],
    ['figure-3 in.npy --bands 1,2', 2, /takes 3 numbers/],
    ['figure-9 in.npy -o out.png', 2, /must end in .svg/],
    ['figure-9 in.npy -o absent/out.svg', 1, /does not exist/],
    ['recovery --side 5000', 2, /at most 200/],
    ['table-8 in.npy', 2, /unknown command/],
  ])('refuses %s before it runs anything', async ([words, status, message], { folder }) => {
    await folder.save('in.npy', truth);
    await folder.save('holed.npy', holed);
    await folder.save('flat.npy', { ...truth, shape: [20, 192] });
    const run = await folder.run(`paper ${words}`);
    expectRefusal(run, status, message);
    expect([run.stdout, folder.list()]).toEqual(['', ['flat.npy', 'holed.npy', 'in.npy']]);
  });
});
