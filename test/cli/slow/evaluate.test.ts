import { complete } from 'dtnn';
import { read } from 'dtnn/io';
import { createMask, mape, psnr, rmse, sam, ssim, uiqi } from 'dtnn/metrics';
import Papa from 'papaparse';
import { describe, expect } from 'vitest';
import { withGaps } from '../../../ts/samples/index.js';
import { expectRefusal, holed, POSIX, test, truth } from '../harness.js';

const scores = (...args) =>
  Object.fromEntries(
    Object.entries({ psnr, ssim, uiqi, sam, rmse, mape }).map(([name, score]) => [name, score(...args)]),
  );

const average = (values) => values.reduce((sum, value) => sum + value) / values.length;

describe.concurrent('dtnn evaluate', () => {
  test('scores all entries of a whole file, and gives a flag to the methods that take it', async ({ folder }) => {
    await folder.save('in.npy', truth);
    const run = await folder.run(
      'evaluate in.npy --method auto,dtnn --atoms 6 --rate 40% --pattern tubes --seed 2 --json',
    );
    const mask = createMask(truth.shape, { pattern: 'tubes', rate: 0.4, seed: 2 });
    const results = [{}, { method: 'dtnn', atoms: 6 }].map((options) => complete(truth, { ...options, mask, seed: 2 }));
    const [auto, dtnn] = await Promise.all(results);
    const zeroFilled = { ...truth, data: truth.data.map((value, position) => value * mask.data[position]) };
    expect(run.stderr).toMatch(/^warning: 40% tubes, (auto, )?dtnn: 288 of 480 lines/m);
    expect(run.stderr.match(/288 of 480 lines/g)).toHaveLength(1);
    expect(JSON.parse(run.stdout)).toMatchObject({
      scope: 'all',
      trials: [
        {
          ...{ pattern: 'tubes', rate: 0.4, hidden: 2304, observed: scores(truth, zeroFilled) },
          runs: [
            { method: 'auto', scores: scores(truth, auto), seconds: expect.any(Number) },
            { method: 'dtnn', scores: scores(truth, dtnn) },
          ],
        },
      ],
    });
  });

  test('scores a file with gaps on held-out observations alone', async ({ folder }) => {
    await folder.save('in.npy', holed);
    const { scope, missing, trials } = JSON.parse((await folder.run('evaluate in.npy --json')).stdout);
    const mask = createMask(truth.shape, { rate: 0.9, seed: -1 });
    const result = await complete(withGaps(holed, mask));
    const errors = [...holed.data.keys()]
      .filter((position) => !mask.data[position] && !Number.isNaN(holed.data[position]))
      .map((position) => (result.data[position] - holed.data[position]) ** 2);
    expect([scope, missing, trials[0].hidden]).toEqual(['hidden', 1536, errors.length]);
    expect(trials[0].runs[0].scores.rmse).toBeCloseTo(
      Math.sqrt(errors.reduce((sum, each) => sum + each) / errors.length),
      12,
    );
  });

  test.skipIf(!POSIX)(
    "prints a table, and writes a page with pictures in which the file's name stays text",
    async ({ folder }) => {
      const name = '<img src=x onerror="go()">&.npy';
      await folder.save(name, truth);
      const { stdout } = await folder.run(['evaluate', name, '--rate', '0.2,0.5', '--report', 'report.html']);
      expect(stdout).toMatch(
        / 20% random -+ +50% random -+\nMethod( +PSNR +SSIM +UIQI +Time){2}\nObserved( +[\d.]+){6}\nMean( +[\d.]+){6}\nLinear( +[\d.]+){6}\nauto( +[\d.]+){8}\n$/,
      );

      const page = folder.text('report.html');
      expect(page).toContain('&#60;img src=x onerror=&#34;go()&#34;&#62;&#38;.npy');
      expect(page).not.toMatch(/<img src=x|<script|<link|https?:/);
      expect(page).toContain(`>${/auto +([\d.]+)/.exec(stdout)[1]}</`);
      const pictures = [...page.matchAll(/src="data:image\/png;base64,([^"]+)"/g)];
      expect(pictures).toHaveLength(8);
      expect((await read({ name: 'a.png', bytes: Buffer.from(pictures[0][1], 'base64') })).shape).toEqual([20, 24, 3]);
    },
  );

  test.for([
    ['across midnight', (row) => 6 * (row + 1)],
    ['at uneven times', (row) => 7 * row + ((row * row) % 5) / 60],
  ])('scores each column of a table beside the baselines, %s', async ([, hourOf], { folder }) => {
    const hours = Array.from({ length: 60 }, (_, row) => hourOf(row));
    const rows = hours.map(
      (hour, row) => `${new Date(Math.round(hour * 60) * 60_000).toISOString()},${Math.round(60 * hour)},${row % 2}.5`,
    );
    folder.put('in.csv', `time,ramp,<b>\n${rows.join('\n')}\n`);
    const like = await folder.load('in.csv');
    const run = await folder.run('evaluate in.csv --rate 0.8 --method tnn --json --report page.html');
    const { missing, trials } = JSON.parse(run.stdout);
    const [mean, linear] = trials[0].baselines;

    // The ramp rises with time, so a line is exact on it, except where it stays level beyond the ends.
    const mask = createMask(like.shape, { rate: 0.8, seed: missing > 0 ? -1 : 0 });
    const ramp = (isKept) => like.data.filter((value, at) => at % 2 === 0 && mask.data[at] === isKept && value >= 0);
    const errorOf = (guess) => Math.sqrt(average(ramp(0).map((value) => (guess(value) - value) ** 2)));
    const level = (value) => Math.min(Math.max(value, Math.min(...ramp(1))), Math.max(...ramp(1)));
    expect(mean.columns[0]).toEqual({
      name: 'ramp',
      rmse: expect.closeTo(
        errorOf(() => average(ramp(1))),
        6,
      ),
    });
    expect(linear.columns[0].rmse).toBeCloseTo(errorOf(level), 6);
    expect(trials[0].runs[0].columns.map(({ name }) => name)).toEqual(['ramp', '<b>']);
    expect(folder.text('page.html')).toContain('<th scope="row">&#60;b&#62;</th>');
  });

  test('gives the mean and the spread over the seeds, for each combination of listed values', async ({ folder }) => {
    await folder.save('in.npy', truth);
    const line =
      'evaluate in.npy --method tnn,dtnn --atoms 4,6 --coding l1,nuclear --seed 3,4,5 --metric rmse ' +
      '--pattern random+adjacent-slices:2 --rate 0.6';
    const { data } = Papa.parse((await folder.run(`${line} --format csv`)).stdout.trim(), { header: true });
    expect(data.map(({ method, atoms, coding }) => [method, atoms, coding].join(' ').trim())).toEqual([
      ...['observed', 'mean', 'linear', 'tnn'],
      ...['dtnn 4 l1', 'dtnn 6 l1', 'dtnn 4 nuclear', 'dtnn 6 nuclear'],
    ]);

    const errors = [];
    for (const seed of [3, 4, 5]) {
      const mask = createMask(truth.shape, [
        { rate: 0.6, seed },
        { pattern: 'slices', count: 2, adjacent: true },
      ]);
      errors.push(rmse(truth, await complete(truth, { method: 'dtnn', atoms: 6, coding: 'l1', mask, seed })));
    }
    const spread = Math.sqrt((3 / 2) * average(errors.map((error) => (error - average(errors)) ** 2)));
    expect([data[5].seeds, data[5].rmse, data[5].rmse_sd].map(Number)).toEqual(
      [3, average(errors), spread].map((value) => expect.closeTo(value, 12)),
    );
    const { stdout } = await folder.run(`${line} --format markdown`);
    expect(stdout).toContain(
      `| DTNN coding=l1 atoms=6 | ${average(errors).toPrecision(4)} ± ${spread.toPrecision(4)} |`,
    );
  });

  test('runs a pattern whose layers all have amounts once, whatever the rates', async ({ folder }) => {
    await folder.save('in.npy', truth);
    const run = await folder.run('evaluate in.npy --method tnn --pattern slices:2+tubes:75%,hole --rate .5,.8 --json');
    expect(JSON.parse(run.stdout).trials).toMatchObject([
      { pattern: 'slices:2+tubes:75%', rate: null, hidden: 3840 - 6 * 360 },
      { pattern: 'hole', rate: 0.5 },
      { pattern: 'hole', rate: 0.8 },
    ]);
  });

  test.for([
    ['markdown', String.raw`| =1+1\|\<b\>\[x\](y)\\input{z}\_%\$ | `],
    ['latex', String.raw`=1+1\textbar{}\textless{}b\textgreater{}{[}x](y)\textbackslash{}input\{z\}\_\%\$ & `],
    ['csv', String.raw`,rmse of 1 =1+1|<b>[x](y)\input{z}_%$,`],
  ])("a column's name stays text in %s", async ([format, escaped], { folder }) => {
    const rows = Array.from({ length: 40 }, (_, row) => `${Math.sin(row)},${Math.cos(row)}`);
    folder.put('in.csv', `${String.raw`=1+1|<b>[x](y)\input{z}_%$`},"two\nlines"\n${rows.join('\n')}\n`);
    const { stdout } = await folder.run(`evaluate in.csv --method tnn --rate 0.8 --format ${format}`);
    expect(stdout).toContain(escaped);
    expect(stdout).toContain('two lines');
  });

  test('keeps the other results when one method cannot cope', async ({ folder }) => {
    await folder.save('in.npy', {
      data: new Float32Array(160 * 160 * 2).map((_, position) => position),
      shape: [160, 160, 2],
    });
    const run = await folder.run(
      'evaluate in.npy --method dtnn,auto --atoms 60000 --effort fast --rate 0.9 --metric rmse',
    );
    expectRefusal(run, 1, /90% random, dtnn: .* fewer --atoms/);
    expect(run.stdout).toMatch(/\nDTNN +- +failed\nauto +\d/);
  });

  test.for([
    ['--pattern slices --rate 0.99', 2, /hides none/],
    ['--pattern random+slices:9', 2, /at most the 8 slices/],
    ['--pattern random+', 2, /Allowed choices/],
    ['--pattern hole:2', 2, /takes a share/],
    ['--seed 1,x', 2, /whole number/],
    ['--json --format csv', 2, /cannot be used with/],
    ['--report absent/report.html', 1, /does not exist/],
    ['--report in.npy', 2, /is an input/],
  ])('refuses %s before it runs anything', async ([words, status, message], { folder }) => {
    await folder.save('in.npy', truth);
    const run = await folder.run(`evaluate in.npy ${words}`);
    expectRefusal(run, status, message);
    expect(run.stdout).toBe('');
  });
});

test('dtnn demo raises the PSNR, and draws a picture', async ({ folder }) => {
  const { status, stdout } = await folder.run('demo --sample traffic');
  expect(status).toBe(0);
  const [before, after] = stdout.match(/[\d.]+(?= dB)/g).map(Number);
  expect(after).toBeGreaterThan(before + 20);
  const { shape } = await folder.load('dtnn-demo.png');
  expect(shape[1]).toBeGreaterThan(2 * shape[0]);
});
