// How a gap lies among the observations. Gaps that lie alike are filled with the same weights, and err alike.
import type { Run } from '../../../pipeline/run.js';
import type { Field } from './sheet.js';

/**
 * The upper ends of the classes of a gap's depth, which is ab / (a + b) for one that is a rows after an observation and
 * b rows before the next: the variance of a random walk there. A lone gap has 1/2.
 */
const DEPTHS = [0.7, 1.6, 4, 12, Infinity];
/** A row is dark where the other variables have less than this share of the observations that a row typically has. */
const DARK = 0.25;

/** Each class of depth, in a lit row and in a dark one. */
export const SITUATIONS = 2 * DEPTHS.length;
/** In place of a situation, for an observation. */
export const SEEN = SITUATIONS;

/** About the number of neighbouring gaps in a situation that err together. */
export function runOf(situation: number): number {
  return [1, 2, 4, 8, 16][situation % DEPTHS.length];
}

/** Whether a gap is deep, while other variables are observed. */
export function isOutage(situation: number): boolean {
  return situation >= 2 && situation < DEPTHS.length;
}

export interface Darkness {
  /** The observations in each row. */
  counts: Int32Array;
  isDark: (row: number) => boolean;
}

/** `gaps` has an array for each variable, which is 0 where it is observed. */
export async function darknessOf(gaps: readonly Uint8Array[], run: Run): Promise<Darkness> {
  const counts = new Int32Array(gaps[0].length);
  let total = 0;
  for (const column of gaps) {
    await run.inSlices(column.length, (start, end) => {
      for (let row = start; row < end; row++) {
        counts[row] += +(column[row] === 0);
        total += +(column[row] === 0);
      }
    });
  }
  const least = gaps.length > 1 ? (DARK * total) / counts.length : 0;
  return { counts, isDark: (row) => counts[row] < least };
}

/** The situation of each row of each variable. Rows in no order have no depth. */
export async function situationsOf(gaps: readonly Uint8Array[], ordered: boolean, run: Run): Promise<Uint8Array[]> {
  const { isDark } = await darknessOf(gaps, run);
  const all: Uint8Array[] = [];
  for (const column of gaps) {
    const situations = new Uint8Array(column.length).fill(SEEN);
    let [before, after] = [-Infinity, -1];
    await run.inSlices(column.length, (start, end) => {
      for (let row = start; row < end; row++) {
        if (column[row] === 0) {
          before = row;
          continue;
        }
        if (after < row) after = column.indexOf(0, row);
        if (after < 0) after = Infinity;
        const depth = ordered ? 1 / (1 / (row - before) + 1 / (after - row)) : 0;
        let level = 0;
        while (depth > DEPTHS[level]) level++;
        situations[row] = level + (isDark(row) ? DEPTHS.length : 0);
      }
    });
    all.push(situations);
  }
  return all;
}

/** For each field, the gaps in each situation that are to be filled, less the rows that pad a fold. */
export async function countSituations(
  situations: readonly Uint8Array[],
  fields: readonly Field[],
  padding: readonly number[],
  run: Run,
): Promise<number[][]> {
  const all: number[][] = [];
  for (const [n, { wanted }] of fields.entries()) {
    const counts = new Array<number>(SEEN + 1).fill(0);
    await run.inSlices(wanted.length, (start, end) => {
      for (let row = start; row < end; row++) counts[situations[n][row]] += wanted[row];
    });
    for (const row of padding) counts[situations[n][row]] -= wanted[row];
    all.push(counts.slice(0, SITUATIONS));
  }
  return all;
}
