import type { AxisHint } from '../../../../base/hints.js';
import { whole } from '../../../../base/regions.js';
import { mean } from '../../../../base/statistics.js';
import type { Axis } from '../../../dataset.js';
import { isDataType } from '../../../support/dtypes.js';
import { sameShape } from '../../../support/layout.js';
import { goesRound } from '../../../support/raster.js';
import { checkDeclared } from '../../../support/refusals.js';
import { numbersOf } from '../../../support/values.js';
import { textIn } from '../attributes.js';
import { leafOf, lookUp, type Grid, type GridArray } from '../container.js';
import { isGap, packingOf, reinterpret } from './packing.js';
import { decodeTimes, isTimeUnit, periodOf } from './times.js';

type Kind = 'longitude' | 'latitude' | 'x' | 'y' | 'z' | 'time' | 'band' | 'channel' | 'label';

/** One axis of an array, with what its coordinate variable says. */
export interface Dimension {
  name: string;
  kind?: Kind;
  coordinate?: GridArray;
  /** The coordinates, unpacked. */
  values?: number[];
  /** For one of stations. */
  positions?: AxisHint['positions'];
}

/** What a dimension is, by its standard name or else its own. */
const NAMES: readonly (readonly [Kind, RegExp])[] = [
  ['longitude', /^(lon|long|longitude)$/],
  ['latitude', /^(lat|latitude)$/],
  ['x', /^(n?x|[nr]lon|ni|cols?|columns?|width|easting|west_east|grid_longitude|projection_x_\w+|xi_\w+)$/],
  ['y', /^(n?y|[nr]lat|nj|rows?|height|northing|south_north|grid_latitude|projection_y_\w+|eta_\w+)$/],
  ['z', /^(z|depth\w?|altitude|p?lev|levels?|(air_)?pressure(_level)?|bottom_top)$/],
  ['time', /^(t|times?|time_counter|valid_time|date|day|month|year|frame)$/],
  ['band', /^(bands?|\w*wavelengths?|wavenumber|frequency)$/],
  ['channel', /^rgb$/],
  ['label', /^(station|site|sensor|location|variable|feature|member|ensemble|realization)s?(_?id)?$/],
];

const ROLES: Record<Kind, AxisHint['role']> = {
  longitude: 'space',
  latitude: 'space',
  x: 'space',
  y: 'space',
  z: 'space',
  time: 'time',
  band: 'band',
  channel: 'channel',
  label: 'variable',
};

function kindOf(name: string, length: number, coordinate: GridArray | undefined): Kind | undefined {
  const text = (key: string): string => textIn(coordinate?.attributes, key)?.toLowerCase() ?? '';
  const named = (word: string): Kind | undefined => NAMES.find(([, pattern]) => pattern.test(word))?.[0];
  if (isTimeUnit(text('units')) || coordinate?.type.includes('datetime')) return 'time';
  if (/^degrees?[_ ]?e(ast)?$/.test(text('units'))) return 'longitude';
  if (/^degrees?[_ ]?n(orth)?$/.test(text('units'))) return 'latitude';
  // A picture's height has no coordinates, and a height above the ground has.
  if (text('positive') || (coordinate && [text('standard_name'), name].includes('height'))) return 'z';
  if (name === 'channel') return length <= 4 ? 'channel' : 'band';
  const kind = named(text('standard_name')) ?? named(text('axis')) ?? named(name.toLowerCase());
  return kind ?? (coordinate?.type === 'string' || text('cf_role') ? 'label' : undefined);
}

async function valuesOf(coordinate: GridArray): Promise<number[]> {
  checkDeclared(coordinate.name, coordinate.shape, 'coordinates');
  // A coordinate has no gaps by CF, and files that give it a wrong valid range are common.
  const packing = { ...packingOf(coordinate), valid: [-Infinity, Infinity] as const };
  const { slope, intercept } = packing.scaling ?? { slope: 1, intercept: 0 };
  const stored = reinterpret(await coordinate.read(whole(coordinate.shape)), coordinate.type, packing.dtype);
  return Array.from(numbersOf(stored), (value) => (isGap(value, packing) ? NaN : value * slope + intercept));
}

/** CF's stations: two variables along that dimension alone say where each is. */
async function positionsAlong(grid: Grid, array: GridArray, axis: number): Promise<AxisHint['positions']> {
  const along = grid.arrays.filter(
    (other) =>
      String(other.dimensions) === array.dimensions?.[axis] &&
      other.shape[0] === array.shape[axis] &&
      isDataType(other.type) &&
      other !== array,
  );
  const pair = async (...kinds: Kind[]): Promise<number[][]> => {
    const found = kinds.flatMap((kind) => along.find((other) => kindOf(leafOf(other.name), 0, other) === kind) ?? []);
    return found.length === 2 ? [await valuesOf(found[0]), await valuesOf(found[1])] : [];
  };
  // With a time of its own for each index, it is a track, and its order counts.
  if (along.some((other) => kindOf(leafOf(other.name), 0, other) === 'time')) return undefined;
  const degrees = await pair('latitude', 'longitude');
  if (degrees.length > 0) {
    const [latitude, longitude] = degrees;
    return { latitude: latitude.map((own) => (Math.abs(own) <= 90 ? own : NaN)), longitude };
  }
  const plane = await pair('x', 'y');
  return plane.length > 0 ? { x: plane[0], y: plane[1] } : undefined;
}

/** Reads the coordinates of an array, and none of its own entries. Nothing if it has no named dimensions. */
export async function dimensionsOf(grid: Grid, array: GridArray): Promise<Dimension[] | undefined> {
  if (!array.dimensions?.length) return undefined;
  const dimensions: Dimension[] = [];
  for (const [axis, name] of array.dimensions.entries()) {
    const found = lookUp(grid, array, name);
    const coordinate = found && sameShape(found.shape, [array.shape[axis]]) ? found : undefined;
    const values = coordinate && isDataType(coordinate.type) ? await valuesOf(coordinate) : undefined;
    const kind = kindOf(name, array.shape[axis], coordinate);
    const positions = (kind ?? 'label') === 'label' ? await positionsAlong(grid, array, axis) : undefined;
    dimensions.push({ name, kind: positions ? 'label' : kind, coordinate, values, positions });
  }
  return dimensions;
}

/** They may start anywhere, and jump by a turn on their way, as from 180 to -180. */
function areRoundTheGlobe(longitudes: readonly number[]): boolean {
  const steps = longitudes.slice(1).map((longitude, i) => Math.abs(((longitude - longitudes[i] + 540) % 360) - 180));
  return goesRound(longitudes.length, mean(steps));
}

/** A dimension as a dataset describes it, and as `complete()` is told of it. */
export function describeDimension({ name, kind, coordinate, values, positions }: Dimension): {
  axis: Axis;
  hint: AxisHint;
} {
  const text = (key: string): string | undefined => textIn(coordinate?.attributes, key);
  const times = values && kind === 'time' ? decodeTimes(values, text('units') ?? '', text('calendar')) : undefined;
  // A float32 such as 0.1 would otherwise show the digits of its nearest float64.
  const digits = coordinate?.type === 'float32' ? 7 : 15;
  const labels = times?.dates ?? values?.map((value) => String(Number(value.toPrecision(digits))));
  const axis = labels ? { name, labels } : { name };
  const hint: AxisHint = kind ? { role: ROLES[kind], ...axis } : { ...axis };
  if (kind === 'longitude' && values && areRoundTheGlobe(values)) hint.wraps = true;
  if (positions) hint.positions = positions;
  const moments = kind === 'time' ? (times?.seconds ?? values) : undefined;
  if (moments?.every((moment, i) => (i ? moment > moments[i - 1] : Number.isFinite(moment)))) {
    hint.times = moments;
    if (!times) hint.unitless = true;
    const period = times && periodOf(moments);
    if (period) hint.period = period;
  }
  return { axis, hint };
}
