import { describe, expect, test } from 'vitest';
import { listVariables, read, readMask } from '../../ts/io/index.js';
import { hdf5 } from './grids/fixtures.js';
import { matOfStructs } from './structs.js';
import { counting, expectRefusal, join, roundTrip } from './support.js';

const CUBE = { data: Float64Array.of(0, 2, 4, 1, 3, 5), shape: [2, 3] };
const names = (variables) => variables.map(({ name }) => name);

describe.each([{}, { littleEndian: false, compressed: true }])('data inside a struct, %j', (options) => {
  const scan = { rate: 5, data: [2, 3], mask: [1, 3], runs: { shape: [1, 2], x: [1, 2] }, list: { cell: [[1, 4]] } };

  test('is found, and every other value is listed as MATLAB would reach it', async () => {
    const file = matOfStructs({ version: 1, scan }, options);
    expect(await read(file)).toMatchObject({ ...CUBE, variable: 'scan.data' });
    expect(names(await listVariables(file)).join(' ')).toBe(
      'version scan scan.rate scan.data scan.mask scan.runs(1).x scan.runs(2).x scan.list{1}',
    );
  });

  test('is written back in its place, in a type of another size', async () => {
    const like = await read(matOfStructs({ outer: { scan }, after: 7 }, options), { variable: 'outer.scan.runs(1).x' });
    const { files, written } = await roundTrip({ data: Uint8Array.of(8, 9), shape: [1, 2] }, { like, dtype: 'uint8' });
    const values = async (variable) => [...(await read(files, { variable })).data];
    expect(await values('outer.scan.runs(1).x')).toEqual([8, 9]);
    expect(await values('outer.scan.runs(2).x')).toEqual([0, 1]);
    expect(await values('outer.scan.list{1}')).toEqual([0, 1, 2, 3]);
    expect([await values('after'), written]).toEqual([[7], []]);
  });
});

test('an array outside the structs is still the one that is meant, and naming a struct picks its array', async () => {
  const file = matOfStructs({ series: [1, 4], scan: { data: [2, 3], omega: [1, 2] } });
  expect(await read(file)).toMatchObject({ variable: 'series', variables: [{ name: 'series' }, { name: 'scan' }] });
  expect(await read(file, { variable: 'scan' })).toMatchObject({ ...CUBE, variable: 'scan.data' });
  expect((await readMask(file, { variable: 'scan.omega' })).data).toEqual(Uint8Array.of(0, 1));
  await expectRefusal(read(file, { variable: 'scan.dat' }), 'INVALID_OPTION', /scan\.data \(2 x 3 float64\)/);
  await expectRefusal(read(matOfStructs({ s: { a: [2, 2], b: [2, 2] } })), 'AMBIGUOUS_FILE', /s\.a .*s\.b/);
});

test('a struct of version 7.3 is read too, and the loss of an object in it gets a note', async () => {
  const { bytes } = await hdf5((file) => {
    const group = file.create_group('scan');
    group.create_attribute('MATLAB_class', 'struct');
    group
      .create_dataset({ name: 'data', ...counting([3, 2], Float64Array) })
      .create_attribute('MATLAB_class', 'double');
    group
      .create_dataset({ name: 'when', ...counting([1, 6], Uint32Array) })
      .create_attribute('MATLAB_class', 'datetime');
  });
  const header = `${'MATLAB 7.3 MAT-file'.padEnd(124)}\0\x02IM`.padEnd(512, '\0');
  const like = await read({ name: 'a.mat', bytes: join(header, bytes) });
  expect(await roundTrip(like, { like })).toMatchObject({
    ...CUBE,
    variable: 'scan.data',
    written: [expect.stringMatching(/objects beside scan\.data/)],
  });
});
