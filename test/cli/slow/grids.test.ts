import { read } from 'dtnn/io';
import { expect } from 'vitest';
import { sea } from '../../io/grids/fixtures.js';
import { expectRefusal, holed, POSIX, test } from '../harness.js';

const storeIn = (folder, name) =>
  folder.list().filter((path) => path.startsWith(`${name}/`) && /[./]\d+$|\.z\w+$/.test(path));

test('a Zarr store replaces an old one whole, but no input and no other folder', async ({ folder }) => {
  await folder.save('in.zarr', holed);
  await folder.save('out.zarr', holed, { variable: 'old' });
  folder.put('notes.zarr/keep.txt', 'mine');
  const [done, onInput, onFolder] = await Promise.all(
    ['complete in.zarr/ -o out.zarr/', 'convert in.zarr/data -o in.zarr', 'convert in.zarr -o notes.zarr'].map((line) =>
      folder.run(line),
    ),
  );
  expect(done.status).toBe(0);
  expect(folder.list().filter((path) => /old|\.tmp/.test(path))).toEqual([]);
  const { data } = await folder.load(...storeIn(folder, 'out.zarr'));
  expect(data.map((value, i) => (Number.isNaN(holed.data[i]) ? NaN : value))).toEqual(holed.data);
  expect(data.some(Number.isNaN)).toBe(false);
  expectRefusal(onInput, 2, /in\.zarr is an input/);
  expectRefusal(onFolder, 1, /is not a Zarr store/);
});

test.skipIf(!POSIX)('a store that cannot be written whole leaves the old one', async ({ folder }) => {
  await folder.save('in.npy', holed);
  await folder.save('out.zarr', holed, { variable: 'old' });
  const before = folder.list();
  expectRefusal(
    await folder.run('convert in.npy -o out.zarr', { shell: 'ulimit -f 2; exec "$@"' }),
    1,
    /Cannot write out\.zarr/,
  );
  expect(folder.list()).toEqual(before);
});

test('--mask may name a variable, whose map applies at every time', async ({ folder }) => {
  folder.put('sea.nc', sea().bytes);
  await folder.run('convert sea.nc --mask mask -o out.nc');
  const { data } = await folder.load('out.nc');
  expect([...data.keys()].filter((i) => Number.isNaN(data[i]))).toEqual([2, 4, 8]);
});

test.skipIf(!POSIX)('an output that names an open file is written where that file now is', async ({ folder }) => {
  await folder.save('in.npy', { data: Uint8Array.of(1, 2, 3, 4), shape: [2, 2] });
  const table = (await folder.run('convert in.npy --to csv -o -')).stdout;
  const shell = `ln -s /dev/stdout link; echo first > log
    "$@" /dev/stdout >> log; "$@" /dev/fd/3 3>> log; { "$@" link; echo last; } >> log`;
  await folder.run('convert in.npy --to csv -o', { shell });
  expect(table).toMatch(/3,4/);
  expect(folder.text('log')).toBe(`first\n${table.repeat(3)}last\n`);
});

test('several variables are filled in one run, which marks its estimates and signs the history', async ({ folder }) => {
  folder.put(
    'in.nc',
    sea({ wind: ['time lat lon', Float32Array.from({ length: 12 }, (_, i) => (i === 7 ? NaN : i))] }).bytes,
  );
  expect(
    (await folder.run('complete in.nc --variable sst --variable wind -o out.nc --save-filled marks.nc')).status,
  ).toBe(0);
  expect(folder.text('out.nc')).toMatch(/dtnn [\d.]+: filled the gaps of sst, wind with estimates/);
  for (const [variable, gap] of [['sst', 4] as const, ['wind', 7] as const]) {
    const [result, marks] = await Promise.all(
      ['out.nc', 'marks.nc'].map((name) => read({ name, bytes: folder.bytes(name) }, { variable })),
    );
    expect(result.data.some(Number.isNaN)).toBe(false);
    expect([...marks.data]).toEqual([...result.data].map((_, i) => Number(i === gap)));
  }
});

test('--wrap names the axes whose ends meet', async ({ folder }) => {
  await folder.save('in.npy', holed);
  const [joined, stray] = await Promise.all(
    ['1', 'lon'].map((axis) => folder.run(`complete in.npy --wrap ${axis} --effort fast --json -o ${axis}.npy`)),
  );
  expect(JSON.parse(joined.stdout).route).toContainEqual(
    expect.objectContaining({ choice: 'The ends of axis 1 were joined.' }),
  );
  expectRefusal(stray, 2, /--wrap lon names no axis\. They are 0, 1, 2/);
});
