// Runs the manual's TypeScript, with a value for each name that it only declares.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toImageData } from 'dtnn';
import { readMask } from 'dtnn/io';
import { onTestFinished, vi } from 'vitest';
import { samplePhoto, sampleSea, SCRATCHES, spoil } from '../../ts/samples/index.js';
import { series, wave } from '../support/series.js';
import { holedCube, patients, visits } from './inputs.js';

export const PHOTO_SIZE = [96, 144];

function scratchedPhoto() {
  const photo = samplePhoto({ size: PHOTO_SIZE });
  const spoiled = spoil(photo, SCRATCHES);
  return { image: toImageData(photo), strokes: toImageData({ ...photo, data: spoiled.map((flag) => 255 * flag) }) };
}

/** As much of a canvas as the examples use. */
const canvasWith = (image) => ({
  image,
  getImageData: () => structuredClone(image),
  putImageData(drawn) {
    this.image = drawn;
  },
});

const fileOf = (name) => ({ name, bytes: readFileSync(name) });

/** Those that read a file need the `INPUTS` in the folder. */
const DECLARED = {
  context: () => canvasWith(scratchedPhoto().image),
  strokes: () => scratchedPhoto().strokes,
  frames: () =>
    series(4, () => scratchedPhoto().image).map((frame, n) => ({
      ...frame,
      data: frame.data.fill(0, 400 * n, 400 * n + 40),
    })),
  visits: () => visits().holed,
  patients: () => patients(),
  data: () => holedCube().data,
  maps: () => sampleSea({ shape: [12, 32, 48] }),
  hours: () =>
    Float64Array.from(
      series(720, (t) => [15 + 5 * wave(t, 24), 1010 + 9 * wave(t, 200), (7 * t) % 360]).flat(),
      (value, at) => (at % 50 ? value : NaN),
    ),
  photoFile: () => fileOf('lake.png'),
  maskFile: () => fileOf('sail.png'),
  logoMask: () => readMask(fileOf('logo.png')),
  sstFile() {
    const { name, bytes } = fileOf('sst.nc');
    return { name, size: bytes.length, read: (position, length) => bytes.subarray(position, position + length) };
  },
  put: () => (key, bytes) => writeFileSync(key.replaceAll('/', '-'), bytes),
};

/** Runs a program in a folder. Gives what it `printed`, the values that it was given, and those of its own `names`. */
export async function runProgram(code: string, folder: string, names: string[] = []) {
  const home = process.cwd();
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  process.chdir(folder);
  onTestFinished(() => {
    process.chdir(home);
    log.mockRestore();
    vi.unstubAllGlobals();
  });

  const declarations = code.match(/^declare .*/gm)?.join('\n') ?? '';
  const given = {};
  for (const [name, make] of Object.entries(DECLARED)) {
    if (new RegExp(` ${name}[:(]`).test(declarations)) vi.stubGlobal(name, (given[name] = await make()));
  }
  const path = join(folder, 'example.ts');
  writeFileSync(path, `${code}\nexport { ${names.join(', ')} };`);
  return { ...given, ...(await import(path)), printed: log.mock.calls };
}
