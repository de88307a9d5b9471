import { complete, completeTable, describeTable } from 'dtnn';
import { expect, test } from 'vitest';
import { againstInverseDistance, network, rowsOf, SILENT, temperatures } from '../../support/stations.js';

const stations = network({ longitude: 180 });
const rows = rowsOf(stations);

test('silent stations follow their neighbours, across the date line', async () => {
  const { columns, report } = await completeTable(rows, { effort: 'fast' });
  expect(againstInverseDistance(stations, columns.temp)).toBeLessThan(0.7);
  expect(report.weights.kriging).toBeGreaterThan(0.8);
  expect(report.route.map(({ choice }) => choice)).toContain('Each group is a station, at "lon", "lat"');
  const silent = report.table.sites.filter(({ filled }) => filled > 0);
  expect(silent.map(({ group }) => group)).toEqual(['S0', 'S1', 'S2', 'S3'].slice(0, SILENT));
});

test('a position tells stations apart where no column names them', () => {
  const unnamed = rows.map(({ time, lat, lon, temp }) => ({ time, lat, lon, temp }));
  expect(describeTable(unnamed)).toMatchObject({ time: ['time'], by: ['lat', 'lon'] });
});

test.each([
  [{ latitude: 'lon', longitude: 'lat' }, /latitude -?179.*beyond a pole/],
  [{ latitude: 'lat', longitude: 'east' }, /no column "east"/],
  [{ latitude: 'lat', y: 'lon' }, /latitude, longitude/],
  [{ x: 'station', y: 'lat' }, /has no numbers/],
  [{ x: 'temp', y: 'lat' }, /changes within most groups/],
])('the positions %j are refused', (positions, message) => {
  expect(() => describeTable(rows, { positions })).toThrow(message);
});

test('positions that are not one for each index are refused', async () => {
  const hints = { axes: [{ role: 'time' }, { positions: { x: [1, 2], y: [1, 2] } }] };
  await expect(complete({ ...temperatures(stations), hints })).rejects.toThrow(/30 numbers in each/);
});
