// What a table knows about its tensor, for `complete()`.
import type { AxisHint, CategoryHint, FoldHint, Hints } from '../../base/hints.js';
import { entryCount } from '../../base/tensor.js';
import { HOUR, SECOND } from '../../table/time/dates.js';
import { isGap, parseAnyNumber } from '../../table/text/numbers.js';
import { mergeLevels, range } from '../../table/collections.js';
import type { Key } from './keys/key.js';
import { categoryColumns, describingColumns } from './layout/columns.js';
import { labelCount } from '../../table/text/texts.js';
import { holdsDates, holdsTime } from '../../table/time/time-column.js';
import type { Frame } from './layout/frame.js';
import { areYears } from './layout/header.js';
import { plainLabel } from '../../table/text/lookalikes.js';
import { calendarUnit, namesBand, namesPlace, namesSubject, namesTime } from '../../table/text/names.js';
import { axesOf, type FoldedTable } from './folded.js';

const NESTINGS = [
  ['day', 'hour'],
  ['day', 'slot'],
  ['dayOfYear', 'hour'],
  ['year', 'month'],
  ['year', 'quarter'],
  ['year', 'week'],
] as const;

export function hintsOf(table: FoldedTable): Hints {
  const { frame, keys, layout } = table;
  const known = keys.flatMap((key): AxisHint[] => {
    if (key.shape.length === 2) return [{ role: 'time' }, { role: 'time' }];
    return [key.columns.length === 0 ? rowsHint(table) : keyHint(frame, key)];
  });
  if (layout.isWide) known.push(columnsHint(table));
  const axes = axesOf(table).map(({ name, labels }, axis) => {
    // The labels of times say no more than `times` does, at many times the size.
    const isLabelled = labels && known[axis].role !== 'time';
    return { name, ...(isLabelled && { labels }), ...known[axis] };
  });
  const fold = keys[0].shape.length === 2 ? foldOfKey(keys[0]) : foldOfTwoKeys(table);
  return fold ? { axes, fold } : { axes };
}

function keyHint(frame: Frame, { columns: [column], count, timeAt, isCount, period }: Key): AxisHint {
  const name = frame.names[column];
  if (timeAt)
    return {
      role: 'time',
      times: range(count).map(timeAt),
      ...(isCount && { unitless: true }),
      ...(period && { period }),
    };
  if (calendarUnit(name) || holdsTime(frame, column)) return { role: 'time' };
  if (frame.kinds[column] === 'text' || namesSubject(name)) return { role: 'variable' };
  if (namesBand(name)) return { role: 'band' };
  return namesPlace(name) ? { role: 'space' } : {};
}

function hasYearsAcross({ frame, layout }: FoldedTable): boolean {
  return areYears(layout.values.map((column) => frame.names[column]));
}

function columnsHint(table: FoldedTable): AxisHint {
  const { frame, layout } = table;
  const names = layout.values.map((column) => frame.names[column]);
  if (hasYearsAcross(table)) {
    return { role: 'time', labels: names, times: names.map((year) => Date.UTC(Number(year), 0) / SECOND) };
  }
  // pandas numbers the columns of any matrix, which may as well be a picture.
  const isMatrix = table.keys[0].columns.length === 0 && names.every((name, at) => ['', String(at)].includes(name));
  return isMatrix ? {} : { role: 'variable' };
}

/** Rows without keys may still be a series, so they are called samples only where they are described in words. */
function rowsHint(table: FoldedTable): AxisHint {
  const { frame, layout } = table;
  const others = describingColumns(frame, layout.values);
  const rowNames = others.find((column) => labelCount(frame, column) === frame.rows.length);
  const categories = categoryColumns(frame, layout.values).map((column) => categoryOf(frame, column));
  const described = categories.length > 0 ? { categories } : {};
  if (hasYearsAcross(table)) {
    return { role: 'variable', ...(rowNames !== undefined && { labels: frame.labels(rowNames).levels }), ...described };
  }
  const times = elapsedTimes(table);
  if (times) return { role: 'time', times, unitless: true, ...described };
  const isWords = (column: number): boolean =>
    frame.kinds[column] === 'text' && !frame.sample(column).some((cell) => /\d/.test(cell));
  const mayBeTime = (column: number): boolean =>
    holdsTime(frame, column) ||
    namesTime(frame.names[column]) ||
    (calendarUnit(frame.names[column]) !== undefined && labelCount(frame, column) > 3);
  return others.some(isWords) && !frame.columns.some(mayBeTime) ? { role: 'sample', ...described } : described;
}

/** Times with fractions, such as the seconds of a recording, are no key. They still tell how far apart the rows lie. */
function elapsedTimes({ frame, layout }: FoldedTable): number[] | undefined {
  const column = frame.columns.find((at) => frame.kinds[at] === 'number' && namesTime(frame.names[at]));
  if (column === undefined || layout.values.includes(column)) return undefined;
  const times = frame.rows.map((_, record) => parseAnyNumber(frame.cell(record, column)) ?? NaN);
  return rises(times) ? times : undefined;
}

function rises(times: readonly number[]): boolean {
  return times.length > 1 && times.every((time, at) => at === 0 || time > times[at - 1]);
}

function categoryOf(frame: Frame, column: number): CategoryHint {
  const { levels, codes } = mergeLevels(frame.labels(column), (label) =>
    // "None" is an answer, as in a column of treatments.
    isGap(label) && !/^none$/i.test(label) ? '' : plainLabel(label),
  );
  let count = 0;
  const classes = levels.map((label) => (label === '' ? -1 : count++));
  return { name: frame.names[column] || `column ${column + 1}`, codes: Array.from(codes, (code) => classes[code]) };
}

function foldOfKey({ shape, count, position, timeAt, isCount }: Key): FoldHint {
  const [steps, cycles] = shape;
  const times = new Array<number>(entryCount(shape)).fill(NaN);
  for (let point = 0; point < count; point++) {
    const at = position(point);
    if (at >= 0) times[(at % cycles) * steps + Math.floor(at / cycles)] = timeAt?.(point) ?? point;
  }
  return { stepAxis: 0, cycleAxis: 1, times, ...((!timeAt || isCount) && { unitless: true }) };
}

/** A date beside an hour, or a year beside a month, is one time as well. No key is folded, so each is one axis. */
function foldOfTwoKeys({ frame, keys }: FoldedTable): FoldHint | undefined {
  const units = keys.map(({ columns: [column] }: Key) => {
    if (!(column in frame.names)) return undefined;
    if (frame.kinds[column] === 'clock') return 'slot';
    return holdsDates(frame, column) ? 'day' : calendarUnit(frame.names[column]);
  });
  for (const [cycle, step] of NESTINGS) {
    const [cycleAxis, stepAxis] = [units.indexOf(cycle), units.indexOf(step)];
    if (cycleAxis < 0 || stepAxis < 0) continue;
    const [days, slots] = [keys[cycleAxis], keys[stepAxis]];
    const offsets = range(slots.count).map((slot) =>
      step === 'hour' ? (Number(slots.spell(slot)[0]) * HOUR) / SECOND : (slots.timeAt?.(slot) ?? NaN),
    );
    const times = range(days.count).flatMap((day) => offsets.map((offset) => (days.timeAt?.(day) ?? NaN) + offset));
    return rises(times) ? { stepAxis, cycleAxis, times } : { stepAxis, cycleAxis };
  }
  return undefined;
}
