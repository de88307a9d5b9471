import { seededRandom } from '../base/random.js';
import { noise, randomField } from './sample.js';

const START = Date.UTC(2024, 4, 1);
const HOUR_MS = 3_600_000;
const COLUMNS = ['temperature', 'humidity', 'pressure', 'wind speed'];
/** The column, and the start and length of the outage as shares of the whole time. */
const OUTAGES = [
  [0, 0.3, 0.06],
  [1, 0.55, 0.08],
  [2, 0.72, 0.04],
  [3, 0.15, 0.03],
  [0, 0.84, 0.02],
];

/** Hourly readings of a weather station, as CSV: with one spike of the thermometer, and gaps unless it is `complete`. */
export function sampleWeather({ days = 21, seed = 0, complete = false } = {}): string {
  const random = seededRandom(seed);
  const fronts = randomField(random, 3);
  const hours = 24 * days;
  const rows = Array.from({ length: hours }, (_, hour) => {
    const [front, sun] = [fronts(hour / 70, 0), Math.cos((2 * Math.PI * (hour - 15)) / 24)];
    const warmth = 4 * fronts(hour / 90, 7) + (4.5 + 2 * front) * sun;
    const spike = hour === Math.round(0.62 * hours) ? 14 : 0;
    const cells = [
      (15 + warmth + spike + 0.25 * noise(random)).toFixed(1),
      Math.min(100, 66 - 3 * warmth - 8 * front + 1.2 * noise(random)).toFixed(0),
      (1014 + 11 * front + 0.15 * noise(random)).toFixed(1),
      Math.max(0, 3.5 - 3 * front + sun + 0.4 * noise(random)).toFixed(1),
    ];
    const isLost = (column: number): boolean =>
      (random() < 0.01 && !spike) ||
      OUTAGES.some(([own, start, length]) => own === column && hour / hours >= start && hour / hours < start + length);
    const time = new Date(START + hour * HOUR_MS).toISOString().slice(0, 16).replace('T', ' ');
    return [time, ...cells.map((cell, column) => (isLost(column) && !complete ? '' : cell))];
  });
  return [['time', ...COLUMNS], ...rows].map((row) => `${row.join(',')}\n`).join('');
}
