import { read } from 'dtnn/io';
import { describe, expect, test } from 'vitest';
import { unravel } from '../../ts/base/tensor.js';
import { maskFor, patternsOf } from '../../ts/studio/data/patterns.js';
import { unitSign } from '../../ts/studio/data/units.js';
import { findLandMask } from '../../ts/studio/engine/land.js';
import { isLand, LAND, overDays, overMap, seaFile } from './maps.js';

describe("a file's own land mask", () => {
  const landIn = async (others) => {
    const file = seaFile(others);
    return findLandMask([file], await read(file, { variable: 'sst' }));
  };

  test.each([
    ['mask', overMap((row, column) => !isLand(row, column))],
    ['land', overMap(isLand)],
    ['land_sea_mask', overMap((row, column) => (isLand(row, column) ? NaN : 1))],
    ['sftlf', overMap((row, column) => (isLand(row, column) ? 100 - row : column))],
    ['Mask', overDays((day, row, column) => (isLand(row, column) ? 2 : row + day > 22 ? 9 : 1))],
  ])('is found as %s, whichever way round it is', async (variable, mask) => {
    expect(await landIn({ [variable]: mask })).toEqual({ variable, flags: Uint8Array.from(LAND) });
  });

  test.each([
    ['has readings on both sides', { lsm: overMap((row) => row > 14) }],
    ['is named for clouds', { cloud_mask: overMap(isLand) }],
    ['changes with time', { mask: overDays((day, row, column) => (row + column + 3 * day) % 11 !== 0) }],
    ['holds no numbers that fit the map', { mask: ['lon', new Float32Array(24)] }],
  ])('is not one that %s', async (_, others) => {
    expect(await landIn(others)).toBeUndefined();
  });
});

describe("a test's patterns", () => {
  const ROLES = { time: 'time', lat: 'space', lon: 'space', depth: 'space' };
  const DIRECTIONS = { lat: { towards: 'north', step: 1 }, lon: { towards: 'east', step: 1 } };
  const LENGTHS = { time: 16, lat: 9, lon: 11, depth: 2 };

  /** The names of the axes along which the mask changes. */
  function changesAlong(data, names, pattern) {
    const kept = maskFor(data, { pattern, rate: 0.5 });
    const changes = (axis) => {
      const stride = data.shape.slice(axis + 1).reduce((count, length) => count * length, 1);
      return kept.some((flag, at) => unravel(at, data.shape)[axis] > 0 && flag !== kept[at - stride]);
    };
    return names.filter((_, axis) => changes(axis)).sort();
  }

  test.each(['time lat lon', 'lon lat time', 'time depth lat lon', 'depth time lon lat'])('follow %s', (order) => {
    const names = order.split(' ');
    const map = {
      kind: 'array',
      shape: names.map((name) => LENGTHS[name]),
      directions: names.map((name) => DIRECTIONS[name] ?? null),
      hints: { axes: names.map((name) => ({ role: ROLES[name] })) },
    };
    expect(changesAlong(map, names, 'slices')).toEqual(['time']);
    expect(changesAlong(map, names, 'tubes')).toEqual(['lat', 'lon']);
    expect(changesAlong(map, names, 'hole')).toEqual(['lat', 'lon']);
    expect(changesAlong(map, names, 'stripes')).toEqual(['lon', 'time']);
    const outages = maskFor(map, { pattern: 'outages', rate: 0.5 });
    const [axis, { shape }] = [names.indexOf('time'), map];
    const stride = shape.slice(axis + 1).reduce((count, length) => count * length, 1);
    expect(outages.every((flag, at) => unravel(at, shape)[axis] % 2 === 0 || flag === outages[at - stride])).toBe(true);
  });

  test("hide a photo's colours together", () => {
    const photo = { kind: 'photo', shape: [40, 40, 3] };
    for (const [pattern] of patternsOf(photo).filter(([name]) => name !== 'random'))
      expect(changesAlong(photo, ['row', 'column', 'colour'], pattern)).not.toContain('colour');
  });
});

test('a unit is read from the file, and written as people write it', async () => {
  expect((await read(seaFile())).unit).toBe('degree_Celsius');
  const spellings = ['degree_Celsius', 'degrees C', 'Kelvin', 'kg m-2 s**-1', 'm^3', '1e-3', 'mm/day', '1', undefined];
  expect(spellings.map(unitSign)).toEqual([
    '°C',
    '°C',
    'K',
    'kg m⁻² s⁻¹',
    'm³',
    '1e-3',
    'mm/day',
    undefined,
    undefined,
  ]);
});
