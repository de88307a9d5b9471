import { complete, fit } from 'dtnn';
import { describe, expect } from 'vitest';
import { classic } from '../../io/grids/fixtures.js';
import { expectRefusal, holed, test } from '../harness.js';

const heightOf = (row: number) => 150 + ((row * row * 7) % 41);
const people = (count: number) =>
  [
    'height,weight',
    ...Array.from({ length: count }, (_, row) => `${heightOf(row)}.5,${heightOf(row) - 100 + (row % 3)}.5`),
  ].join('\n');

describe.concurrent('a model', () => {
  test("of a grid is the library's, and fills as the library does", async ({ folder }) => {
    await folder.save('in.npy', holed);
    expect((await folder.run('fit in.npy --effort fast --seed 3 -o model.json')).stderr).toMatch(
      /grid from 20 x 24 x 8 entries/,
    );
    const model = JSON.parse(folder.text('model.json'));
    expect(model).toEqual(await fit(holed, { effort: 'fast', seed: 3 }));
    const { stderr } = await folder.run('complete in.npy --model model.json -o out.npy');
    expect(stderr).toMatch(/^Route: Nothing was learned from this data\./m);
    expect((await folder.load('out.npy')).data).toEqual((await complete(holed, { model })).data);
    expectRefusal(
      await folder.run('complete in.npy --model model.json -o model.json --to npy'),
      2,
      /model.json is an input/,
    );
  });

  test('of a table fills one row, and is refused for other data with nothing written', async ({ folder }) => {
    folder.put('train.csv', people(120));
    folder.put('new.csv', 'weight,height\n,180.5\n');
    folder.put('grid.nc', classic({ y: 20, x: 24, t: 8 }, { v: ['y x t', holed.data] }).bytes);
    await folder.run('fit train.csv --effort fast -o model.json');
    const { stdout } = await folder.run('complete new.csv --model model.json -o -');
    expect(parseFloat(stdout.split('\n')[1])).toBeCloseTo(81.5, -0.5);

    folder.put('cut.json', folder.text('model.json').slice(0, 99));
    const before = folder.list();
    const [shard, cut, method] = await Promise.all(
      [
        'complete grid.nc --model model.json -o out.zarr --shard 1/2',
        'evaluate train.csv --model cut.json',
        'complete new.csv --model model.json --method dtnn -o out.csv',
      ].map((line) => folder.run(line)),
    );
    expectRefusal(shard, 1, /fitted on a table, but the data is a grid/);
    expectRefusal(cut, 1, /cut.json holds no model/);
    expectRefusal(method, 2, /--model is for --method auto/);
    expect(folder.list()).toEqual(before);
  });
});
