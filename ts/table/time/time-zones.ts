import { DtnnError } from '../../base/errors.js';
import { DAY, HOUR, MINUTE, SECOND } from './dates.js';
import { quoted } from '../messages.js';

const WEEKDAYS = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];
const CLOCK = { weekday: 'short', hourCycle: 'h23', hour: '2-digit', minute: '2-digit', second: '2-digit' } as const;

/** The rules of an IANA zone, from the platform's database. */
export class TimeZone {
  readonly name: string;
  private readonly format: Intl.DateTimeFormat;
  private readonly dailyOffsets = new Map<number, number>();

  constructor(name: string) {
    this.name = name;
    try {
      this.format = new Intl.DateTimeFormat('en-US', { timeZone: name, ...CLOCK });
    } catch (cause) {
      const message = `Unknown time zone ${quoted(name)}. Give an IANA name, such as Europe/Berlin or UTC.`;
      throw new DtnnError('INVALID_OPTION', message, { cause });
    }
  }

  offsetAt(instant: number): number {
    const day = Math.floor(instant / DAY);
    const offset = this.offsetOnDay(day);
    return offset === this.offsetOnDay(day + 1) ? offset : this.lookUp(instant);
  }

  /** The offsets at which clocks showed a time, earlier instant first: none if they skipped it, two if they repeated it. */
  offsetsOf(wall: number): number[] {
    const day = Math.floor(wall / DAY);
    const [before, after] = [this.offsetOnDay(day - 1), this.offsetOnDay(day + 2)];
    return before === after ? [before] : [before, after].filter((offset) => this.offsetAt(wall - offset) === offset);
  }

  /** A look-up takes microseconds, so it is made once a day except around a change. */
  private offsetOnDay(day: number): number {
    const offset = this.dailyOffsets.get(day) ?? this.lookUp(day * DAY);
    this.dailyOffsets.set(day, offset);
    return offset;
  }

  /** The zone's clock less UTC's. The oldest browsers cannot be asked for the offset itself. */
  private lookUp(instant: number): number {
    const utc = new Date(instant);
    const [, weekday = '', hour, minute, second] = /(\w+)\W+(\d+):(\d+):(\d+)/.exec(this.format.format(utc)) ?? [];
    const days = ((WEEKDAYS.indexOf(weekday) - utc.getUTCDay() + 8) % 7) - 1;
    return (
      days * DAY +
      (Number(hour) - utc.getUTCHours()) * HOUR +
      (Number(minute) - utc.getUTCMinutes()) * MINUTE +
      (Number(second) - utc.getUTCSeconds()) * SECOND
    );
  }
}

export function zoneNamed(name: string | undefined): TimeZone | undefined {
  return name === undefined ? undefined : new TimeZone(name);
}

/** One zone for each widespread rule of when, by the local clock, daylight saving starts and ends. */
const COMMON_RULES = [
  'Europe/Berlin',
  'America/New_York',
  'Europe/London',
  'Europe/Athens',
  'Australia/Sydney',
  'Pacific/Auckland',
];

/**
 * A zone whose clocks showed each time in `changed` as often as `showings` (0 or 2), and showed every time in `walls`.
 */
export function zoneExplaining(
  changed: readonly number[],
  showings: number,
  walls: Iterable<number>,
): TimeZone | undefined {
  if (changed.length === 0 || !changed.every(mayBeClockChange)) return undefined;
  const suspects = [...walls].filter(mayBeClockChange);
  return COMMON_RULES.map((name) => new TimeZone(name)).find(
    (zone) =>
      changed.every((wall) => zone.offsetsOf(wall).length === showings) &&
      suspects.every((wall) => zone.offsetsOf(wall).length > 0),
  );
}

/** The common rules change the clocks in the small hours of a Sunday in spring or autumn, so most times need no look-up. */
export function mayBeClockChange(wall: number): boolean {
  const date = new Date(wall);
  const hour = date.getUTCHours();
  return date.getUTCDay() === 0 && hour >= 1 && hour <= 3 && [2, 3, 8, 9, 10].includes(date.getUTCMonth());
}
