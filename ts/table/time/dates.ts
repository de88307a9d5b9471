import { DtnnError } from '../../base/errors.js';
import { quoted } from '../messages.js';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);
export const WEEKDAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');

/** Hours ahead of UTC. Only the differences within one file matter, so a name with several meanings does no harm. */
const ZONES: Partial<Record<string, number>> = {
  ...{ Z: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, BST: 1, CET: 1, CEST: 2, MEZ: 1, MESZ: 2, EET: 2, EEST: 3 },
  ...{ EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7, JST: 9, AEST: 10, AEDT: 11 },
};

const namePattern = (names: string[]): string => names.map((name) => `${name}|${name.slice(0, 3)}`).join('|');
const MONTH = `${namePattern(MONTHS)}|Sept`;
const ZONE = String.raw`(?:\s?(?<zone>(?:UTC|GMT)?[-+]\d\d?(?::?\d\d)?|${Object.keys(ZONES).join('|')}))?`;
/** Elapsed hours may have more digits, as in 102:30:00. */
const CLOCK = String.raw`(?<hour>\d\d?|\d{3,6}(?=:\d\d:\d\d)):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d{1,9}))?)?(?:\s?(?<half>[ap])\.?m\.?)?${ZONE}`;
const DATE = String.raw`(?:(?<weekday>${namePattern(WEEKDAYS)})[.,]?\s)?(?<a>\d{4}|\d\d?|${MONTH})[-/.\s年]\s?(?<b>\d\d?|${MONTH})[-/.,\s月]\s?(?<c>\d{4}|\d\d?)日?`;

/** The date's fields are `a`, `b` and `c` as they stand; which of them is the day is settled for a whole column. */
const SPELLINGS = [
  String.raw`${DATE}(?:(?:[T_]|,?\s{1,2})${CLOCK})?`,
  CLOCK,
  String.raw`(?<a>\d{4})[-/](?<b>\d\d)`,
  String.raw`(?<a>${MONTH})[-\s](?<b>\d{4})`,
  String.raw`(?<a>(?:19|20)\d\d)(?<b>[01]\d)(?<c>[0-3]\d)(?:[T\s_]?(?<hour>[0-2]\d)(?:(?<minute>\d\d)(?<second>\d\d)?)?${ZONE})?`,
].map((pattern) => new RegExp(`^${pattern}$`, 'i'));

export type DateField = 'a' | 'b' | 'c';
export type Field = DateField | 'weekday' | 'hour' | 'minute' | 'second' | 'fraction' | 'half' | 'zone';
export type Fields = Partial<Record<Field, string>>;

/** Which fields hold the parts of a date. A month has no day. */
export interface Roles {
  year: DateField;
  month: DateField;
  day: DateField;
}

const ROLES: Record<DateOrder, Roles> = {
  dmy: { day: 'a', month: 'b', year: 'c' },
  mdy: { month: 'a', day: 'b', year: 'c' },
  ymd: { year: 'a', month: 'b', day: 'c' },
};
const MONTH_THEN_YEAR: Roles = { month: 'a', year: 'b', day: 'c' };

/** What a clock showed, in milliseconds from 1970, and how far it was ahead of UTC if that is known. */
export interface Stamp {
  wall: number;
  offset?: number;
}

export function splitStamp(text: string): Fields | undefined {
  for (const spelling of SPELLINGS) {
    const fields: Fields | undefined = spelling.exec(text)?.groups;
    if (fields) return fields.c?.length === 1 && fields.a?.length !== 4 ? undefined : fields;
  }
  return undefined;
}

/** Where each field stands in a text that `splitStamp` accepts, from left to right. */
export function locateFields(text: string): [Field, [number, number]][] {
  const spelling = SPELLINGS.find((pattern) => pattern.test(text));
  const spans: Partial<Record<Field, [number, number]>> =
    (spelling && new RegExp(spelling, 'di').exec(text)?.indices?.groups) ?? {};
  return (Object.keys(spans) as Field[]).flatMap((field) => (spans[field] ? [[field, spans[field]]] : []));
}

/** The position of a month's or weekday's name, whole or shortened, in its list; -1 if it is neither. */
export function nameIndex(names: readonly string[], text: string): number {
  return text.length < 3 ? -1 : names.findIndex((name) => name.toLowerCase().startsWith(text.toLowerCase()));
}

/** The roles that a date's own spelling settles, or else those of `order`. */
export function rolesOf({ a = '', b = '', c }: Fields, order: DateOrder): Roles {
  const isName = (field: string): boolean => /^\D/.test(field);
  if (isName(a)) return c === undefined ? MONTH_THEN_YEAR : ROLES.mdy;
  if (a.length === 4) return ROLES.ymd;
  return isName(b) && (order === 'mdy' || c?.length === 4) ? ROLES.dmy : ROLES[order];
}

/** Undefined for a date or a time that does not exist. */
function toStamp(fields: Fields, order: DateOrder): Stamp | undefined {
  const wall = startOfDay(fields, order) + timeOfDay(fields);
  if (Number.isNaN(wall)) return undefined;
  return fields.zone === undefined ? { wall } : { wall, offset: zoneOffset(fields.zone) };
}

function startOfDay(fields: Fields, order: DateOrder): number {
  if (fields.a === undefined) return 0;
  const roles = rolesOf(fields, order);
  const [yearText, monthText, dayText] = [roles.year, roles.month, roles.day].map((field) => fields[field] ?? '1');
  // POSIX puts two-digit years in 1969 to 2068.
  const year = yearText.length > 2 ? Number(yearText) : 1969 + ((Number(yearText) + 31) % 100);
  const month = /^\d/.test(monthText) ? Number(monthText) - 1 : nameIndex(MONTHS, monthText);
  const date = new Date(Date.UTC(year, month, Number(dayText)));
  return date.getUTCFullYear() === year && date.getUTCMonth() === month ? date.getTime() : NaN;
}

function timeOfDay({ a, hour = '0', minute = '0', second = '0', fraction = '0', half }: Fields): number {
  if (Number(minute) > 59 || Number(second) > 59 || (half !== undefined && Number(hour) > 12)) return NaN;
  const hours = half === undefined ? Number(hour) : (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0);
  const time = hours * HOUR + Number(minute) * MINUTE + Math.round(Number(`${second}.${fraction}`) * SECOND);
  // 24:00 ends a day, and a timetable's times without a date go on beyond it.
  return a !== undefined && time > DAY ? NaN : time;
}

function zoneOffset(zone: string): number {
  const numeric = /([-+])(\d\d??):?(\d\d)?$/.exec(zone) as (string | undefined)[] | null;
  if (!numeric) return (ZONES[zone.toUpperCase()] ?? 0) * HOUR;
  return (numeric[1] === '-' ? -1 : 1) * (Number(numeric[2]) * HOUR + Number(numeric[3] ?? 0) * MINUTE);
}

export interface Dates {
  stamps: Stamp[];
  fields: Fields[];
  order: DateOrder;
}

/** Reads a column's distinct dates in the one order of day and month that fits them all. `place` names a text's cell. */
export function parseDates(
  texts: readonly string[],
  requested: DateOrder | undefined,
  place: (index: number) => string,
): Dates {
  const notADate = (index: number, detail = ''): DtnnError =>
    new DtnnError('MALFORMED_FILE', `${place(index)}: ${quoted(texts[index])} is not a date or time${detail}.`);
  const fields = texts.map((text, index) => {
    const split = splitStamp(text);
    if (!split) throw notADate(index, ' such as 2024-01-31 08:00');
    return split;
  });
  const undated = fields.findIndex(({ a }) => a === undefined);
  if (undated >= 0 && fields.some(({ a }) => a !== undefined))
    throw notADate(undated, ' like the others: it has no date');

  const readings = (requested ? [requested] : likelyOrders(texts, fields)).map((order) => {
    const stamps = fields.map((split) => toStamp(split, order));
    return { order, stamps: stamps.filter((stamp) => stamp !== undefined), failure: stamps.indexOf(undefined) };
  });
  const valid = readings.filter(({ failure }) => failure < 0);
  if (valid.length === 0) {
    const { failure, order } = readings.reduce((best, next) => (next.stamps.length > best.stamps.length ? next : best));
    throw notADate(failure, requested || readings.length > 1 ? ` in the order ${order}` : '');
  }

  // Nearly any dd/mm/yy is also a yy/mm/dd, so that reading is a rival only where it brings the dates closer together.
  const [chosen] = valid;
  for (const rival of valid.slice(1)) {
    if (rival.order === 'ymd' && span(rival.stamps) >= span(chosen.stamps)) continue;
    const index = chosen.stamps.findIndex(({ wall }, at) => wall !== rival.stamps[at].wall);
    if (index < 0) continue;
    const [one, other] = [chosen, rival].map(({ stamps }) => new Date(stamps[index].wall).toISOString().slice(0, 10));
    throw new DtnnError(
      'AMBIGUOUS_FILE',
      `${place(index)}: ${quoted(texts[index])} may be ${one} or ${other}. ` +
        `Set \`dateOrder\` to ${chosen.order} for the first, or to ${rival.order} for the second.`,
    );
  }
  return withZonedMidnights({ stamps: chosen.stamps, fields, order: chosen.order });
}

/** d3 and Arquero write midnight as the date alone. It has the offset of the stamp that was read before it. */
function withZonedMidnights({ stamps, fields, order }: Dates): Dates {
  let zone = fields.find((split) => split.zone !== undefined)?.zone;
  if (zone === undefined) return { stamps, fields, order };
  const zoned = fields.map((split) => {
    zone = split.zone ?? zone;
    return split.hour === undefined ? { ...split, zone } : split;
  });
  const offsetOf = ({ zone: own }: Fields): number | undefined => (own === undefined ? undefined : zoneOffset(own));
  return { stamps: stamps.map(({ wall }, at) => ({ wall, offset: offsetOf(zoned[at]) })), fields: zoned, order };
}

function likelyOrders(texts: readonly string[], fields: readonly Fields[]): DateOrder[] {
  const open = fields.findIndex(({ a }) => a !== undefined && a.length <= 2);
  if (open < 0) return ['ymd'];
  // No country writes the month first with dots.
  const orders: DateOrder[] = /^\D*\d+\./.test(texts[open]) ? ['dmy'] : ['dmy', 'mdy'];
  return fields[open].c?.length === 4 ? orders : [...orders, 'ymd'];
}

function span(stamps: readonly Stamp[]): number {
  const walls = stamps.map(({ wall }) => wall);
  return walls.reduce((a, b) => Math.max(a, b)) - walls.reduce((a, b) => Math.min(a, b));
}
