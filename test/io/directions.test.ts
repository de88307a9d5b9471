import { read, write } from 'dtnn/io';
import { expect, test } from 'vitest';
import { directionsOf } from '../../ts/io/directions.js';

const towards = (directions) => directions?.map((direction) => direction?.towards ?? null);

test("a scan's axes take the nearest directions of the body, and the voxels' sizes", async () => {
  const [{ name, bytes }] = await write({ data: new Float32Array(48), shape: [2, 3, 4, 2] }, { name: 'scan.nii' });
  expect((await read({ name, bytes })).directions).toBeUndefined();
  const header = new DataView(bytes.buffer);
  header.setInt16(254, 1, true);
  [0, 0, -2, 0, 4, -3, 0, 0, 3, 4, 0, 0].forEach((value, at) => header.setFloat32(280 + 4 * at, value, true));
  expect((await read({ name, bytes })).directions).toEqual([
    { towards: 'anterior', step: 5 },
    { towards: 'superior', step: 5 },
    { towards: 'left', step: 2 },
    null,
  ]);
});

test.each([
  [2, ['down', 'left']],
  [3, ['up', 'left']],
  [6, ['left', 'down']],
  [8, ['right', 'up']],
])("Exif's orientation %i turns a photo's rows and columns", (orientation, expected) => {
  expect(towards(directionsOf({ appearance: { orientation } }, { shape: [2, 2, 3] }))).toEqual([...expected, null]);
});

test('a map has the directions of its transform or its coordinates, and none if it is rotated', () => {
  const of = (raster, axes) => towards(directionsOf({ raster }, { shape: [3, 3, 3], axes }));
  expect(of({ transform: [0, 1, 0, 9, 0, -1] })).toEqual(['south', 'east', null]);
  expect(of({ transform: [0, 1, 0.5, 9, 0.5, -1] })).toBeUndefined();
  const axes = [{ name: 'time' }, { name: 'lat', labels: ['1', '2', '4'] }, { name: 'lon', labels: ['9', '8', '5'] }];
  expect(of({ grid: [1, 2] }, axes)).toEqual([null, 'north', 'west']);
  expect(of({ unit: 'K' })).toBeUndefined();
});
