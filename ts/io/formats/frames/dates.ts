// The dates in the names of scenes and photos. They name no time zone, and are taken as UTC.

const YEAR = '(?<year>(?:19|20)\\d\\d)';
const DATE = `${YEAR}(?<mark>[-_.]?)(?<month>\\d\\d)\\k<mark>(?<day>\\d\\d)`;
const DAY_OF_YEAR = `${YEAR}(?<ordinal>\\d{3})`;
const MINUTE = '(?<hour>\\d\\d)[-_:.]?(?<minute>\\d\\d)';
const SECOND = `${MINUTE}[-_:.]?(?<second>\\d\\d)(?:[._]?(?<milli>\\d{3}))?`;

/** From the most exact. What comes before each is no digit, and neither is what follows. */
const SPELLINGS = [
  `${DATE}[-_.T ]?${SECOND}`, // Sentinel's 20240301T100031, a camera's 20240301_100031, ISO 8601
  `${DATE}(?:[-_.T ]|(?=\\d{4}))${MINUTE}`,
  DATE, // Landsat's LC08_L2SP_190026_20240301
  `${DAY_OF_YEAR}T?${SECOND}`, // HLS's 2024061T100031
  `A${DAY_OF_YEAR}\\.${MINUTE}`, // a swath of MODIS or VIIRS
  `(?:A|doy|L[A-Z]\\d{7})${DAY_OF_YEAR}`, // MODIS's A2024061, and Landsat's older LC81900262024061
  `${YEAR}-(?<month>\\d\\d)`,
].map((spelling) => new RegExp(`(?:^|\\D)${spelling}(?!\\d)`, 'i'));

/** NaN for what is no date. */
function secondsOf(fields: Partial<Record<string, string>> = {}): number {
  const field = (name: string, absent = 0): number => Number(fields[name] ?? absent);
  const [year, month] = [field('year', NaN), field('month', 1) - 1];
  const date = new Date(Date.UTC(year, month, field('day', field('ordinal', 1))));
  const isDate = date.getUTCFullYear() === year && (fields.ordinal !== undefined || date.getUTCMonth() === month);
  if (!isDate || field('hour') > 23 || field('minute') > 59 || field('second') > 59) return NaN;
  return (date.getTime() + field('milli')) / 1000 + 3600 * field('hour') + 60 * field('minute') + field('second');
}

function dateIn(name: string, spelling: RegExp): number {
  return secondsOf(spelling.exec(name)?.groups);
}

export function hasDate(name: string): boolean {
  return SPELLINGS.some((spelling) => Number.isFinite(dateIn(name, spelling)));
}

/**
 * The date in each name, in seconds since 1970, if all have one in one spelling and not all the same. Of several in a
 * name, the first is when the scene was taken, and a later one when it was processed.
 */
export function datesIn(names: readonly string[]): number[] | undefined {
  const shared = SPELLINGS.filter((spelling) => names.every((name) => Number.isFinite(dateIn(name, spelling))));
  const earliest = shared.sort((first, second) => names[0].search(first) - names[0].search(second)).at(0);
  const dates = earliest && names.map((name) => dateIn(name, earliest));
  return new Set(dates).size > 1 ? dates : undefined;
}

/** As ISO 8601 writes it, without a time of day if that is midnight. */
export function formatDate(seconds: number): string {
  return new Date(1000 * seconds).toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, '');
}
