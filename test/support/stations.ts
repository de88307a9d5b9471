// Networks of stations under weather that is smooth in space and time.
import { field } from './fields.js';
import { generator, series } from './series.js';

/** So many stations, the first ones, have no reading. */
export const SILENT = 4;

/** They lie in a square of one degree, whose middle is at this longitude. Each has an offset of its own, and noise. */
export function network({ seed = 1, count = 30, steps = 40, longitude: middle = 10 } = {}) {
  const { random, normal } = generator(seed);
  const weather = field([4, 0.35, 0.35], random);
  const places = series(count, () => [random() - 0.5, random() - 0.5, 0.3 * normal()]);
  const valueAt = (step, [east, north, offset]) => 12 + 4 * weather([step, east, north]) + offset + 0.1 * normal();
  return {
    places,
    positions: {
      latitude: places.map(([, north]) => Number(north.toFixed(3))),
      longitude: places.map(([east]) => Number((((middle + east + 540) % 360) - 180).toFixed(3))),
    },
    /** Step by step, each with every station. */
    truth: series(steps, (step) => places.map((place) => Number(valueAt(step, place).toFixed(2)))),
  };
}

/** As a long table. */
export function rowsOf({ positions, truth }) {
  return truth.flatMap((values, step) =>
    values.map((temp, n) => ({
      time: new Date(Date.UTC(2024, 4, 1, step)).toISOString().slice(0, 16),
      station: `S${n}`,
      lat: positions.latitude[n],
      lon: positions.longitude[n],
      temp: n < SILENT ? null : temp,
    })),
  );
}

/** As a tensor of steps x stations. */
export function temperatures({ positions, truth }) {
  const data = Float64Array.from(truth.flatMap((values) => values.map((value, n) => (n < SILENT ? NaN : value))));
  return { data, shape: [truth.length, truth[0].length], hints: { axes: [{ role: 'time' }, { positions }] } };
}

export const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);

/** At the silent stations, of a fill that is laid out as the truth is. */
export const errorsOf = ({ truth }, filled) =>
  truth.flatMap((values, step) => series(SILENT, (n) => filled[step * values.length + n] - values[n]));

/** The error there, over that of weighting the others by their inverse squared distance. */
export function againstInverseDistance(stations, filled) {
  const { places, truth } = stations;
  const weighted = (values, [east, north]) => {
    const weights = places.map(([x, y], n) => (n < SILENT ? 0 : 1 / ((x - east) ** 2 + (y - north) ** 2)));
    return (
      weights.reduce((sum, weight, n) => sum + weight * values[n], 0) / weights.reduce((sum, weight) => sum + weight)
    );
  };
  const simple = truth.flatMap((values) => places.map((place, n) => (n < SILENT ? weighted(values, place) : NaN)));
  return rms(errorsOf(stations, filled)) / rms(errorsOf(stations, simple));
}
