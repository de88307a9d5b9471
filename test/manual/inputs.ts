// The files that the manual's examples name, made from generated scenes.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { read, write } from '../../dist/io.js';
import { createMask } from '../../dist/metrics.js';
import {
  LOGO,
  sampleCube,
  samplePhoto,
  sampleSea,
  sampleVideo,
  sampleWeather,
  SCRATCHES,
  spoil,
  withGaps,
} from '../../ts/samples/index.js';
import { classic } from '../io/grids/fixtures.js';
import { generator, series } from '../support/series.js';
import { network, rowsOf } from '../support/stations.js';

export const SIZE = [200, 300];
export const FRAMES = 16;
export const CUBE = [48, 64, 16];

const save = async (path, tensor) => writeFileSync(path, (await write(tensor, { name: path }))[0].bytes);

export const load = (folder, name, options = {}) => read({ name, bytes: readFileSync(join(folder, name)) }, options);

const SAIL = (x, y) => y < 0.85 && x > 0.9 && x - 0.9 < 0.6 * (y - 0.55);

/** Black on the damage and a pixel beyond it, and white elsewhere. */
function maskOf(damage, [height, width]) {
  const spoiled = spoil({ data: new Uint8Array(height * width), shape: [height, width] }, damage);
  const around = [-width, 0, width].flatMap((row) => [row - 1, row, row + 1]);
  return {
    data: spoiled.map((_, at) => (around.some((step) => spoiled[at + step]) ? 0 : 255)),
    shape: [height, width],
  };
}

export const holedCube = () => withGaps(sampleCube({ shape: CUBE }), createMask(CUBE, { rate: 0.5 }));

/** Forty patients are weighed at six uneven visits each. */
export function visits() {
  const { normal, random } = generator(2);
  const truth = series(40, (n) => {
    const [weight, smoker, firstDay] = [75 + 12 * normal(), random() < 0.3 ? 'yes' : 'no', 60 * random()];
    return series(6, (visit) => ({
      patient: `P${n + 101}`,
      date: new Date(Date.UTC(2024, 0, 1 + firstDay + 45 * visit + 20 * random())).toISOString().slice(0, 10),
      weight: Number((weight - 0.4 * visit + 0.5 * normal()).toFixed(1)),
      smoker,
      outcome: Math.round(weight / 10 + normal()),
    }));
  }).flat();
  const orGap = (value) => (random() < 0.15 ? null : value);
  return { truth, holed: truth.map((row) => ({ ...row, weight: orGap(row.weight), smoker: orGap(row.smoker) })) };
}

/** The response follows the dose, which is more often lost for the old. */
export function patients() {
  const { normal, random } = generator(3);
  return series(300, () => {
    const [age, dose] = [Math.round(50 + 10 * normal()), Number((10 + normal()).toFixed(1))];
    const response = Number((0.6 * dose + 0.3 * normal()).toFixed(2));
    return { age, dose: random() < (age > 50 ? 0.3 : 0.1) ? null : dose, response: random() < 0.1 ? null : response };
  });
}

const csvOf = (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)].map((row) => `${row.join()}\n`).join('');

/** Each writes some of the files into a folder. Where a test needs it, it gives the scene as it was before any damage. */
export const INPUTS = {
  async photo(folder) {
    const photo = samplePhoto({ size: SIZE });
    const truth = photo.data.slice();
    spoil(photo, SCRATCHES);
    await save(join(folder, 'photo.png'), photo);
    await save(join(folder, 'scratches.png'), maskOf(SCRATCHES, SIZE));
    const lake = samplePhoto({ size: SIZE });
    spoil(lake, SAIL);
    await save(join(folder, 'lake.png'), lake);
    await save(join(folder, 'sail.png'), maskOf(SAIL, SIZE));
    return truth;
  },

  /** This one needs ffmpeg. */
  async video(folder) {
    const clip = sampleVideo({ shape: [...SIZE, FRAMES] });
    const truth = clip.data.slice();
    spoil(clip, LOGO);
    const [{ bytes }] = await write(clip, { name: 'clip.y4m' });
    writeFileSync(join(folder, 'clip.y4m'), bytes);
    const flags = '-v error -y -i clip.y4m -f lavfi -i sine=duration=0.6 -crf 12 -pix_fmt yuv420p clip.mp4';
    execFileSync('ffmpeg', flags.split(' '), { cwd: folder });
    await save(join(folder, 'logo.png'), maskOf(LOGO, SIZE));
    return truth;
  },

  table(folder) {
    writeFileSync(join(folder, 'weather.csv'), sampleWeather());
    const [header, ...later] = sampleWeather({ days: 24 }).trim().split('\n');
    writeFileSync(join(folder, 'today.csv'), `${[header, ...later.slice(-96)].join('\n')}\n`);
    return sampleWeather({ complete: true });
  },

  records(folder) {
    writeFileSync(join(folder, 'visits.csv'), csvOf(visits().holed));
    writeFileSync(join(folder, 'patients.csv'), csvOf(patients()));
    writeFileSync(join(folder, 'stations.csv'), csvOf(rowsOf(network())));
  },

  async arrays(folder) {
    const cube = holedCube();
    await save(join(folder, 'cube.npy'), cube);
    await save(join(folder, 'cube.mat'), { ...cube, data: cube.data.map((value) => value || 0) });
    await save(join(folder, 'video.npy'), sampleVideo({ shape: [36, 44, 12] }));
    const shape = [32, 32, 24];
    const radius = (at) =>
      Math.hypot(Math.floor(at / 768) - 16, (Math.floor(at / 24) % 32) - 16, 1.3 * ((at % 24) - 12));
    const shells = Float32Array.from(
      series(32 * 32 * 24, (at) => (100 * (1 + Math.cos(radius(at)))) / (1 + (radius(at) / 12) ** 8)),
    );
    await save(join(folder, 'scan.nii.gz'), withGaps({ data: shells, shape }, createMask(shape, { rate: 0.5 })));
  },

  sea(folder) {
    const { data, shape } = sampleSea();
    const [time, lat, lon] = shape;
    const steps = (length, first, step) => Float32Array.from({ length }, (_, index) => first + step * index);
    const places = lat * lon;
    const land = Int8Array.from(
      series(places, (at) => +series(time, (day) => data[day * places + at]).every(Number.isNaN)),
    );
    // Cold water has more algae. Their sensor misses every ninth row, and that of the temperature has one hazy row.
    const chl = data.map((degrees, at) =>
      Math.floor(at / lon) % 9 === Math.floor(at / places) % 9 ? NaN : Math.exp(4 - degrees / 5),
    );
    const clear = Int8Array.from(data, (_, at) => +(Math.floor(at / lon) !== lat + 40));
    const variables = {
      time: ['time', steps(time, 0, 1), { units: 'days since 2024-05-01' }],
      lat: ['lat', steps(lat, 42, -0.125), { units: 'degrees_north' }],
      lon: ['lon', steps(lon, 2, 0.125), { units: 'degrees_east' }],
      sst: ['time lat lon', data, { units: 'degree_C' }],
      chl: ['time lat lon', chl, { units: 'mg m-3' }],
      clear_sky: ['time lat lon', clear],
      land: ['lat lon', land],
      sea: ['lat lon', land.map((flag) => 1 - flag)],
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
