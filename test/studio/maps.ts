// A sea's temperatures in NetCDF, for the studio's tests.
import { classic } from '../io/grids/fixtures.js';

export const [DAYS, ROWS, COLUMNS] = [8, 20, 24];

const indexOf = (at) => [Math.floor(at / ROWS / COLUMNS), Math.floor(at / COLUMNS) % ROWS, at % COLUMNS];
const entries = (valueAt, days = DAYS) =>
  Float32Array.from({ length: days * ROWS * COLUMNS }, (_, at) => valueAt(...indexOf(at)));

export const isLand = (row, column) => column < 4 && row < 12;
/** At sea, but under a cloud on every day. */
export const isNeverSeen = (row, column) => row >= 8 && row < 11 && column >= 14 && column < 17;
const isCloudy = (day, row, column) => isNeverSeen(row, column) || (row + column + 3 * day) % 11 === 0;
/** A reading on the coast, on a day when the tide was high. */
const isStray = (day, row, column) => day === 2 && row === 5 && column === 3;

export const TRUTH = entries((day, row, column) => 15 + 0.2 * row + 0.1 * column + 0.3 * day);
export const LAND = entries((day, row, column) => isLand(row, column) && !isStray(day, row, column));
export const READINGS = TRUTH.map((value, at) =>
  LAND[at] || (isCloudy(...indexOf(at)) && !isStray(...indexOf(at))) ? NaN : value,
);

/** A variable of the map alone, or of every day, with a value for each place. */
export const overMap = (valueAt) => ['lat lon', entries((_, row, column) => valueAt(row, column), 1)];
export const overDays = (valueAt) => ['time lat lon', entries(valueAt)];

export function seaFile(others = { mask: overMap((row, column) => !isLand(row, column)) }) {
  const steps = (length, first) => Float32Array.from({ length }, (_, index) => first + index);
  const { bytes } = classic(
    { time: DAYS, lat: ROWS, lon: COLUMNS },
    {
      time: ['time', steps(DAYS, 0), { units: 'days since 2024-02-26' }],
      lat: ['lat', steps(ROWS, 30), { units: 'degrees_north' }],
      lon: ['lon', steps(COLUMNS, 5), { units: 'degrees_east' }],
      ...others,
      sst: ['time lat lon', READINGS, { units: 'degree_Celsius' }],
    },
  );
  return { name: 'sea.nc', bytes };
}
