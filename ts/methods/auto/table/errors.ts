// The error to expect in each variable, from that of the blend at the hidden readings.
import { sum } from '../../../base/statistics.js';
import type { FloatArray } from '../../../base/tensor.js';
import type { Run } from '../../../pipeline/run.js';
import type { Mix, Mixes } from './blend.js';
import type { TableScene } from './scene.js';
import { restore, type Field } from './sheet.js';
import { runOf, SITUATIONS } from './situations.js';
import type { Held } from './validate.js';
import { missOf } from './variable.js';

/** A variable's error in a situation is drawn towards what the others suggest, as by this many independent readings. */
const PRIOR_COUNT = 2;
/** Fewer equal readings than this do not show a variable to be constant. */
const LEAST_CONSTANT = 5;

/** For each situation: the hidden readings, and the sum of their squared errors in units of the variable's size. */
interface Tally {
  counts: number[];
  squares: number[];
}

const sizeOf = ({ kind, tame }: Field): number => (kind === 'class' ? 1 : tame[1] - tame[0] || 1);

function tallyOf(field: Field, trials: readonly Held[], mixes: Mix[], truthAt: (row: number) => number): Tally {
  const [counts, squares] = [0, 0].map(() => new Array<number>(SITUATIONS).fill(0));
  const features = new Float64Array(field.columns.length);
  for (const { rows, situations, estimates } of trials) {
    rows.forEach((row, n) => {
      const situation = situations[n];
      const { weights, optimism } = mixes[situation];
      field.columns.forEach(({ plain }, c) => {
        const blend = weights.reduce((total, weight, e) => total + weight * estimates[c][e][n], 0);
        features[c] = restore(plain, blend);
      });
      counts[situation]++;
      squares[situation] += optimism * (missOf(field, field.valueOf(features), truthAt(row)) / sizeOf(field)) ** 2;
    });
  }
  return { counts, squares };
}

/**
 * For each field, the root mean square error over its real gaps. Null where it has
 * none, or too few readings to hide any.
 */
export async function expectedErrors(
  values: FloatArray,
  { fields, rows, counts }: TableScene,
  held: readonly Held[][],
  mixes: Mixes,
  run: Run,
): Promise<(number | null)[]> {
  const tallies: Tally[] = [];
  const tallyAll = (start: number, end: number): void => {
    for (let n = start; n < end; n++) {
      tallies.push(tallyOf(fields[n], held[n], mixes[n], (row) => values[fields[n].offset + rows[row]]));
    }
  };
  await run.inSlices(fields.length, tallyAll, 4 * rows.length);

  // A squared error is about a factor of its variable times a factor of its situation.
  let hardness = new Array<number>(SITUATIONS).fill(1);
  const levelOf = ({ counts: hidden, squares }: Tally): number =>
    sum(squares) / sum(hidden.map((count, s) => count * hardness[s]));
  for (let sweep = 0; sweep < 4; sweep++) {
    const erring = tallies.map((tally) => ({ ...tally, level: levelOf(tally) })).filter(({ level }) => level > 0);
    let last = 1;
    hardness = hardness.map((_, s) => {
      const count = sum(erring.map((tally) => tally.counts[s]));
      // A situation that was never tried is at least as hard as the one before it.
      return (last = count > 0 ? sum(erring.map(({ squares, level }) => squares[s] / level)) / count : last);
    });
  }
  return tallies.map((tally, n) => {
    if (sum(counts[n]) === 0) return null;
    if (fields[n].kind === 'constant') return fields[n].gaps.filter((gap) => !gap).length >= LEAST_CONSTANT ? 0 : null;
    if (sum(tally.counts) === 0) return null;
    const squares = counts[n].map((count, s) => {
      const prior = PRIOR_COUNT * runOf(s);
      return (count * (tally.squares[s] + prior * (levelOf(tally) || 0) * hardness[s])) / (tally.counts[s] + prior);
    });
    return sizeOf(fields[n]) * Math.sqrt(sum(squares) / sum(counts[n]));
  });
}
