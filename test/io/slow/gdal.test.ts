import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { companions, read, write } from '../../../ts/io/index.js';

// GDAL writes the rasters here, and is the judge of what they and our copies hold.

const PYTHON = process.env.PYTHON ?? '/usr/bin/python3';
const hasGdal = spawnSync(PYTHON, ['-c', 'import osgeo, PIL']).status === 0;

const python = (...args) => execFileSync(PYTHON, ['-B', 'test/io/tools/rasters.py', ...args], { encoding: 'utf8' });
const findings = (folder) => JSON.parse(python('read', folder));

function open(folder, name) {
  const names = [name, ...companions(name, readdirSync(folder))];
  return read(names.map((name) => ({ name, bytes: readFileSync(join(folder, name)) })));
}

async function save(folder, name, like) {
  for (const file of await write(like, { name, like })) writeFileSync(join(folder, file.name), file.bytes);
}

/** Infinite where only one has a gap. */
function largestDifference({ data: first }, { data: second }) {
  let largest = first.length === second.length ? 0 : Infinity;
  for (let i = 0; i < first.length; i++) {
    if (Number.isNaN(first[i]) !== Number.isNaN(second[i])) return Infinity;
    largest = Math.max(largest, Math.abs(first[i] - second[i]) || 0);
  }
  return largest;
}

describe.skipIf(!hasGdal)('GDAL', () => {
  let root;
  beforeAll(() => python('make', (root = mkdtempSync(join(tmpdir(), 'dtnn-gdal-')))));
  afterAll(() => rmSync(root, { recursive: true }));

  test('agrees on the values and gaps of each way to store them, and on our copies', async () => {
    const [folder, copies] = [join(root, 'stored'), mkdtempSync(join(root, 'copies'))];
    const originals = findings(folder);
    const datasets = new Map();
    for (const name of Object.keys(originals)) {
      const dataset = await open(folder, name);
      // JPEG decoders round differently.
      const tolerance = /jpe?g/.test(name) ? 4 : 0;
      expect.soft(largestDifference(dataset, await open(folder, `${name}.npy`)), name).toBeLessThanOrEqual(tolerance);
      if (/mask|alpha|gaps|nodata|nan/.test(name)) expect.soft(dataset.data.includes(NaN), name).toBe(true);
      if (name.endsWith('.jpg')) continue;
      await save(copies, name, dataset);
      datasets.set(name, dataset);
    }
    for (const [name, { bits }] of Object.entries(findings(copies))) {
      expect.soft(largestDifference(datasets.get(name), await open(copies, `${name}.npy`)), name).toBe(0);
      expect.soft(bits, name).toBe(originals[name].bits);
    }
    expect(datasets.size).toBeGreaterThan(60);
  });

  test('finds the same place, scale and wavelengths after a copy or a conversion, and no old statistics', async () => {
    const [folder, copies] = [join(root, 'placed'), mkdtempSync(join(root, 'copies'))];
    const originals = findings(folder);
    for (const name of Object.keys(originals)) {
      const dataset = await open(folder, name);
      for (const extension of new Set(['.tif', '.img', name.slice(-4)]))
        await save(copies, `a_${name}${extension}`, dataset);
      // There and back.
      await save(copies, `z_${name}.tif`, await open(copies, `a_${name}.img`));
    }
    const found = Object.entries(findings(copies));
    for (const [name, finding] of found)
      expect.soft(finding, name).toEqual({ ...originals[name.slice(2, -4)], hasStatistics: false });
    expect(found).toHaveLength(49);
    expect(originals['spectral.tif']).toMatchObject({
      hasStatistics: true,
      system: expect.stringContaining('zone=33'),
    });
  });
});
