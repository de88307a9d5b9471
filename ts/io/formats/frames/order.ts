import type { InputFile } from '../../format.js';
import { baseName } from '../../support/names.js';
import { datesIn, formatDate, hasDate } from './dates.js';

interface Sequence {
  files: readonly InputFile[];
  /** They rise. */
  dates?: number[];
  notes: string[];
}

/** The frames in the order of the dates in their names. Without dates, or within one, they stay in that of the names. */
export function inOrderOfDates(given: readonly InputFile[]): Sequence {
  const names = given.map(({ name }) => baseName(name));
  const found = datesIn(names);
  if (!found) return { files: given, notes: noteOfUndated(names) };
  const order = [...given.keys()].sort((first, second) => found[first] - found[second]);
  const [files, dates] = [order.map((i) => given[i]), order.map((i) => found[i])];
  const twin = dates.findIndex((date, i) => date === dates[i + 1]);
  if (twin >= 0) {
    const pair = `${names[order[twin]]} and ${names[order[twin + 1]]} have the same`;
    const advice = 'If they are bands, tiles or masks, give the files of one kind alone.';
    return {
      files,
      notes: [`The frames are in the order of their dates, but taken as evenly spaced: ${pair}. ${advice}`],
    };
  }
  const span = `${formatDate(dates[0])} to ${formatDate(dates[dates.length - 1])}`;
  return {
    files,
    dates,
    notes: [`The ${files.length} frames are ordered and spaced by the dates in their names, ${span}.`],
  };
}

/** One stray file would otherwise change the order of all the others without a word. */
function noteOfUndated(names: readonly string[]): string[] {
  const undated = names.filter((name) => !hasDate(name));
  const isFew = undated.length > 0 && undated.length < names.length / 2;
  return isFew ? [`The frames are in the order of their names, not of their dates: ${undated[0]} has no date.`] : [];
}
