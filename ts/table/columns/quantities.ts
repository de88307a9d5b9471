// A column's cells as numbers, and estimates as cells again.
import { isDoubtful, readingOf, type Cells, type Word } from './cells.js';
import { range } from '../collections.js';
import { capitalised, listed, malformed, quoted, type Warn } from '../messages.js';
import { whereIs, type Field, type Records } from '../records.js';
import type { Kind } from '../table.js';
import { namesLongitude } from '../text/names.js';
import { decimalPlaces, parseAnyNumber } from '../text/numbers.js';
import { textOf } from '../text/record-texts.js';
import type { KnownColumn, Variable } from './variable.js';

const MOST_DECIMALS = 8;

/**
 * A reading below a limit counts as half of that, and a trace as half the least reading. Where a model knows the column,
 * it tells the decimals and the trace, so that no row depends on the others.
 */
export function asNumbers(
  records: Records,
  field: Field,
  cells: Cells,
  { kind, known }: { kind?: Kind; known?: KnownColumn },
  warn: Warn,
): Variable {
  const { numbers, words } = cells;
  const placeOf = ({ records: [record] }: Word): string =>
    `${capitalised(whereIs(records, record))}, column ${quoted(field.name)}`;
  const values = words.length > 0 ? numbers.slice() : numbers;
  const [kept, standIns, tops] = [new Array<number>(), new Array<string>(), new Map<number, unknown>()];
  const scale = words.some(({ text }) => !isDoubtful(text))
    ? 10 ** (known ? (known.decimals ?? MOST_DECIMALS) : decimalsOf(numbers))
    : 1;
  const half = (limit: number): number => (limit > 0 ? Math.floor((limit / 2) * scale + 1e-9) / scale : limit);

  for (const word of words) {
    const reading = readingOf(word.text);
    if (!reading) throw notANumber(placeOf(word), word.text);
    if (reading.kind === 'gap') continue;
    if (reading.kind === 'infinite') {
      warn(
        `${placeOf(word)} is infinite. Such a cell stays, and is not learned from. To fill it, add it to \`missing\`.`,
      );
      for (const record of word.records) kept.push(record);
      continue;
    }
    const trace = (): number => known?.range[0] ?? half(leastPositive(numbers));
    const value = 'limit' in reading ? (reading.kind === 'above' ? reading.limit : half(reading.limit)) : trace();
    for (const record of word.records) values[record] = value;
    if (reading.kind === 'above' && !numbers.some((number) => number >= value)) tops.set(value, word.text);
    standIns.push(`${quoted(word.text)} as ${value}`);
  }
  if (standIns.length > 0) {
    warn(
      `Column ${quoted(field.name)}: took ${listed(standIns)}. Such cells stay as typed. If they are gaps, add them to \`missing\`.`,
    );
  }

  const spell = numberSpeller(field, numbers);
  const isAngle = kind === undefined && namesLongitude(field.name) && crossesSeam(numbers);
  return {
    values,
    kept,
    kind: isAngle ? 'angle' : kind,
    cellOf: (value, _, decimals) => tops.get(value) ?? spell(value, decimals),
  };
}

function notANumber(place: string, text: string): Error {
  const advice =
    parseAnyNumber(text) === undefined
      ? 'Correct it, add it to `missing` if it marks a gap, or leave the column out with `ignore`.'
      : 'Use one decimal mark throughout.';
  return malformed(`${place}: ${quoted(text)} is not a number. ${advice}`);
}

function leastPositive(numbers: Float64Array): number {
  return numbers.reduce((least, value) => (value > 0 && (least === 0 || value < least) ? value : least), 0);
}

function decimalsOf(numbers: Float64Array): number {
  let decimals = 0;
  for (const value of numbers) {
    while (decimals < MOST_DECIMALS && Math.abs(Math.round(value * 10 ** decimals) / 10 ** decimals - value) > 0)
      decimals++;
  }
  return decimals;
}

/** Gives a number the type of the field's other numbers, which may be text, as `d3.csv` leaves them. */
function numberSpeller({ cells }: Field, numbers: Float64Array): (value: number, decimals: number | null) => unknown {
  if (numbers.some((value, record) => value === cells[record])) return (value) => value;
  const typed = range(numbers.length).filter((record) => !Number.isNaN(numbers[record]));
  const like = cells[typed.at(0) ?? 0];
  if (typeof like === 'bigint') return (value) => BigInt(Math.round(value));
  if (typeof like !== 'string') return (value) => value;
  const places = typed.reduce((most, record) => Math.max(most, decimalPlaces(textOf(cells[record]), '.')), 0);
  return (value, decimals) =>
    typed.length === 0 || places > MOST_DECIMALS ? String(value) : value.toFixed(Math.max(places, decimals ?? 0));
}

/** Whether longitudes lie closer together across the ends of their turn than between them. */
function crossesSeam(numbers: Float64Array): boolean {
  const sorted = numbers.filter((value) => !Number.isNaN(value)).sort();
  const [west, east] = [sorted[0], sorted[sorted.length - 1]];
  if (!(west >= (east > 180 ? 0 : -180) && east <= 360)) return false;
  const widest = sorted.reduce((most, value, at) => Math.max(most, value - sorted[Math.max(at - 1, 0)]), 0);
  return widest > 360 - (east - west);
}
