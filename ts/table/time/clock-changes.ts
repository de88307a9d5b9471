import { DAY, type Stamp } from './dates.js';
import { factorize, mergeLevels, type Factor, type Grouping } from '../collections.js';
import type { Texts } from '../text/texts.js';
import type { Times } from './time-column.js';
import { malformed, quoted, type Warn } from '../messages.js';
import { mayBeClockChange, zoneExplaining, type TimeZone } from './time-zones.js';

/** A distinct time, with the index of a spelling of it. */
export interface Moment extends Required<Stamp> {
  spelling: number;
}

export const instantOf = ({ wall, offset }: Moment): number => wall - offset;

/** The distinct times of the records. */
export interface Moments extends Factor<Moment> {
  /** Set where the offsets are not in the file but come from this zone's rules. */
  zone?: TimeZone;
}

/** Groups the records that share the other keys. It is costly, and most tables never need it. */
export type Series = () => Grouping;

/**
 * Gives every record an offset from UTC. Without one in the file that is 0, unless a series passes twice through
 * the hour that clocks repeat; then only the zone's offsets tell its rows apart.
 */
export function resolveMoments(
  table: Texts,
  times: Times,
  series: Series,
  given: TimeZone | undefined,
  warn: Warn,
): Moments {
  const { texts, stamps } = times;
  const place = (level: number): string => `${table.place(texts.firsts[level])}: ${quoted(texts.levels[level])}`;
  const bare = stamps.findIndex(({ offset }) => offset === undefined);
  if (bare >= 0 && stamps.some(({ offset }) => offset !== undefined)) {
    throw malformed(`${place(bare)} has no offset from UTC, and other times have one.`);
  }
  const asTyped = mergeLevels(texts, (_, spelling) => ({ offset: 0, ...stamps[spelling], spelling }));
  if (bare < 0 || times.isCount) return asTyped;

  const skipped = given ? stamps.findIndex(({ wall }) => given.offsetsOf(wall).length === 0) : -1;
  if (given && skipped >= 0)
    throw malformed(`${place(skipped)} does not exist in ${given.name}: the clocks skipped it.`);

  const walls = stamps.map(({ wall }) => wall);
  const isSuspect = walls.map((wall) => (given ? given.offsetsOf(wall).length === 2 : mayBeClockChange(wall)));
  if (!isSuspect.includes(true)) return asTyped;
  const { again, repeated } = findRepeats(texts.codes, walls, isSuspect, series());
  const zone = repeated.length === 0 ? undefined : (given ?? zoneExplaining(repeated, 2, walls));
  if (!zone) return asTyped;
  if (!given) {
    const level = walls.indexOf(repeated[0]);
    warn(`${place(level)} comes twice, as when daylight saving ends; both were kept. If not, set \`timeZone\` to UTC.`);
  }

  const offsets = walls.map((wall) => zone.offsetsOf(wall));
  const passes = factorize(texts.codes.length, (record) => {
    const spelling = texts.codes[record];
    return 2 * spelling + (offsets[spelling].length === 2 ? Number(again.get(record)) : 0);
  });
  const moments = mergeLevels(passes, (pass) => {
    const spelling = Math.floor(pass / 2);
    return { wall: walls[spelling], offset: offsets[spelling][pass % 2], spelling };
  });
  return { ...moments, zone };
}

/** For each record at a suspect time, whether it belongs to the second pass; and the times that a series has twice. */
function findRepeats(
  spellings: Int32Array,
  walls: readonly number[],
  isSuspect: readonly boolean[],
  series: Grouping,
): { again: Map<number, boolean>; repeated: number[] } {
  const nights = new Map<string, number[]>();
  let trend = 0;
  spellings.forEach((spelling, record) => {
    if (record > 0) trend += Math.sign(walls[spelling] - walls[spellings[record - 1]]);
    if (!isSuspect[spelling]) return;
    const night = `${series.codes[record]} ${Math.floor(walls[spelling] / DAY)}`;
    if (!nights.get(night)?.push(record)) nights.set(night, [record]);
  });

  const again = new Map<number, boolean>();
  const repeated = new Set<number>();
  for (const records of nights.values()) {
    if (trend < 0) records.reverse();
    const night = records.map((record) => walls[spellings[record]]);
    const [first, last] = [new Map<number, number>(), new Map(night.map((wall, at) => [wall, at]))];
    night.forEach((wall, at) => first.set(wall, first.get(wall) ?? at));
    // A time that comes only once is of the second pass if the clock has gone back before it.
    const turn = night.findIndex((wall, at) => at > 0 && wall <= night[at - 1]);
    night.forEach((wall, at) => {
      const isTwice = first.get(wall) !== last.get(wall);
      if (isTwice) repeated.add(wall);
      again.set(records[at], isTwice ? at !== first.get(wall) : turn >= 0 && at >= turn);
    });
  }
  return { again, repeated: [...repeated] };
}
