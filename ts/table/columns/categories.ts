// A category's cells as the indices of its levels, and those as cells again.
import { isDoubtful, type Cells, type Word } from './cells.js';
import { factorize } from '../collections.js';
import { counted, quoted, type Warn } from '../messages.js';
import type { Field } from '../records.js';
import { booleanWords } from '../text/booleans.js';
import { plainLabel } from '../text/lookalikes.js';
import { parseNumber } from '../text/numbers.js';
import { textOf } from '../text/record-texts.js';
import type { Variable } from './variable.js';

/** A spelling is a slip of the hand if another one like it is this many times as common. */
const SLIP = 5;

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

/** The label that each spelling stands for: "north" beside "North" is that, but "Aa" beside as many "AA" is itself. */
function withoutSlips(
  name: string,
  spellings: string[],
  codes: Int32Array,
  knows: readonly string[],
  warn: Warn,
): string[] {
  const counts = new Map(spellings.map((spelling) => [spelling, 0]));
  const countOf = (label: string): number => counts.get(label) ?? 0;
  for (const code of codes) counts.set(spellings[code], countOf(spellings[code]) + 1);
  for (const level of knows) counts.set(level, codes.length * SLIP);
  const commonestLast = [...counts.keys()].sort().sort((a, b) => countOf(a) - countOf(b));
  const usual = new Map(commonestLast.map((label) => [plainLabel(label), label]));
  return spellings.map((spelling) => {
    const other = usual.get(plainLabel(spelling)) ?? spelling;
    if (other === spelling || plainLabel(spelling) === '' || knows.includes(spelling)) return spelling;
    if (countOf(other) < SLIP * countOf(spelling) && !(isWord(spelling) && isWord(other))) return spelling;
    warn(`Column ${quoted(name)}: ${quoted(spelling)} was taken for ${quoted(other)}.`);
    return other;
  });
}

/** Whether its letters are cased as those of a word are, and not as those of a symbol. */
function isWord(label: string): boolean {
  return /^(?:[Nn][Oo]$|\p{L}\p{Ll}{2}|\p{Lu}{3})/u.test(label);
}

function warnOfDoubts(name: string, { words }: Cells, answers: readonly Word[], warn: Warn): void {
  for (const word of words.filter(({ text }) => isDoubtful(text))) {
    const cells = `Column ${quoted(name)}: ${quoted(word.text)}, in ${counted(word.records.length, 'cell')}, was taken for`;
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
