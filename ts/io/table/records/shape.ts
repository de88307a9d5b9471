// Whether a sheet holds records, or the entries of a tensor, which `read` lays out along its axes.
import { DtnnError } from '../../../base/errors.js';
import { isGap } from '../../../table/text/numbers.js';
import {
  calendarUnit,
  namesBand,
  namesCoordinate,
  namesLatitude,
  namesLongitude,
  namesPlace,
} from '../../../table/text/names.js';
import { groupBy, labelCount } from '../../../table/text/texts.js';
import { holdsTime } from '../../../table/time/time-column.js';
import { UnreadTimeError } from '../layout/detect-keys.js';
import type { Frame } from '../layout/frame.js';
import { areYears } from '../layout/header.js';
import { chooseLayout, type Layout } from '../layout/layout.js';
import type { TableReadOptions } from '../options.js';

/** Beside a date, so many hours are a clock that runs on. Fewer are slots, which every date is meant to have. */
const LEAST_HOURS_OF_CLOCK = 12;
/** Of the cells of a grid. */
const MOST_SCATTERED = 0.25;

/** `bare rows` are records without keys. */
export function shapeOfSheet(frame: Frame, options: TableReadOptions): 'tensor' | 'records' | 'bare rows' {
  const layout = layoutOf(frame, options);
  if (!layout) return 'records';
  if (layout.time.length + layout.labels.length > 0) return spansGrid(frame, layout, options) ? 'tensor' : 'records';
  const names = layout.values.map((column) => frame.names[column]);
  // pandas numbers the columns of any matrix, which may as well be a picture.
  const isMatrix = names.every((name, at) => name === '' || name === String(at)) && !frame.kinds.includes('text');
  return isMatrix || areYears(names) ? 'tensor' : 'bare rows';
}

/** Undefined where no one tensor suits the table, as with several values for each time and site. */
function layoutOf(frame: Frame, options: TableReadOptions): Layout | undefined {
  try {
    return chooseLayout(frame, options, () => undefined);
  } catch (error) {
    if (error instanceof DtnnError && !(error instanceof UnreadTimeError) && error.code !== 'INVALID_OPTION')
      return undefined;
    throw error;
  }
}

function spansGrid(frame: Frame, { time, labels, values }: Layout, { keys }: TableReadOptions): boolean {
  const isAxis = (name: string): boolean => namesCoordinate(name) || namesPlace(name) || namesBand(name);
  if (!keys && time.length > 0 && hasScatteredPlaces(frame)) return false;
  if (labels.some((column) => isAxis(frame.names[column]))) return true;
  const times = labels.filter((column) => holdsTime(frame, column) || calendarUnit(frame.names[column]));
  if (time.length > 0) return times.length > 0 && !isOneClock(frame, [...time, ...times]);
  if (times.length > 0) return times.length > 1 && !(labels.length > 2 && isOneClock(frame, times));
  if (keys) return true;
  // An identifier that tells every row apart by itself leaves the other labels nothing to span.
  if (labels.some((column) => labelCount(frame, column) === frame.size)) return false;
  const hasGaps = (column: number): boolean => frame.labels(column).levels.some(isGap);
  const { count } = groupBy(frame, labels);
  if (values.length > 1 || labels.length < 2 || count < frame.size || labels.some(hasGaps)) return false;
  // A table that has empty cells for its gaps does not also mark them by leaving rows out.
  return !hasGaps(values[0]) || count === labels.reduce((product, column) => product * labelCount(frame, column), 1);
}

/** Whether its latitudes and longitudes are those of stations, which take up little of the grid that they would span. */
function hasScatteredPlaces(frame: Frame): boolean {
  const place = [namesLatitude, namesLongitude].map((isNamed) => frame.names.findIndex(isNamed));
  if (place.includes(-1)) return false;
  return groupBy(frame, place).count < MOST_SCATTERED * labelCount(frame, place[0]) * labelCount(frame, place[1]);
}

/** Whether two keys are a date and its time of day, or a year and its month. */
function isOneClock(frame: Frame, columns: readonly number[]): boolean {
  const units = columns.map((column) => {
    const unit = frame.kinds[column] === 'number' ? calendarUnit(frame.names[column]) : frame.kinds[column];
    return unit === 'hour' && labelCount(frame, column) >= LEAST_HOURS_OF_CLOCK ? 'clock' : unit;
  });
  return ['clock,date', 'month,year'].includes(units.sort().join());
}
