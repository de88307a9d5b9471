// How a gap lies among the readings. Gaps in one situation are filled with the same weights, and err alike.
//
// A gap's depth is ab / (a + b) if it is a steps of time after a reading and b before the next: the variance of a random
// walk there. A lone gap has 1/2. It is open if one side has no reading, and silent if its whole segment has none. It is
// in a blackout if most of the other variables are missing too.
import type { Run } from '../../../pipeline/run.js';
import { stepsBetween } from './clock.js';
import { isIdle } from './idle.js';
import { forEachMarked } from './marked.js';
import { IGNORED, READ, type Sheet, type Variable } from './sheet.js';

/** The upper ends of the classes of depth, but for the last. */
const DEPTHS = [0.7, 1.6, 4, 12];
export const DEEP = DEPTHS[DEPTHS.length - 1];
const CLASSES = DEPTHS.length + 1;
const SILENT = 2 * CLASSES;
/** The classes of depth between readings, those in an open end, and silence. */
const PLACES = SILENT + 1;
/** Each place, outside a blackout and in one. */
export const SITUATIONS = 2 * PLACES;
/** A row is in a blackout if it has less than this share of the readings that a row typically has. */
const BLACKOUT = 0.25;
/** For each place, about the number of neighbouring gaps that err together. */
const RUNS = [1, 2, 4, 8, 16, 1, 1, 3, 10, 32, 16];

export const runOf = (situation: number): number => RUNS[situation % PLACES];
export const isBlackout = (situation: number): boolean => situation >= PLACES;
export const isOpen = (situation: number): boolean => situation % PLACES >= CLASSES;
export const isSilent = (situation: number): boolean => situation % PLACES === SILENT;

/** Whether a gap is deep, while other variables are observed. */
export function isOutage(situation: number): boolean {
  return situation === SILENT || (situation < SILENT && situation % CLASSES >= 2);
}

/** The gaps of one variable that are to be estimated, and then what is found at them. */
export interface Gaps {
  /** They rise. */
  rows: Int32Array;
  situations: Uint8Array;
  /** `DEEP` for a silent one. */
  depths: Float32Array;
  /** The readings in its row, as a share of those that a row typically has. */
  companies: Float32Array;
  /** For each estimator that was run: its estimates on the plain scale, feature after feature. */
  estimates: (Float32Array | undefined)[];
  /** In a series: the measures of `cpp/series/roughness.h`, gap after gap. */
  roughness?: Float32Array;
  /** From kriging, which is estimator number `e`: the log of the error that it expects, over its usual one. */
  isolations?: { e: number; values: Float32Array };
}

/** For each row, the number of variables that have features and a reading there. */
export async function countReadings({ variables, rowCount }: Sheet, run: Run): Promise<Int32Array> {
  const modelled = variables.filter(({ features }) => features.length > 0);
  const counts = new Int32Array(rowCount).fill(modelled.length);
  for (const { states } of modelled) await forEachMarked(states, run, (row) => counts[row]--);
  return counts;
}

/** `typical` is the mean of the counts at the fit, or 0 for a single variable. */
export function isInBlackout(count: number, typical: number): boolean {
  return count < BLACKOUT * typical;
}

/** For each variable. Idle entries are not among them. */
export async function gapsOf(sheet: Sheet, typical: number, run: Run): Promise<Gaps[]> {
  const counts = await countReadings(sheet, run);
  const all: Gaps[] = [];
  for (const variable of sheet.variables) all.push(await locate(variable, sheet, counts, typical, run));
  return all;
}

async function locate(
  { states, model }: Variable,
  sheet: Sheet,
  counts: Int32Array,
  typical: number,
  run: Run,
): Promise<Gaps> {
  const { starts, times, ordered, isGrouped } = sheet;
  const idle = sheet.isPlaced ? model.idle : null;
  const list: number[] = [];
  await forEachMarked(states, run, (row) => {
    if (states[row] !== IGNORED && !isIdle(idle, times[row])) list.push(row);
  });
  const rows = new Int32Array(list);
  const [situations, depths, companies] = [
    new Uint8Array(rows.length),
    new Float32Array(rows.length),
    new Float32Array(rows.length),
  ];
  // The gap's run is from `first` to `end`, within the segment.
  let [segment, first, end] = [0, 0, 0];
  const place = (from: number, to: number): void => {
    for (let n = from; n < to; n++) {
      const row = rows[n];
      if (row >= end) {
        while (starts[segment + 1] <= row) segment++;
        for (first = row; first > starts[segment] && states[first - 1] !== READ;) first--;
        for (end = row; end < starts[segment + 1] && states[end] !== READ;) end++;
      }
      const before = first > starts[segment] ? 1 / stepsBetween(times, first - 1, row) : 0;
      const after = end < starts[segment + 1] ? 1 / stepsBetween(times, row, end) : 0;
      const silent = before + after === 0 && (ordered || isGrouped);
      depths[n] = silent ? DEEP : ordered ? 1 / (before + after) : 0.5;
      let depth = 0;
      while (depths[n] > DEPTHS[depth] && depth < DEPTHS.length) depth++;
      const position = silent ? SILENT : ordered && before * after === 0 ? CLASSES + depth : depth;
      situations[n] = position + (isInBlackout(counts[row], typical) ? PLACES : 0);
      companies[n] = typical > 0 ? counts[row] / typical : 1;
    }
  };
  await run.inSlices(rows.length, place, 4);
  return { rows, situations, depths, companies, estimates: [] };
}

/** The number of gaps in each situation. */
export function countSituations({ situations }: Gaps): number[] {
  const counts = new Array<number>(SITUATIONS).fill(0);
  for (const situation of situations) counts[situation]++;
  return counts;
}
