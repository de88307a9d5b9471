import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { companions, read, write } from '../../../ts/io/index.js';
import { random, tensorOf } from '../support.js';

// NumPy, SciPy, h5py, nibabel, tifffile, Pillow and ffmpeg are the judges here.

const PYTHON = process.env.PYTHON ?? '/usr/bin/python3';
const REAL_FILES = '../shared/data/formats';
const hasTools =
  spawnSync(PYTHON, ['-c', 'import h5py, nibabel, scipy, tifffile, PIL']).status === 0 &&
  spawnSync('ffmpeg', ['-version']).status === 0;

const folders = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true })));

function newFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'dtnn-io-')));
  return folders.at(-1);
}

const python = (...args) => execFileSync(PYTHON, ['-B', 'test/io/tools/main.py', ...args], { encoding: 'utf8' });

function open(folder, name) {
  const names = [name, ...companions(name, readdirSync(folder))];
  return read(names.map((name) => ({ name, bytes: readFileSync(join(folder, name)) })));
}

async function save(folder, tensor, options) {
  for (const { name, bytes } of await write(tensor, options)) writeFileSync(join(folder, name), bytes);
}

function largestDifference(first, second) {
  let largest = 0;
  for (let i = 0; i < first.length; i++) {
    if (!Object.is(first[i], second[i]))
      largest = Math.max(largest, Math.abs(Number(first[i]) - Number(second[i])) || Infinity);
  }
  return largest;
}

/** By file name, what the tools read. */
async function valuesIn(folder) {
  const target = newFolder();
  python('values', folder, target);
  return Promise.all(readdirSync(target).map(async (name) => [name.slice(0, -4), await open(target, name)]));
}

/** Each file reads as it does for the tools, which then find the same values and metadata in our copy of it. */
async function checkFolder(folder) {
  const copies = newFolder();
  const expected = await valuesIn(folder);
  for (const [name, { data, shape }] of expected) {
    const dataset = await open(folder, name);
    expect.soft(dataset.shape, name).toEqual(shape);
    // JPEG decoders round differently.
    expect.soft(largestDifference(dataset.data, data), name).toBeLessThanOrEqual(name.endsWith('.jpg') ? 4 : 0);
    // As `complete` returns it.
    const floats = { data: Float64Array.from(dataset.data, Number), shape: dataset.shape };
    await save(copies, floats, { name, like: dataset });
    if (name.endsWith('.jpg')) await save(copies, floats, { name: `${name}.npy` });
  }
  expect(JSON.parse(python('compare', folder, copies))).toEqual(
    Object.fromEntries(expected.map(([name]) => [name, []])),
  );
  return expected.length;
}

describe.skipIf(!hasTools)('the tools of the field', () => {
  test('agree on every variant that they write', async () => {
    const folder = newFolder();
    python('make', folder);
    expect(await checkFolder(folder)).toBeGreaterThan(150);
  });

  test.skipIf(!existsSync(REAL_FILES))('agree on real files', async () => {
    expect(await checkFolder(REAL_FILES)).toBeGreaterThanOrEqual(13);
  });

  test('read new files', async () => {
    const folder = newFolder();
    const cases = {
      'a.npy': ['float32', [4, 5, 6]],
      'a.npz': ['int16', [40, 50, 60]],
      'a.mat': ['float64', [40, 50, 60]],
      'small.mat': ['uint8', [1, 1, 3]],
      'a.nii': ['int16', [4, 5, 6, 2]],
      'a.nii.gz': ['float32', [40, 50, 60]],
      'long.nii': ['uint8', [2, 33000, 2]],
      'a.hdr': ['uint16', [4, 5, 6]],
      'a.tif': ['float32', [300, 300, 3]],
      'colour.tif': ['uint8', [4, 5, 6, 3]],
      'channels.tif': ['int32', [4, 5, 6, 2]],
      'five.tif': ['uint8', [4, 5, 6, 2, 3]],
      'a.png': ['uint16', [4, 5, 3]],
      'grey.png': ['uint8', [4, 5]],
      'a.y4m': ['uint8', [4, 5, 6]],
      'colour.y4m': ['uint16', [4, 5, 6, 3]],
    };
    const tensors = {};
    for (const [name, [dtype, shape]] of Object.entries(cases)) {
      await save(folder, (tensors[name] = tensorOf(dtype, shape, random(1))), { name });
    }
    const found = await valuesIn(folder);
    expect(found).toHaveLength(Object.keys(cases).length);
    for (const [name, { data, dtype, shape }] of found) {
      expect.soft([dtype, shape, largestDifference(data, tensors[name].data)], name).toEqual([...cases[name], 0]);
    }
  });
});
