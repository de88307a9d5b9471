// The phases of a cycle at which a variable always rests at its floor: solar power at night, a shop on Sundays.
// No linear model says that exactly, and no estimate is needed there.
import type { FloatArray } from '../../../base/tensor.js';
import { isNumeric, type Coding } from './coding.js';

/** The probability that is allowed of taking some phase for idle by chance. */
const CHANCE = 0.02;

export interface Idle {
  period: number;
  /** For each phase, 1 if it is idle. */
  phases: number[];
}

const phaseOf = (time: number, period: number): number => ((Math.round(time) % period) + period) % period;

export function isIdle(idle: Idle | null, time: number): boolean {
  return idle !== null && idle.phases[phaseOf(time, idle.period)] === 1;
}

/** Under the whole period that has the greatest share of idle phases. */
export function findIdle(
  coding: Coding,
  readings: FloatArray,
  times: Float64Array,
  periods: readonly number[],
): Idle | null {
  if (!isNumeric(coding) || coding.floor !== coding.range[0]) return null;
  let [best, most]: [Idle | null, number] = [null, 0];
  for (const period of periods.filter(Number.isInteger)) {
    const [counts, resting] = [new Int32Array(period), new Int32Array(period)];
    let [total, atFloor] = [0, 0];
    for (let row = 0; row < readings.length; row++) {
      if (Number.isNaN(readings[row])) continue;
      const phase = phaseOf(times[row], period);
      counts[phase]++;
      total++;
      resting[phase] += +(readings[row] === coding.floor);
      atFloor += +(readings[row] === coding.floor);
    }
    const least = Math.log(CHANCE / period) / Math.log(atFloor / total);
    const phases = Array.from(counts, (count, phase) => +(count > least && resting[phase] === count));
    const share = phases.filter(Boolean).length / period;
    if (share > most) [best, most] = [{ period, phases }, share];
  }
  return best;
}
