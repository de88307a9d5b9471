import { expect } from 'vitest';
import { test } from '../harness.js';

const rows = Array.from({ length: 60 }, (_, t) => [
  t,
  t === 30 ? '' : (357 + t / 10) % 360,
  t === 20 ? '' : 20 + t / 4,
]);
const csv = [
  'step,seed,temp',
  ...rows.map(([t, vane, temp]) => `${t},${vane === '' ? '' : vane.toFixed(1)},${temp}`),
].join('\n');

test('--kind names a column, and the summary gives the kind and the error of each', async ({ folder }) => {
  folder.put('in.csv', csv);
  const { status, stderr } = await folder.run('complete in.csv -o out.csv --kind number --kind seed=angle');
  expect(status).toBe(0);
  expect(stderr).toMatch(/seed +1 +\S+ RMSE +angle\n +temp +1 +\S+ RMSE +number\n/);
  expect(folder.text('out.csv')).toMatch(/^30,0(\.0)?,/m);

  const refusal = await folder.run('complete in.csv -o other.csv --kind wind=angle');
  expect(refusal.stderr).toContain("--kind names 'wind', which is no variable. They are 'seed', 'temp'.");
});

test('whole numbers get fractions only if floats are asked for', async ({ folder }) => {
  folder.put(
    'in.csv',
    ['step,n', ...Array.from({ length: 30 }, (_, t) => `${t},${t === 9 ? '' : (t * t) % 17}`)].join('\n'),
  );
  expect((await folder.run('complete in.csv -o - -q --to csv')).stdout.toString()).toMatch(/^9,\d+$/m);
  expect((await folder.run('complete in.csv -o - -q --to csv --dtype float64')).stdout.toString()).toMatch(
    /^9,\d+\.\d/m,
  );
});
