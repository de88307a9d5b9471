// CF counts time as "days since 1970-01-01" and the like, in one of several calendars.

export interface Times {
  /** Since the start of 1970 in the file's calendar. */
  seconds: number[];
  /** As ISO 8601 writes them. */
  dates: string[];
}

type Day = [year: number, month: number, day: number];

interface Calendar {
  /** Days since the start of 1970. */
  count(day: Day): number;
  dayAt(count: number): Day;
}

const DAY = 86400;
/** The seconds to either side of 1970 that a `Date` can hold. */
const FARTHEST = 8e12;
const MONTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const LEAP_MONTHS = MONTHS.map((length, month) => length + Number(month === 1));

// prettier-ignore
const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(nanoseconds?|ns)$/, 1e-9], [/^(microseconds?|us)$/, 1e-6], [/^(milliseconds?|msecs?|ms)$/, 1e-3],
  [/^(seconds?|secs?|s)$/, 1], [/^(minutes?|mins?)$/, 60], [/^(hours?|hrs?|h)$/, 3600], [/^(days?|d)$/, DAY],
  [/^weeks?$/, 7 * DAY],
];
const DATE = /(-?\d{1,6})(?:-(\d\d?)(?:-(\d\d?))?)?/;
const CLOCK = /(?:[t\s]+(\d\d?)(?::(\d\d?)(?::([\d.]+))?)?)?/;
const ZONE = /\s*(?:z|utc|gmt)?(?:\s*([+\s-])(\d\d?):?(\d\d)?)?/;
const SINCE = new RegExp(`^(\\w+)\\s+since\\s+${DATE.source}${CLOCK.source}${ZONE.source}$`);

/** A calendar that repeats after some years, given the lengths of all their months from 1970 on. */
function cyclic(months: readonly number[], firstCount = 0): Calendar {
  const sum = (count: number): number => months.slice(0, count).reduce((days, length) => days + length, 0);
  const [years, length] = [months.length / 12, sum(months.length)];
  return {
    count([year, month, day]) {
      const cycles = Math.floor((year - 1970) / years);
      return firstCount + cycles * length + sum(12 * (year - 1970 - cycles * years) + month - 1) + day - 1;
    },
    dayAt(count) {
      const cycles = Math.floor((count - firstCount) / length);
      let [rest, month] = [count - firstCount - cycles * length, 0];
      while (rest >= months[month]) rest -= months[month++];
      return [1970 + cycles * years + Math.floor(month / 12), (month % 12) + 1, rest + 1];
    },
  };
}

const gregorian: Calendar = {
  count: ([year, month, day]) => new Date(0).setUTCFullYear(year, month - 1, day) / (1000 * DAY),
  dayAt(count) {
    const date = new Date(1000 * DAY * count);
    return [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
  },
};

/** Its 1970 began 13 days after the Gregorian one. */
const julian = cyclic([...MONTHS, ...MONTHS, ...LEAP_MONTHS, ...MONTHS], 13);
const REFORM = gregorian.count([1582, 10, 15]);

/** CF's default is Julian before the reform, which moves times that are counted from the year 1. */
const mixed: Calendar = {
  count: (day) => (gregorian.count(day) < REFORM ? julian : gregorian).count(day),
  dayAt: (count) => (count < REFORM ? julian : gregorian).dayAt(count),
};

const CALENDARS: readonly (readonly [names: string[], Calendar])[] = [
  [['standard', 'gregorian'], mixed],
  [['proleptic_gregorian'], gregorian],
  [['julian'], julian],
  [['noleap', '365_day'], cyclic(MONTHS)],
  [['all_leap', '366_day'], cyclic(LEAP_MONTHS)],
  [['360_day'], cyclic(MONTHS.map(() => 30))],
];

function formatDates(seconds: readonly number[], calendar: Calendar): string[] {
  const rounded = seconds.map(Math.round);
  const hasClock = rounded.some((moment) => moment % DAY);
  return rounded.map((moment) => {
    const count = Math.floor(moment / DAY);
    const date = calendar.dayAt(count).map((part, i) => String(part).padStart(i ? 2 : 4, '0'));
    return date.join('-') + (hasClock ? new Date(1000 * (moment - count * DAY)).toISOString().slice(10, 19) : '');
  });
}

export function isTimeUnit(units: string): boolean {
  return /^\w+\s+since\s/i.test(units);
}

/** Nothing if the units or the calendar are not known, or a value is missing or beyond any date. */
export function decodeTimes(values: readonly number[], units: string, calendarName = 'standard'): Times | undefined {
  const match = SINCE.exec(units.toLowerCase());
  const calendar = CALENDARS.find(([names]) => names.includes(calendarName.toLowerCase()))?.[1];
  if (!match || !calendar) return undefined;
  const field = (group: number, absent = 0): number => Number(match.at(group) ?? absent);
  const [year, month, day] = [field(2), field(3, 1), field(4, 1)];
  const zone = (match[8] === '-' ? -1 : 1) * (3600 * field(9) + 60 * field(10));
  const clock = 3600 * field(5) + 60 * field(6) + field(7) - zone;
  const afterMonths = (months: number): number => {
    const years = Math.floor((month - 1 + months) / 12);
    return DAY * calendar.count([year + years, month + months - 12 * years, day]) + clock;
  };
  // Those who count in months or years mean the calendar's, which differ in length.
  const months = /^months?$/.test(match[1]) ? 1 : /^years?$/.test(match[1]) ? 12 : 0;
  const unit = UNITS.find(([pattern]) => pattern.test(match[1]))?.[1] ?? NaN;
  const origin = afterMonths(0);
  const seconds = values.map((value) => {
    if (!months) return origin + value * unit;
    const passed = Math.floor(value * months);
    const [from, to] = [afterMonths(passed), afterMonths(passed + 1)];
    return from + (to - from) * (value * months - passed);
  });
  if (!seconds.every((moment) => Math.abs(moment) < FARTHEST)) return undefined;
  return { seconds, dates: formatDates(seconds, calendar) };
}

/** The steps in the cycle that evenly spaced times may follow: a day, or for monthly ones a year. */
export function periodOf(seconds: readonly number[]): number | undefined {
  const steps = seconds.slice(1).map((moment, i) => moment - seconds[i]);
  if (!steps.length) return undefined;
  if (steps.every((step) => step >= 28 * DAY && step <= 31 * DAY)) return 12;
  const period = Math.round(DAY / steps[0]);
  return period > 1 && steps.every((step) => Math.abs(step * period - DAY) < DAY / 1000) ? period : undefined;
}
