// Bad readings inside a series' normal range: those that leap away from their neighbours, and straight back.
import { quantile } from '../../../base/statistics.js';
import type { FloatArray } from '../../../base/tensor.js';
import type { Run } from '../../../pipeline/run.js';
import { sampleOf } from './traits.js';
import { LINEAR, type Warp } from './warps.js';

/** A spike stands off the median of the five readings around it by this many times the step that few exceed. */
const LEAP = { steps: 5, few: 0.1 };
/** And this many times as far as those move without it, so a turbulent stretch has none. */
const LOCAL_LEAP = 3;
/** Variables that leap within this many rows of one another do so at once. */
const AT_ONCE = 2;
/** Fewer readings than this do not show what a typical step is. */
const LEAST_READINGS = 30;

/** A reading that stands off its neighbours, by this share of what makes a spike. */
export interface Leap {
  row: number;
  size: number;
}

/** Those beside a large step, on the scale where the variable's steps are most alike. It warps `readings` in place. */
export async function findLeaps(readings: FloatArray, warp: Warp, run: Run): Promise<Leap[]> {
  await run.inSlices(warp === LINEAR ? 0 : readings.length, (start, end) => {
    for (let row = start; row < end; row++) readings[row] = warp.forward(readings[row]);
  });
  const sample = sampleOf(readings);
  const steps = sample.map((value, n) => Math.abs(value - sample[n - 1])).filter((step) => step > 0);
  if (steps.length < LEAST_READINGS) return [];
  const unit = LEAP.steps * quantile(steps, 1 - LEAP.few);
  const leaps: Leap[] = [];
  const window = [-1, -1, -1, -1, -1];
  await run.inSlices(readings.length, (start, end) => {
    for (let next = start; next < end; next++) {
      if (Number.isNaN(readings[next])) continue;
      for (let n = 0; n < 4; n++) window[n] = window[n + 1];
      window[4] = next;
      const row = window[2];
      const value = readings[row];
      const step = Math.max(Math.abs(value - readings[window[1]]), Math.abs(value - readings[window[3]]));
      if (window[0] < 0 || !(step > unit / 2)) continue;
      const [, low, median, high] = window.map((at) => readings[at]).sort((a, b) => a - b);
      const [before, after] = [0, 3].map((n) => Math.abs(readings[window[n + 1]] - readings[window[n]]));
      // The first is large beside a second spike, and the second across a long gap.
      const calm = Math.min(Math.max(before, after), value > median ? median - low : high - median);
      // With gaps on both sides, a reading may be all that is seen of a real event.
      const distance = Math.min(row - window[1], window[3] - row);
      const size = Math.abs(value - median) / Math.max(unit * distance, LOCAL_LEAP * calm);
      leaps.push({ row, size });
    }
  });
  return leaps;
}

/** For each variable, the rows of those of its leaps that nothing shows to be real. */
export function spikesAmong(leaps: readonly Leap[][], rows: number): number[][] {
  const leaping = new Uint16Array(rows);
  for (const own of leaps) {
    let next = 0;
    for (const { row } of own) {
      for (next = Math.max(next, row - AT_ONCE); next <= row + AT_ONCE && next < rows; next++) leaping[next]++;
    }
  }
  // An event that several variables record at once, beyond chance, is real.
  const chance = leaping.reduce((total, count) => total + count, 0) / rows;
  const witnesses = chance < 0.25 ? 2 : 2 + Math.round(2 * chance);
  const isShared = ({ row }: Leap): boolean => leaping[row] >= witnesses;
  return leaps.map((own) => {
    const spikes = beyondTheTail(own.filter((leap) => !isShared(leap))).map(({ row }) => row);
    return recur(spikes) ? [] : spikes;
  });
}

/** A bursty variable, such as rain, has ever more leaps of each smaller size. Spikes lie beyond a thin stretch. */
function beyondTheTail(leaps: readonly Leap[]): Leap[] {
  for (const least of [1, 2, 4]) {
    const beyond = leaps.filter(({ size }) => size >= least);
    if (leaps.filter(({ size }) => size >= least / 2).length < 2 * beyond.length) return beyond;
  }
  return [];
}

/** Whether many come at one spacing, as a nightly backup does. */
function recur(rows: readonly number[]): boolean {
  const spacings = rows.slice(1).map((row, n) => row - rows[n]);
  const typical = quantile(spacings, 0.4);
  return rows.length >= 4 && typical > 2 && spacings.filter((spacing) => spacing === typical).length > rows.length / 2;
}
