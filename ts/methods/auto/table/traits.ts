// What is evident about a variable from its readings.
import type { FloatArray } from '../../../base/tensor.js';
import type { Kind } from '../../../pipeline/result.js';
import type { Run } from '../../../pipeline/run.js';

/** Fewer readings than these could be whole, or in rising order, by chance. */
const LEAST = { forDecimals: 8, forTotal: 12 };
const MAX_DECIMALS = 8;
/** The readings are sampled in this many runs of this many rows. */
const SAMPLE = { runs: 32, rows: 64 };
const ANGLE_NAME = /direction|bearing|heading|azimuth|wind.?d(ir|eg)|^wd(ir)?(?![a-z])/i;

export interface Traits {
  observed: number;
  lowest: number;
  highest: number;
  /** The decimals that every reading fits in, if that is evident. */
  decimals: number | null;
  /** From one reading to the next: how often they rise, fall, and jump by most of a turn. */
  rises: number;
  falls: number;
  wraps: number;
  /** How often they jump by about half a turn. */
  halfTurns: number;
}

export async function traitsOf(column: FloatArray, run: Run): Promise<Traits> {
  const isSingle = column instanceof Float32Array;
  const traits = { observed: 0, lowest: Infinity, highest: -Infinity, rises: 0, falls: 0, wraps: 0, halfTurns: 0 };
  let [last, decimals, scale] = [NaN, 0, 1];
  const fits = (value: number): boolean => {
    const rounded = Math.round(value * scale) / scale;
    return (isSingle ? Math.fround(rounded) : rounded) === value;
  };
  await run.inSlices(column.length, (start, end) => {
    for (let row = start; row < end; row++) {
      const value = column[row];
      if (Number.isNaN(value)) continue;
      traits.observed++;
      traits.lowest = Math.min(traits.lowest, value);
      traits.highest = Math.max(traits.highest, value);
      traits.rises += +(value > last);
      traits.falls += +(value < last);
      const jump = Math.abs(value - last);
      traits.wraps += +(jump > 270);
      traits.halfTurns += +(jump > 135 && jump < 225);
      last = value;
      while (decimals <= MAX_DECIMALS && !fits(value)) scale = 10 ** ++decimals;
    }
  });
  // Near the precision of its type, any number fits.
  const precision = Math.max(-traits.lowest, traits.highest) * (isSingle ? 2 ** -23 : 2 ** -52);
  const isEvident =
    decimals <= MAX_DECIMALS && traits.observed >= LEAST.forDecimals && (decimals === 0 || precision * scale < 0.25);
  return { ...traits, decimals: isEvident ? decimals : null };
}

export function evidentKind(traits: Traits, name: string, ordered: boolean): Kind {
  const { observed, lowest, highest, decimals, rises, falls } = traits;
  if (decimals === 0 && lowest === 0 && highest === 1) return 'class';
  if (isAngle(traits, name, ordered)) return 'angle';
  if (ordered && falls === 0 && rises >= Math.max(LEAST.forTotal, observed / 50)) return 'cumulative';
  if (lowest < 0) return 'number';
  return decimals === 0 ? 'count' : 'positive';
}

/** Angles fill most of one turn, and are named as such or jump from one end of it to the other. */
function isAngle({ lowest, highest, wraps, halfTurns }: Traits, name: string, ordered: boolean): boolean {
  const fitsTurn = (lowest >= 0 && highest <= 360) || (lowest >= -180 && highest <= 180);
  if (!fitsTurn || highest - lowest <= 180) return false;
  return ANGLE_NAME.test(name) || (ordered && highest - lowest > 350 && wraps >= 3 + 2 * halfTurns);
}

/** Some of the readings that are above a value, in runs of consecutive rows. */
export function sampleOf(column: FloatArray, above = -Infinity): Float64Array {
  const runs = Math.min(SAMPLE.runs, Math.ceil(column.length / SAMPLE.rows));
  const sample = new Float64Array(runs * SAMPLE.rows);
  let count = 0;
  for (let n = 0; n < runs; n++) {
    const [from, next] = [n, n + 1].map((nth) => Math.floor((nth * column.length) / runs));
    for (let row = from, full = count + SAMPLE.rows; row < next && count < full; row++) {
      if (column[row] > above) sample[count++] = column[row];
    }
  }
  return sample.subarray(0, count);
}

/** Whether successive readings are more alike than chance explains. */
export function followsOn(readings: Float64Array): boolean {
  return persistenceOf(readings) > Math.min(3.5 / Math.sqrt(readings.length), 0.5);
}

/** From 0 to 1: how well the side of the median on which a reading lies tells that of the next. NaN if all are equal. */
export function persistenceOf(readings: Float64Array): number {
  const median = readings.slice().sort()[readings.length >> 1];
  const signs = readings.map((value) => Math.sign(value - median));
  const centre = signs.reduce((total, sign) => total + sign, 0) / signs.length;
  const products = (lag: number): number =>
    signs.reduce((total, sign, n) => total + (n < lag ? 0 : (sign - centre) * (signs[n - lag] - centre)), 0);
  return Math.abs(products(1)) / products(0);
}
