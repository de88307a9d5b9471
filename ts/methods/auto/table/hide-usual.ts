// Hiding readings in the shapes that later gaps usually have, for a model that is to fill other tables.
import type { Random } from '../../../base/random.js';
import { clamp, sum } from '../../../base/statistics.js';
import type { Trial } from './trial.js';

const HIDDEN_SHARE = 0.1;
const LENGTHS = [1, 2, 4, 8, 16, 40, 100];
/** The rows of the windows that a series is cut into, from one round of trials to the next. */
const WINDOWS = [100, 32, 200];
/** The chance that a variable has lost an end of a window, and the share of those in which it has lost all of it. */
const OPEN = { chance: 0.3, silent: 0.25 };
/** Without order: the share of the rows that lack this share of their readings. The rest lack none. */
const ROW_LOSSES = [
  { rows: 0.02, loss: 1 },
  { rows: 0.08, loss: 0.5 },
  { rows: 0.6, loss: 0.12 },
];

/** It takes this many trials to see each shape once. */
export const USUAL_SHAPES = 4;

/** The shapes take turns: runs in each variable, runs in all at once, open ends in each, and open ends in all. */
export function hideUsualGaps(trial: Trial, random: Random): void {
  const { variables, ordered, isGrouped } = trial.base;
  const each = [...variables.keys()].filter((n) => variables[n].features.length > 0 && trial.countReadings(n) >= 4);
  const parties = trial.number % 2 === 0 ? each.map((variable) => [variable]) : [each];
  const isOpen = trial.number % USUAL_SHAPES >= 2;
  if (ordered && isOpen) hideEnds(trial, parties, random);
  else if (ordered) for (const party of parties) hideRuns(trial, party, random);
  else if (isGrouped && trial.number % USUAL_SHAPES === 2) hideGroups(trial, each, random);
  else hideCells(trial, each, random);
}

/** Short runs are drawn more often, but long ones hide more. */
function drawLength(longest: number, random: Random): number {
  const lengths = LENGTHS.filter((length) => length <= Math.max(longest, 1));
  const chances = lengths.map((length) => 1 / Math.sqrt(length));
  let left = random() * sum(chances);
  return lengths.find((_, n) => (left -= chances[n]) < 0) ?? 1;
}

function hideRuns(trial: Trial, party: readonly number[], random: Random): void {
  const { rowCount } = trial.base;
  for (let hidden = 0; hidden < HIDDEN_SHARE * rowCount;) {
    const length = drawLength(Math.min(rowCount / 12, (HIDDEN_SHARE * rowCount - hidden) * 1.5), random);
    const first = 1 + Math.floor(random() * (rowCount - length - 1));
    for (const variable of party) trial.hide(variable, first, first + length);
    hidden += length;
  }
}

function hideEnds(trial: Trial, parties: readonly number[][], random: Random): void {
  const { rowCount } = trial.base;
  const window = WINDOWS[Math.floor(trial.number / USUAL_SHAPES) % WINDOWS.length];
  const rows = Math.floor(clamp(rowCount / 8, 8, window));
  for (let cut = rows + Math.floor(random() * rows); cut < rowCount; cut += rows) trial.cut(cut, rows / 2);
  const { starts } = trial;
  for (let k = 1; k < starts.length; k++) {
    const [start, stop] = [starts[k - 1], starts[k]];
    for (const party of parties) {
      const isAlone = parties.length > 1;
      if (isAlone && random() > OPEN.chance) continue;
      const isSilent = isAlone && starts.length > 4 && random() < OPEN.silent;
      const length = isSilent ? stop - start : drawLength((stop - start) / 2, random);
      const first = random() < 0.7 ? stop - length : start;
      for (const variable of party) trial.hide(variable, first, first + length);
    }
  }
}

function hideGroups(trial: Trial, variables: readonly number[], random: Random): void {
  const { starts } = trial;
  for (let k = 1; k < starts.length && starts.length > 3; k++) {
    for (const variable of variables) if (random() < HIDDEN_SHARE) trial.hide(variable, starts[k - 1], starts[k]);
  }
}

function hideCells(trial: Trial, variables: readonly number[], random: Random): void {
  for (let row = 0; row < trial.base.rowCount; row++) {
    let left = random();
    const loss = ROW_LOSSES.find(({ rows }) => (left -= rows) < 0)?.loss ?? 0;
    for (const variable of loss > 0 ? variables : []) if (random() < loss) trial.hide(variable, row, row + 1);
  }
}
