import { complete, completeTable, fit } from 'dtnn';
import { expect } from 'vitest';
import { expectRefusal, test } from '../../cli/harness.js';
import { classic } from '../../io/grids/fixtures.js';
import { generator, series } from '../../support/series.js';
import {
  againstInverseDistance,
  errorsOf,
  network,
  rms,
  rowsOf,
  SILENT,
  temperatures,
} from '../../support/stations.js';

const stations = network();
const rows = rowsOf(stations);

test('the error and the intervals of silent stations are honest', async () => {
  const [errors, expected, covered] = [[], [], []];
  for (const seed of [1, 2, 3, 4, 5, 6]) {
    const own = network({ seed, steps: seed % 2 ? 40 : 12, count: seed % 2 ? 30 : 80 });
    const { data, interval, report } = await complete(temperatures(own), { interval: true });
    const [below, above] = [interval.lower, interval.upper].map((end) => errorsOf(own, end.data));
    errors.push(...errorsOf(own, data));
    expected.push(...own.truth.flatMap(() => series(SILENT, (n) => report.table.variables[n].estimatedRmse)));
    covered.push(...below.map((low, at) => low <= 0 && above[at] >= 0));
  }
  expect(rms(expected) / rms(errors)).toBeGreaterThan(0.75);
  expect(rms(expected) / rms(errors)).toBeLessThan(1.33);
  expect(covered.filter(Boolean).length / covered.length).toBeGreaterThan(0.82);
  expect(covered.filter(Boolean).length / covered.length).toBeLessThan(0.97);
});

test('a remote station, and one without a position, expect a larger error than those among others', async () => {
  const { latitude, longitude } = structuredClone(stations.positions);
  [latitude[0], latitude[1]] = [1.5, NaN];
  const { data, report } = await complete(temperatures({ ...stations, positions: { latitude, longitude } }));
  const [remote, unknown, ...near] = report.table.variables.slice(0, SILENT).map(({ estimatedRmse }) => estimatedRmse);
  expect(Math.min(remote, unknown)).toBeGreaterThan(1.5 * Math.max(...near));
  expect(data.every(Number.isFinite)).toBe(true);
});

test('a station that fails early is filled no worse than one that never reported', async () => {
  const long = network({ steps: 200 });
  const silent = temperatures(long);
  const data = silent.data.map((value, at) => (at < 40 * 30 ? long.truth[Math.floor(at / 30)][at % 30] : value));
  const errorOf = async (tensor) => rms(errorsOf(long, (await complete(tensor)).data).slice(40 * SILENT));
  expect(await errorOf({ ...silent, data })).toBeLessThan(await errorOf(silent));
});

test('a saved model fills stations that it has never seen', async () => {
  const model = JSON.parse(JSON.stringify(await fit(rows.filter(({ temp }) => temp !== null))));
  const { columns, report } = await completeTable(rows, { model });
  expect(againstInverseDistance(stations, columns.temp)).toBeLessThan(0.7);
  expect(report.estimatedRmse / rms(errorsOf(stations, columns.temp))).toBeGreaterThan(0.6);
  expect(report.estimatedRmse / rms(errorsOf(stations, columns.temp))).toBeLessThan(1.7);
  // An absent row is added, and a single hour is enough.
  const holed = rows.filter((_, at) => at !== 100);
  expect((await completeTable(holed, { model })).report.table.addedRows).toBe(1);
  const hour = await completeTable(rows.slice(0, 30), { model });
  for (let n = 0; n < SILENT; n++) expect(hour.columns.temp[n]).toBeCloseTo(columns.temp[n], 1);

  const placeless = rows.map(({ time, station, temp }) => ({ time, station, temp }));
  await expect(completeTable(placeless, { model })).rejects.toThrow(/fitted with "lon", "lat"/);
  await expect(completeTable(rows, { model, positions: false })).rejects.toThrow(/fitted on stations/);
  model.table.estimators.find(({ id }) => id === 'kriging').parameters[0].variograms[0] = 7;
  await expect(completeTable(rows, { model })).rejects.toThrow(/variogram is out of range/);
});

test('so does the model of a tensor', async () => {
  const tensor = temperatures(stations);
  const model = await fit(tensor);
  const later = network({ seed: 2, count: 24 });
  expect(againstInverseDistance(later, (await complete(temperatures(later), { model })).data)).toBeLessThan(0.8);
  await expect(complete({ ...tensor, hints: undefined }, { model })).rejects.toThrow(
    /no axis of the data has positions/,
  );
});

test('stations that report at times of their own inform each other', async () => {
  const { random } = generator(5);
  const kept = rows.map(({ temp }) => temp === null || random() < 0.6);
  const { rows: filled } = await completeTable(
    rows.filter((_, at) => kept[at]),
    { newRows: false },
  );
  const own = filled.values();
  expect(
    againstInverseDistance(
      stations,
      kept.map((isKept) => (isKept ? own.next().value.temp : NaN)),
    ),
  ).toBeLessThan(0.9);
});

test('each variable of a station is kriged, whatever the order of the axes', async () => {
  const { data, shape, hints } = temperatures(stations);
  const [steps, count] = shape;
  const both = Float64Array.from({ length: 2 * data.length }, (_, at) => {
    const value = data[(at % steps) * count + (Math.floor(at / steps) % count)];
    return at < data.length ? value : 1000 - 10 * value;
  });
  const axes = [{ role: 'variable', labels: ['t', 'p'] }, hints.axes[1], hints.axes[0]];
  const { data: filled, report } = await complete({ data: both, shape: [2, count, steps], hints: { axes } });
  const pressures = data.map(
    (_, at) => (1000 - filled[data.length + (at % count) * steps + Math.floor(at / count)]) / 10,
  );
  expect(againstInverseDistance(stations, pressures)).toBeLessThan(0.7);
  const names = report.table.variables.flatMap(({ name, filled }) => (filled > 0 ? name : []));
  expect(names).toEqual(['t', 'p'].flatMap((name) => series(SILENT, (n) => `${name}/${n}`)));
});

test('a survey, which has no time, is filled from the places nearby', async () => {
  const survey = network({ count: 300, steps: 1 });
  const samples = survey.places.map(([easting, northing], n) => ({ easting, northing, zinc: survey.truth[0][n] }));
  const holed = samples.map((row, n) => (n % 5 ? row : { ...row, zinc: null }));
  const { rows: filled, report } = await completeTable(holed);
  const errors = filled.flatMap(({ zinc }, n) => (n % 5 ? [] : zinc - samples[n].zinc));
  // No neighbour can tell a place's own offset and noise.
  expect(rms(errors)).toBeLessThan(1.15 * Math.hypot(0.3, 0.1));
  expect(report.weights.kriging).toBeGreaterThan(0.5);
});

test('draws at a silent station lie as far from its expected fill as the truth does', async () => {
  const expected = (await completeTable(rows)).columns.temp;
  const { draws } = await completeTable(rows, { draws: 8 });
  const own = { truth: stations.truth.map((values, step) => values.map((_, n) => expected[step * values.length + n])) };
  const ratio = rms(draws.flatMap(({ columns }) => errorsOf(own, columns.temp))) / rms(errorsOf(stations, expected));
  expect(ratio).toBeGreaterThan(0.6);
  expect(ratio).toBeLessThan(1.6);
});

test('the command finds positions in NetCDF, and takes columns of any name', async ({ folder }) => {
  const { data, shape } = temperatures(stations);
  const variables = {
    temp: ['time station', data],
    north: ['station', Float64Array.from(stations.positions.latitude), { units: 'degrees_north' }],
    east: ['station', Float64Array.from(stations.positions.longitude), { units: 'degrees_east' }],
  };
  folder.put('in.nc', classic({ time: shape[0], station: shape[1] }, variables).bytes);
  folder.put('in.csv', ['time,station,b,l,temp', ...rows.map((row) => Object.values(row).join())].join('\n'));
  await folder.run('complete in.nc -o out.nc');
  expect(againstInverseDistance(stations, (await folder.load('out.nc')).data)).toBeLessThan(0.7);
  const { stdout } = await folder.run('complete in.csv --position latitude=b --position longitude=l -o -');
  const temps = stdout.split('\n').map((line) => Number(line.split(',')[4]));
  expect(againstInverseDistance(stations, temps.slice(1))).toBeLessThan(0.7);
  // Places that no column names are stations too, and no grid of latitudes and longitudes.
  folder.put(
    'bare.csv',
    ['time,lat,lon,temp', ...rows.map(({ time, lat, lon, temp }) => [time, lat, lon, temp].join())].join('\n'),
  );
  const bare = (await folder.run('complete bare.csv -o -')).stdout.split('\n').slice(1);
  expect(
    againstInverseDistance(
      stations,
      bare.map((line) => Number(line.split(',')[3])),
    ),
  ).toBeLessThan(0.7);
  expectRefusal(await folder.run('complete in.csv --position latitude=b -o out.csv'), 2, /Give --position twice/);
});
