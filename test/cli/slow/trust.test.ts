import { complete } from 'dtnn';
import { expect } from 'vitest';
import { damaged, mapped, tensorOf, waves } from '../../support/tensors.js';
import { expectRefusal, holed, test, truth } from '../harness.js';

const gapsOf = ({ data }) => [...data.keys()].filter((at) => Number.isNaN(data[at]));

test('a mask of the sea leaves the land empty, in the result and in its bounds', async ({ folder }) => {
  await folder.save('in.npy', holed);
  await folder.save(
    'sea.npy',
    tensorOf(truth.shape.slice(0, 2), ([i]) => Number(i >= 2)),
  );
  const run = await folder.run('complete in.npy -o out.npy --exclude sea.npy --invert-exclude --save-upper upper.tif');
  expect(run.stderr).toContain('Left 384 entries empty (10%).');
  expect(gapsOf(await folder.load('out.npy'))).toEqual([...Array(384).keys()]);
  expect(gapsOf(await folder.load('upper.tif'))).toHaveLength(384);
});

test("a long outage stays empty in the table's own way, and the warning names the flag", async ({ folder }) => {
  const isOutage = (hour) => hour >= 40 && hour < 70;
  const rows = Array.from({ length: 125 }, (_, hour) => {
    const value = isOutage(hour) || hour % 25 === 5 ? 'NA' : (20 + Math.sin(hour / 4)).toFixed(1);
    return `${new Date(Date.UTC(2024, 0, 1, hour)).toISOString()},${value}`;
  });
  await folder.put('in.csv', `time,temp\n${rows.join('\n')}\n`);
  const run = await folder.run('complete in.csv -o out.csv --max-gap 6h --json');
  expect(JSON.parse(run.stdout)).toMatchObject({ observed: 91, filled: 4, excluded: 30 });
  const lines = folder.text('out.csv').trim().split('\n').slice(1);
  expect(lines.map((line) => line.endsWith(',NA'))).toEqual(rows.map((_, hour) => isOutage(hour)));
  expect((await folder.run('complete in.csv -o all.csv')).stderr).toMatch(/30 steps in a row.*--max-gap/);
});

test('the bounds of a picture are rounded outwards', async ({ folder }) => {
  await folder.save(
    'in.png',
    damaged(
      mapped(waves([24, 24]), (value) => 128 + 40 * value),
      0.7,
    ),
    { dtype: 'uint8' },
  );
  await folder.run('complete in.png -o a.npy --dtype float32 --save-lower low.npy --save-upper high.npy --level 80%');
  await folder.run('complete in.png -o a.png --save-lower low.png --save-upper high.png --level 0.8');
  const valuesOf = async (name) => [...(await folder.load(name)).data];
  expect(await valuesOf('low.png')).toEqual((await valuesOf('low.npy')).map(Math.floor));
  expect(await valuesOf('high.png')).toEqual((await valuesOf('high.npy')).map(Math.ceil));
});

test('bad readings are saved as a mask, whatever marks gaps in the input', async ({ folder }) => {
  const spoiled = mapped(waves([20, 24]), (value, at) => (at === 77 ? 30_000 : 100 + 10 * value));
  await folder.save('in.tif', spoiled, { dtype: 'int16', missing: 0 });
  const run = await folder.run('complete in.tif -o out.tif --save-outliers bad.tif');
  expect(run.stderr).toMatch(/1 reading .* row 3, column 5\. .* --outliers replace/);
  expect([...(await folder.load('bad.tif')).data]).toEqual([...spoiled.data.keys()].map((at) => Number(at === 77)));
});

test('a mask that keeps only a logo gets a hint, and a sparse sample gets none', async ({ folder }) => {
  await folder.save('in.npy', truth);
  await folder.save(
    'logo.npy',
    tensorOf([20, 24], ([i, j]) => Number(i < 4 && j < 6)),
  );
  await folder.save(
    'sample.npy',
    tensorOf(truth.shape, (_, random) => Number(random() < 0.05)),
  );
  expect((await folder.run('info in.npy --mask logo.npy')).stderr).toContain('add --invert-mask');
  expect((await folder.run('info in.npy --mask logo.npy --invert-mask')).stderr).toBe('');
  expect((await folder.run('info in.npy --mask sample.npy')).stderr).toBe('');
});

test.for([
  ['--method tnn --save-lower l.npy', 2, /tnn gives no intervals/],
  ['--level 0.8', 2, /--level needs --save-lower/],
  ['--outliers trust --save-outliers b.npy', 2, /nothing to save/],
  ['--save-upper out.npy', 2, /Two outputs/],
  ['--invert-exclude', 2, /needs --exclude/],
  ['--max-gap 2 --dtype int16', 2, /cannot hold the gaps.*--nodata/],
  ['--max-gap 6h', 2, /--max-gap is 6h, but the data has no dates/],
  ['--exclude all.npy', 1, /Every observation.*--invert-exclude/],
  ['--exclude small.npy', 1, /--exclude is 3 x 3/],
])('%s is refused', async ([flags, status, message], { folder }) => {
  await folder.save('in.npy', holed);
  await folder.save(
    'small.npy',
    tensorOf([3, 3], ([i]) => i % 2),
  );
  await folder.save(
    'all.npy',
    mapped(truth, () => 1),
  );
  expectRefusal(await folder.run(`complete in.npy -o out.npy ${flags}`), status, message);
  expect(folder.list()).toEqual(['all.npy', 'in.npy', 'small.npy']);
});

test('evaluate reports the coverage of the hidden entries', async ({ folder }) => {
  await folder.save('in.npy', truth);
  const { level, trials } = JSON.parse((await folder.run('evaluate in.npy --rate 0.6 --level 0.8 --json')).stdout);
  const { lower, upper } = (await complete(holed, { interval: 0.8 })).interval;
  const held = gapsOf(holed).filter((at) => lower.data[at] <= truth.data[at] && truth.data[at] <= upper.data[at]);
  expect([level, trials[0].runs[0].coverage]).toEqual([0.8, held.length / gapsOf(holed).length]);
});
