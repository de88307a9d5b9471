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

  /** Two satellites take turns over fields that green. Their masks have pixels of 20 m, and the scenes of 10 m. */
  async scenes(folder) {
    mkdirSync(join(folder, 'scenes'), { recursive: true });
    const saveMap = async (name, side, value) => {
      const data = Uint16Array.from({ length: side * side }, (_, at) => value(Math.floor(at / side), at % side));
      const raster = { transform: [500000, 640 / side, 0, 4000000, 0, -640 / side], crs: { epsg: 32633 } };
      const like = { data, shape: [side, side], format: 'npy', dtype: 'uint16', notes: [], metadata: { raster } };
      writeFileSync(join(folder, 'scenes', name), (await write(like, { name, like }))[0].bytes);
    };
    const truth = {};
    for (const [n, day] of [1, 4, 9, 11, 19, 21, 26, 29].entries()) {
      const stem = `S2${'AB'[n % 2]}_T33UUP_202405${String(day).padStart(2, '0')}T100031`;
      const field = (row, column) => Math.sin(7 * (row >> 3) + 3 * (column >> 4) ** 2);
      const ground = (row, column) =>
        Math.round(2000 + 600 * field(row, column) + day * (30 + 10 * field(column, row)));
      const isCloud = (row, column) => Math.hypot(row - ((11 * n) % 32), column - ((7 * n + 9) % 32)) < 7;
      await saveMap(`${stem}_B08.tif`, 64, (row, column) =>
        isCloud(row >> 1, column >> 1) ? 9000 : ground(row, column),
      );
      await saveMap(`${stem}_SCL.tif`, 32, (row, column) => (isCloud(row, column) ? 8 + (row % 2) : 4 + (column % 2)));
      truth[`${stem}_B08.tif`] = Array.from({ length: 64 * 64 }, (_, at) => ground(at >> 6, at % 64));
    }
    return truth;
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
