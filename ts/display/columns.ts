// A table's columns, in words.
import type { CarriedColumn } from 'dtnn';

const MOST_NAMED = 16;

export const CARRIED_AS: Record<CarriedColumn['reason'], string> = {
  empty: 'no reading',
  identifier: 'identifier',
  text: 'free text',
  constant: 'constant',
  other: 'no quantity or category',
  ignored: 'left out',
};

/** In quotes, and without the characters that a terminal would act on. */
export function namesOf(names: readonly string[]): string {
  const shown = names.slice(0, MOST_NAMED).map((name) => JSON.stringify(name));
  return shown.join(', ') + (names.length > shown.length ? ` and ${names.length - shown.length} more` : '');
}

/** The columns that are not filled, each with the reason. */
export function describeCarried(carried: readonly CarriedColumn[]): string {
  const namesFor = (reason: string): string[] =>
    carried.filter((each) => each.reason === reason).map(({ name }) => name);
  return Object.entries(CARRIED_AS)
    .filter(([reason]) => namesFor(reason).length > 0)
    .map(([reason, words]) => `${namesOf(namesFor(reason))} (${words})`)
    .join('; ');
}
