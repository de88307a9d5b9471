import { seededRandom } from '../../ts/base/random.js';

/** Sources of generated series, from one seed. */
export function generator(seed) {
  const random = seededRandom(seed);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  return {
    random,
    normal,
    /** A first-order autoregression of unit variance. */
    drift(length, memory) {
      let state = normal();
      return Array.from({ length }, () => (state = memory * state + Math.sqrt(1 - memory ** 2) * normal()));
    },
    /** A copy with `count` runs of NaN, none at either end. */
    withRuns(column, count, longest) {
      const holed = [...column];
      for (let run = 0; run < count; run++) {
        const length = 1 + Math.floor(random() * longest);
        const first = 1 + Math.floor(random() * (column.length - length - 2));
        holed.fill(NaN, first, first + length);
      }
      return holed;
    },
  };
}

export const series = (length, value) => Array.from({ length }, (_, t) => value(t));
export const wave = (t, period) => Math.sin((2 * Math.PI * t) / period);
export const rounded = (column, decimals = 0) => column.map((value) => Number(value.toFixed(decimals)));

/** A rows x columns tensor. Columns by name get hints, to which `rows` adds that of the rows. */
export function tableOf(columns, rows = {}) {
  const list = Object.values(columns);
  const shape = [list[0].length, list.length];
  const data = Float64Array.from(
    { length: shape[0] * shape[1] },
    (_, at) => list[at % shape[1]][Math.floor(at / shape[1])],
  );
  const hints = { axes: [rows, { role: 'variable', labels: Object.keys(columns) }] };
  return Array.isArray(columns) ? { data, shape } : { data, shape, hints };
}

export const columnOf = ({ data, shape }, n) => series(shape[0], (row) => data[row * shape[1] + n]);

/** The entries of `filled` where `holed` has NaN. */
export const fillsOf = (filled, holed) => filled.filter((_, t) => Number.isNaN(holed[t]));

export function errorIn(filled, truth, holed) {
  const misses = fillsOf(
    filled.map((value, t) => value - truth[t]),
    holed,
  );
  return Math.sqrt(misses.reduce((sum, miss) => sum + miss ** 2, 0) / misses.length);
}

export function linear(holed, times = holed.map((_, t) => t)) {
  const known = [...holed.keys()].filter((t) => !Number.isNaN(holed[t]));
  return holed.map((_, t) => {
    const [a, b] = [known.findLast((k) => k <= t) ?? known[0], known.find((k) => k >= t) ?? known.at(-1)];
    return a === b ? holed[a] : holed[a] + ((holed[b] - holed[a]) * (times[t] - times[a])) / (times[b] - times[a]);
  });
}

export function withMean(holed) {
  const known = holed.filter((value) => !Number.isNaN(value));
  return holed.map((value) => (Number.isNaN(value) ? known.reduce((a, b) => a + b) / known.length : value));
}

/** Hourly weather: temperature, humidity that follows it, pressure in pascals, and rain. */
export function weather(length, { drift }) {
  const [warm, damp, front, wet] = [0.98, 0.9, 0.995, 0.8].map((memory) => drift(length, memory));
  const temperature = series(length, (t) => 4 + 5 * wave(t, 24) + 3 * warm[t]);
  return {
    temperature: rounded(temperature, 1),
    humidity: rounded(series(length, (t) => 65 - 2.5 * temperature[t] + 3 * damp[t])),
    pressure: rounded(series(length, (t) => 101_300 + 700 * front[t])),
    rain: rounded(
      series(length, (t) => 2 * Math.max(wet[t] - 1, 0)),
      1,
    ),
  };
}
