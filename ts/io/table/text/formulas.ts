import { isGap, parseAnyNumber } from '../../../table/text/numbers.js';

const FORMULA = /^[=+\-@＝＋－＠]/;

/** A cell as typed, with an apostrophe before its text if a spreadsheet would run that as a formula. */
export function disarm(raw: string): string {
  const start = raw.search(/[^\s"]/);
  if (start < 0 || !FORMULA.test(raw[start])) return raw;
  const text = raw.slice(start).trimEnd().replace(/"$/, '');
  return isGap(text) || parseAnyNumber(text) !== undefined ? raw : `${raw.slice(0, start)}'${raw.slice(start)}`;
}

/** The text that a cell had before `disarm`. */
export function withoutGuard(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell.slice(1)) ? cell.slice(1) : cell;
}
