// A workbook keeps a time as a number of days. Only the format of its cell says that it is one.
import { DAY, HOUR, SECOND } from '../../../table/time/dates.js';
import { elementsOf, type Element, type Part } from './xml.js';

/** What a number format shows of a time. */
export interface TimeFormat {
  date: boolean;
  clock: boolean;
  fraction: boolean;
  /** Whether its hours go on beyond a day, as in [h]:mm. */
  elapsed: boolean;
}

/** Stand-ins for the formats that have a number and no code, among them those of East Asian locales. */
function builtInCode(id: number): string {
  if (id === 22) return 'y h';
  if (id === 47) return 's.0';
  if (id === 46) return '[h]';
  if ([18, 19, 20, 21, 32, 33, 45].includes(id)) return 'h';
  return (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? 'y' : '0';
}

function timeFormatOf(code: string): TimeFormat | undefined {
  // Quoted and escaped text, padding, colours and locales show nothing of the number. [h] is elapsed hours.
  const fields = code
    .slice(0, 255)
    .replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]/gi, '')
    .toLowerCase();
  // A unit that lost its quotes, as in 0.0 mm, still follows a digit's placeholder.
  if (/[#?]|general|(?:^|[^.,0])0/.test(fields)) return undefined;
  const elapsed = fields.includes('[');
  const clock = elapsed || /[hs]/.test(fields);
  const date = /[yd]/.test(fields) || (!clock && fields.includes('m'));
  return date || clock ? { date, clock, elapsed, fraction: /s[.,]0/.test(fields) } : undefined;
}

/** For each style of cell, its format if it is one of times. */
export function readTimeFormats(styles: Part): (TimeFormat | undefined)[] {
  const elements = elementsOf(styles);
  const childrenOf = (list: string): Element[] => elements.filter(({ parent }) => parent?.name === list);
  const codes = new Map(childrenOf('numFmts').map(({ attributes }) => [attributes.numFmtId, attributes.formatCode]));
  return childrenOf('cellXfs').map(({ attributes: { numFmtId } }) =>
    timeFormatOf(codes.get(numFmtId) ?? builtInCode(Number(numFmtId))),
  );
}

/** 1 January of the year 1, and the day after 31 December 9999. Excel shows no date before 1900, but other programs do. */
const CALENDAR = { start: -693_593, end: 2_958_466 };
/** A series that was made by adding 1/24 again and again drifts by milliseconds, but not by so many. */
const DRIFT = 50;

/** Whether times differ within a second, though their format may not show it. */
export function needFractions(serials: readonly number[]): boolean {
  const moments = serials.map((serial) => Math.round(serial * DAY));
  const seconds = moments.map((moment) => Math.round(moment / SECOND));
  const isBetween = moments.some((moment, i) => Math.abs(moment - SECOND * seconds[i]) > DRIFT);
  return isBetween && new Set(seconds).size < new Set(moments).size;
}

/** A time in ISO 8601, or undefined for a number that is none. */
export function spellSerial(serial: number, format: TimeFormat, from1904: boolean): string | undefined {
  if (!(serial >= (format.date ? CALENDAR.start : 0) && serial < CALENDAR.end - 1462)) return undefined;
  const resolution = format.fraction ? 1 : SECOND;
  const elapsed = Math.round((serial * DAY) / resolution) * resolution;
  // The calendar of 1900 has a 29 February.
  const origin = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, serial >= 0 && serial < 60 ? 31 : 30);
  const text = new Date(origin + elapsed).toISOString().slice(0, format.fraction ? 23 : 19);
  const isOfDayZero = serial >= 0 && serial < 1 && format.clock && !from1904;
  if (format.date ? isOfDayZero : format.elapsed || elapsed < 100 * HOUR) {
    return String(Math.floor(elapsed / HOUR)).padStart(2, '0') + text.slice(13);
  }
  return format.clock || elapsed % DAY !== 0 ? text.replace('T', ' ') : text.slice(0, 10);
}
