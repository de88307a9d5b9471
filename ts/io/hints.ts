import type { AxisHint, Hints } from '../base/hints.js';
import type { Axis } from './dataset.js';
import type { Contents } from './format.js';
import { isGeographic } from './support/crs.js';
import { goesRound } from './support/raster.js';
import { numbersOf } from './support/values.js';

const ROLES = new Map<string, AxisHint['role']>([
  ...['height', 'width', 'x', 'y', 'z'].map((name) => [name, 'space'] as const),
  ['frame', 'time'],
  ['time', 'time'],
  ['band', 'band'],
  ['channel', 'channel'],
]);

/** The least change of colour, out of 255, from one class of a map to the next. A ramp for a measurement has less. */
const DISTINCT = 16;
const MOST_CLASSES = 256;

/** Whether the indices of a palette stand for classes, between which no value lies. */
function holdsClasses({ data, nodata, appearance: { palette } = {} }: Contents): boolean {
  if (!palette) return false;
  const isUsed = new Uint8Array(palette.length / 3);
  for (const index of numbersOf(data)) isUsed[index] = 1;
  const used = [...isUsed.keys()].filter((index) => isUsed[index] && index !== nodata);
  const changes = used
    .slice(1)
    .map((index, n) => Math.max(...[0, 1, 2].map((i) => Math.abs(palette[3 * index + i] - palette[3 * used[n] + i]))));
  return used.length <= MOST_CLASSES && changes.filter((change) => change >= DISTINCT).length > changes.length / 2;
}

/** The axis of the columns, in a map whose rows go round the globe. */
function axisRoundTheGlobe({ raster: { crs, transform, grid } = {}, shape }: Contents): number | undefined {
  const columns = grid?.[1] ?? 1;
  return crs && isGeographic(crs) && transform && goesRound(shape[columns], transform[1]) ? columns : undefined;
}

/** What the names of a file's axes, its dates, its place and its palette say. A reader that knows more gives its own hints. */
export function hintsOf(contents: Contents): Hints | undefined {
  const { axes, dates } = contents;
  const hintOf = (axis: Axis, n: number): AxisHint => ({
    ...(ROLES.has(axis.name) && { role: ROLES.get(axis.name) }),
    ...axis,
    ...(dates && axis.name === 'frame' && { times: dates }),
    ...(n === axisRoundTheGlobe(contents) && { wraps: true }),
  });
  return axes && { axes: axes.map(hintOf), ...(holdsClasses(contents) && { kind: 'class' }) };
}
