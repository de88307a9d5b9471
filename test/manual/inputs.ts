// The files that docs/recipes.md names, made from generated scenes.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { read, write } from '../../dist/io.js';
import { LOGO, samplePhoto, sampleSea, sampleVideo, sampleWeather, SCRATCHES, spoil } from '../../ts/samples/index.js';
import { classic } from '../io/grids/fixtures.js';

export const SIZE = [200, 300];
export const FRAMES = 16;

const save = async (path, tensor) => writeFileSync(path, (await write(tensor, { name: path }))[0].bytes);

export const load = (folder, name, options = {}) => read({ name, bytes: readFileSync(join(folder, name)) }, options);

/** Black on the damage and a pixel beyond it, and white elsewhere. */
function maskOf(damage, [height, width]) {
  const spoiled = spoil({ data: new Uint8Array(height * width), shape: [height, width] }, damage);
  const around = [-width, 0, width].flatMap((row) => [row - 1, row, row + 1]);
  return {
    data: spoiled.map((_, at) => (around.some((step) => spoiled[at + step]) ? 0 : 255)),
    shape: [height, width],
  };
}

/** Each writes one recipe's inputs into a folder, and gives the scene as it was before any damage. */
export const INPUTS = {
  async photo(folder) {
    const photo = samplePhoto({ size: SIZE });
    const truth = photo.data.slice();
    spoil(photo, SCRATCHES);
    await save(join(folder, 'photo.png'), photo);
    await save(join(folder, 'scratches.png'), maskOf(SCRATCHES, SIZE));
    return truth;
  },

  /** This one needs ffmpeg. */
  async video(folder) {
    const clip = sampleVideo({ shape: [...SIZE, FRAMES] });
    const truth = clip.data.slice();
    spoil(clip, LOGO);
    const [{ bytes }] = await write(clip, { name: 'clip.y4m' });
    const flags = '-v error -y -i - -crf 12 -pix_fmt yuv420p clip.mp4';
    execFileSync('ffmpeg', flags.split(' '), { cwd: folder, input: bytes });
    await save(join(folder, 'logo.png'), maskOf(LOGO, SIZE));
    return truth;
  },

  table(folder) {
    writeFileSync(join(folder, 'weather.csv'), sampleWeather());
    return sampleWeather({ complete: true });
  },

  grid(folder) {
    const { data, shape } = sampleSea();
    const [time, lat, lon] = shape;
    const steps = (length, first, step) => Float32Array.from({ length }, (_, index) => first + step * index);
    const variables = {
      time: ['time', steps(time, 0, 1), { units: 'days since 2024-05-01' }],
      lat: ['lat', steps(lat, 42, -0.125), { units: 'degrees_north' }],
      lon: ['lon', steps(lon, 2, 0.125), { units: 'degrees_east' }],
      sst: ['time lat lon', data, { units: 'degree_C' }],
    };
    writeFileSync(join(folder, 'sst.nc'), classic({ time, lat, lon }, variables).bytes);
  },
};

export async function writeInputs(folder, names = Object.keys(INPUTS)) {
  mkdirSync(folder, { recursive: true });
  for (const name of names) await INPUTS[name](folder);
}

/** The grey frames of a video, one after another. */
export const greyFrames = (folder, name) =>
  execFileSync('ffmpeg', ['-v', 'error', '-i', name, '-f', 'rawvideo', '-pix_fmt', 'gray', '-'], { cwd: folder });

/** The numbers of a CSV file, by row, less its header and its times. An empty cell is NaN. */
export const numbersOf = (text) =>
  String(text)
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').slice(1).map(parseFloat));
