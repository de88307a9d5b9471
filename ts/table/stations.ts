// The places of a table's stations: finding their columns, and turning them into points between which distance is plain.
import { DtnnError } from '../base/errors.js';
import type { Positions } from '../base/hints.js';
import { checkLatitudes, mapPositions, pairOf } from '../base/positions.js';
import { mean } from '../base/statistics.js';
import { range } from './collections.js';
import { sortCells } from './columns/cells.js';
import type { FieldOptions } from './columns/fields.js';
import { findFields, type Records } from './records.js';
import type { Rows } from './rows.js';
import type { Stations, Table } from './table.js';
import { namesEasting, namesLatitude, namesLongitude, namesNorthing } from './text/names.js';
import type { Texts } from './text/texts.js';

export interface PositionOptions extends Pick<FieldOptions, 'missing'> {
  positions?: Positions<string> | false;
}

/** On a sphere of radius 1, the date line and the poles are places like any other. */
export function pointsOf(positions: Positions<readonly number[]>): Float64Array {
  const [east, north] = pairOf(positions);
  const all = Array.from(east, (x, n) => {
    if ('x' in positions) return [x, north[n], 0, 0];
    const [longitude, latitude] = [x, north[n]].map((degrees) => (degrees * Math.PI) / 180);
    return [Math.cos(latitude) * Math.cos(longitude), Math.cos(latitude) * Math.sin(longitude), Math.sin(latitude), 0];
  });
  const isKnown = (_: unknown, n: number): boolean => [east[n], north[n]].every(Number.isFinite);
  const known = all.filter(isKnown);
  const middle = [0, 1, 2].map((axis) => mean(known.map((point) => point[axis])) || 0);
  const radius = mean(known.map((point) => Math.hypot(...middle.map((centre, axis) => point[axis] - centre)))) || 1;
  return Float64Array.from(all.flatMap((point, n) => (isKnown(point, n) ? point : [...middle, radius])));
}

/** The fields that are named, or else the only pair whose names say so. */
export function positionFields(
  records: Records,
  texts: Texts,
  ignored: ReadonlySet<number>,
  { positions }: PositionOptions,
): Positions<number> | undefined {
  if (positions !== undefined)
    return positions ? mapPositions(positions, (name) => findFields(records, name, 'positions')[0]) : undefined;
  const [latitude, longitude, x, y] = [namesLatitude, namesLongitude, namesEasting, namesNorthing].map((isNamed) =>
    texts.columns.filter(
      (field) => isNamed(texts.names[field]) && texts.kinds[field] === 'number' && !ignored.has(field),
    ),
  );
  if (latitude.length === 1 && longitude.length === 1) return { latitude: latitude[0], longitude: longitude[0] };
  return x.length === 1 && y.length === 1 ? { x: x[0], y: y[0] } : undefined;
}

/** Groups in time that keep their place are stations, and so is each row of a table without time. */
export function stationsOf(
  records: Records,
  fields: Positions<number>,
  rows: Rows,
  { time, groups }: Pick<Table, 'time' | 'groups'>,
  { positions: given, missing = [] }: PositionOptions,
): Stations | undefined {
  const columns = mapPositions(fields, (field) => records.fields[field].name);
  const isSurvey = !time;
  const codes = isSurvey ? Int32Array.from(range(rows.count)) : rows.groups;
  const count = isSurvey ? rows.count : (groups?.labels.length ?? 1);
  const moving = new Set<number>();
  const positions = mapPositions(fields, (field) => {
    const { numbers } = sortCells(records.fields[field], [missing].flat());
    const own = new Array<number>(count).fill(NaN);
    rows.records.forEach((record, row) => {
      const [value, station] = [record < 0 ? NaN : numbers[record], codes[row]];
      if (Number.isNaN(own[station])) own[station] = value;
      else if (Math.abs(value - own[station]) > 0) moving.add(station);
    });
    return own;
  });
  const haveTimes = isSurvey || (groups && time.moments);
  if (given) {
    checkLatitudes(positions);
    const faults = {
      'has no numbers': pairOf(positions).some((own) => own.every(Number.isNaN)),
      'needs the column that names each station, in `by`, and the one of the times': !haveTimes,
      'changes within most groups, but stations keep their place': 2 * moving.size > count,
    };
    const fault = Object.entries(faults).find(([, holds]) => holds)?.[0];
    if (fault) throw new DtnnError('INVALID_OPTION', `The position that \`positions\` names ${fault}.`);
  } else {
    // Of rows that have no groups, `x` and `y` are as often any two variables.
    const mayBeOther =
      'x' in positions
        ? isSurvey && /^x$/i.test(pairOf(columns)[0])
        : positions.latitude.some((latitude) => Math.abs(latitude) > 90);
    if (!haveTimes || 2 * moving.size > count || mayBeOther) return undefined;
  }
  return { columns, isSurvey, codes, points: pointsOf(positions) };
}
