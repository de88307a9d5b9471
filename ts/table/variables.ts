// Cells as the numbers that the estimators take, and estimates as cells again.
import { countOf, isDoubtful, readingOf, type Cells, type Word } from './cells.js';
import { factorize, range } from './collections.js';
import { capitalised, counted, listed, malformed, quoted, type Warn } from './messages.js';
import { whereIs, type Field, type Records } from './records.js';
import type { Kind } from './table.js';
import { booleanWords } from './text/booleans.js';
import { plainLabel } from './text/lookalikes.js';
import { namesLongitude } from './text/names.js';
import { decimalPlaces, parseAnyNumber, parseNumber } from './text/numbers.js';
import { textOf } from './text/record-texts.js';

/** A column to fill or to learn from. Its arrays go by record. */
export interface Variable {
  /** NaN in the gaps. */
  values: Float64Array;
  kind?: Kind;
  levels?: string[];
  /** Records whose cell is no gap, though it has no value. */
  kept: number[];
  /** The cell for an estimate. `levels` are the fill's, which a model may have added to. */
  cellOf: (value: number, levels: readonly string[] | undefined, decimals: number | null) => unknown;
}

/** A spelling is a slip of the hand if another one like it is this many times as common. */
const SLIP = 5;
const MOST_DECIMALS = 8;

export function asNumbers(records: Records, field: Field, cells: Cells, kind: Kind | undefined, warn: Warn): Variable {
  const { numbers, words } = cells;
  const placeOf = ({ records: [record] }: Word): string =>
    `${capitalised(whereIs(records, record))}, column ${quoted(field.name)}`;
  const values = words.length > 0 ? numbers.slice() : numbers;
  const [kept, standIns, tops] = [new Array<number>(), new Array<string>(), new Map<number, unknown>()];
  const scale = words.some(({ text }) => !isDoubtful(text)) ? 10 ** decimalsOf(numbers) : 1;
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
    const limit =
      'limit' in reading ? reading.limit : numbers.reduce((least, n) => (n > 0 && !(least < n) ? n : least), NaN);
    const value = reading.kind === 'above' ? limit : half(limit || 0);
    for (const record of word.records) values[record] = value;
    if (reading.kind === 'above' && !numbers.some((number) => number >= limit)) tops.set(limit, word.text);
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
  const typed = range(numbers.length).filter((record) => !Number.isNaN(numbers[record]));
  if (typed.some((record) => typeof cells[record] === 'number')) return (value) => value;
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

/** `answers` are the words that count as levels. A level that a model `knows` is spelled as the model spells it. */
export function asCategory(
  field: Field,
  cells: Cells,
  answers: readonly Word[],
  knows: readonly string[],
  warn: Warn,
): Variable {
  const labels = Array.from(cells.numbers, (value, record) =>
    Number.isNaN(value) ? '' : cells.hasLeadingZeros ? textOf(field.cells[record]) : String(value),
  );
  for (const { text, records } of answers) for (const record of records) labels[record] = text;
  const typed = factorize(labels.length, (record) => labels[record]);
  const meant = withoutSlips(field.name, typed.levels, typed.codes, knows, warn);
  const distinct = [...new Set(meant)].filter(Boolean);
  // Sorted, so that the order of the rows does not matter. False comes before true.
  const pair = distinct.length === 2 ? booleanWords(distinct) : undefined;
  const levels = pair ? [...pair] : distinct.sort();
  const codes = meant.map((label) => (label === '' ? NaN : levels.indexOf(label)));
  warnOfDoubts(field.name, cells, answers, warn);

  const cellOf = (value: number, all: readonly string[] = levels): unknown => {
    const level = typed.levels.indexOf(all[value]);
    return level >= 0 ? field.cells[typed.firsts[level]] : newCell(all[value], all, field);
  };
  const values = Float64Array.from(typed.codes, (level) => codes[level]);
  return { values, kind: 'class', levels, kept: [], cellOf };
}

/** The label that each spelling stands for: "north " among many "North" is that, but "Aa" beside "AA" is itself. */
function withoutSlips(
  name: string,
  spellings: string[],
  codes: Int32Array,
  knows: readonly string[],
  warn: Warn,
): string[] {
  const counts = new Map(spellings.map((spelling) => [spelling, 0]));
  for (const code of codes) counts.set(spellings[code], Number(counts.get(spellings[code])) + 1);
  for (const level of knows) counts.set(level, Infinity);
  const usual = new Map(
    [...counts].sort(([, a], [, b]) => Math.sign(a - b) || 0).map(([label]) => [plainLabel(label), label]),
  );
  return spellings.map((spelling) => {
    const other = usual.get(plainLabel(spelling)) ?? spelling;
    const isSlip =
      plainLabel(spelling) !== '' &&
      !knows.includes(spelling) &&
      Number(counts.get(other)) >= SLIP * Number(counts.get(spelling));
    if (!isSlip) return spelling;
    warn(`Column ${quoted(name)}: ${quoted(spelling)} was taken for ${quoted(other)}.`);
    return other;
  });
}

function warnOfDoubts(name: string, { words }: Cells, answers: readonly Word[], warn: Warn): void {
  for (const word of words.filter(({ text }) => isDoubtful(text))) {
    const cells = `Column ${quoted(name)}: ${quoted(word.text)}, in ${counted(countOf([word]), 'cell')}, was taken for`;
    if (answers.includes(word)) warn(`${cells} an answer. If it marks a gap, add it to \`missing\`.`);
    // R writes every gap so.
    else if (word.text !== 'NA') warn(`${cells} a gap. If it is an answer, give \`missing: ''\`.`);
  }
}

/** The cell for a level that only the model has seen. */
function newCell(level: string, levels: readonly string[], { cells }: Field): unknown {
  const types = new Set(Array.from(cells, (cell) => (textOf(cell) === '' ? undefined : typeof cell)));
  if (types.has('string')) return level;
  if (levels.every((each) => each === 'true' || each === 'false')) return level === 'true';
  if (!levels.every((each) => String(parseNumber(each, '.')) === each)) return level;
  return types.has('bigint') ? BigInt(level) : Number(level);
}
