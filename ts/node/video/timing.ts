import type { Movie } from './probe.js';

// Frames pass to ffmpeg without their times. Phones and GIFs do not space them evenly, so the times are put back.

/** Matroska rounds times to a millisecond. */
const TOLERANCE = 0.0011;

/** Windows allows a command 32,767 characters. */
const LONGEST_EXPRESSION = 30_000;

const DEFAULT_RATE = [25, 1] as const;

/** Frames that are evenly spaced, from the one numbered `first`. */
interface Stretch {
  first: number;
  time: number;
  step: number;
}

/** Frames in a second, as a fraction: the declared rate if the frames keep to it, and otherwise their mean rate. */
export function frameRate({ pictures, times }: Movie): readonly [frames: number, seconds: number] {
  const [frames, seconds] = (pictures.r_frame_rate ?? '0/0').split('/').map(Number);
  const span = times[times.length - 1] - times[0];
  const isKept = Math.abs(((times.length - 1) * seconds) / frames - span) <= TOLERANCE;
  if (span > 0 && !isKept) return [Math.max(Math.round((1000 * (times.length - 1)) / span), 1), 1000];
  return frames > 0 && seconds > 0 ? [frames, seconds] : DEFAULT_RATE;
}

/** The rate that most frames keep to. */
function usualRate({ times }: Movie): number {
  const steps = times.slice(1).map((time, i) => time - times[i]);
  const median = steps.sort((first, second) => first - second).at(steps.length >> 1) ?? 0;
  return median > 0 ? Number((1 / median).toFixed(3)) : DEFAULT_RATE[0];
}

/** Lengthens each stretch for as long as some step brings all of its frames within the tolerance. */
function stretchesOf(times: readonly number[], tolerance: number): Stretch[] {
  const stretches: Stretch[] = [];
  for (let first = 0, count = 1; first < times.length; first += count) {
    let [least, most] = [0, Infinity];
    for (count = 1; first + count < times.length; count++) {
      const [low, high] = [-tolerance, tolerance].map((slack) => (times[first + count] - times[first] + slack) / count);
      if (low > most || high < least) break;
      [least, most] = [Math.max(least, low), Math.min(most, high)];
    }
    const mean = count > 1 ? (times[first + count - 1] - times[first]) / (count - 1) : 0;
    stretches.push({ first, time: times[first], step: Math.min(Math.max(mean, least), most) });
  }
  return stretches;
}

/** A search by halves, since ffmpeg limits how deeply an expression may nest. */
function expressionOf(stretches: readonly Stretch[]): string {
  if (stretches.length === 1) {
    const [{ first, time, step }] = stretches;
    return `${Number(time.toFixed(6))}+(N-${first})*${Number(step.toFixed(9))}`;
  }
  const half = stretches.length >> 1;
  return `if(lt(N,${stretches[half].first}),${expressionOf(stretches.slice(0, half))},${expressionOf(stretches.slice(half))})`;
}

export interface Retiming {
  /** ffmpeg's expression for the time in seconds of frame N. */
  expression: string;
  /** How far off that may be, in seconds, or 0 if it is as exact as the source. */
  error: number;
  /** The rate to declare. */
  rate: number;
}

/** The time of each frame in seconds, unless the frame rate already tells them. */
export function ownTimes(movie: Movie): readonly number[] | undefined {
  const [frames, seconds] = frameRate(movie);
  return movie.times.every((time, i) => Math.abs(time - (i * seconds) / frames) <= TOLERANCE) ? undefined : movie.times;
}

/** Nothing for frames without times of their own. */
export function retiming(movie: Movie): Retiming | undefined {
  if (!ownTimes(movie)) return undefined;
  for (let error = TOLERANCE; ; error *= 2) {
    const expression = expressionOf(stretchesOf(movie.times, error));
    if (expression.length > LONGEST_EXPRESSION) continue;
    return { expression, error: error > TOLERANCE ? error : 0, rate: usualRate(movie) };
  }
}
