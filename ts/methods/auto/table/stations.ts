// Stations: groups or rows that have a place. Kriging fills them from one another, and is tried by hiding whole ones.
import type { Job } from '../../../core/job.js';
import { firstFrom } from './blocks.js';
import type { TableScene } from './scene.js';
import { READ, WANTED, withRows, type Sheet } from './sheet.js';
import type { Trial } from './trial.js';

/** A trial hides one station in so many, and the next trial the next ones. */
const FOLDS = 12;
/** So many hidden stations tell the error of a silent one. */
const ENOUGH = 100;
/** A network is tried in spells of so many steps, spread over its time, and in at least so many of them. */
const SPELLS = { steps: 8, least: 3 };

/** The inputs of `cpp/boundary/stations.cpp`, beside a block of the whole sheet. */
export function networkOf({ stations, rowCount, times }: Sheet): Job['inputs'] {
  if (!stations) return {};
  const { codes, points, isSurvey } = stations;
  const firsts = new Int32Array(rowCount + 1).map((_, row) => row).filter((row) => codes[row] !== codes[row - 1]);
  const own = new Float64Array(4 * (firsts.length - 1)).map((_, i) => points[4 * codes[firsts[i >> 2]] + (i & 3)]);
  return { stations: firsts, points: own, times: isSurvey ? new Float64Array(rowCount) : times };
}

export function isNetwork({ stations }: Sheet): boolean {
  return stations !== undefined && !stations.isSurvey;
}

/** For each station that lacks every reading of some variables, those. A saved model must serve any such station. */
export function silencesOf({ sheet, reusable }: TableScene): number[][] {
  if (!isNetwork(sheet)) return [];
  const { variables, starts } = sheet;
  const modelled = [...variables.keys()].filter((n) => variables[n].features.length > 0);
  const silences = reusable
    ? modelled.flatMap((n) => [modelled, [n]])
    : starts.slice(1).map((end, k) =>
        modelled.filter((n) => {
          const states = variables[n].states.subarray(starts[k], end);
          return states.includes(WANTED) && !states.includes(READ);
        }),
      );
  return silences.filter(({ length }) => length > 0);
}

/** The trials that it takes to hide each station once, or enough of them. 0 if none is silent. */
export function trialsForStations(scene: TableScene): number {
  const count = scene.sheet.starts.length - 1;
  return silencesOf(scene).length > 0 ? Math.min(FOLDS, count, Math.ceil((FOLDS * ENOUGH) / count)) : 0;
}

export function hideStations(trial: Trial, silences: readonly number[][]): void {
  const { starts, variables } = trial.base;
  for (let k = trial.number; silences.length > 0 && k < starts.length - 1; k += FOLDS) {
    for (const n of silences[k % silences.length]) {
      const { states } = variables[n];
      const hasOthers = states.indexOf(READ) < starts[k] || states.includes(READ, starts[k + 1]);
      if (hasOthers) trial.hide(n, starts[k], starts[k + 1]);
    }
  }
}

/** About this many rows of a network. It keeps every station, since a sparser one would be filled worse. */
export function spellsOf(sheet: Sheet, count: number): Sheet {
  const { times, starts, rowCount } = sheet;
  const length = rowCount / (starts.length - 1);
  const spells = Math.max(Math.round((count * length) / rowCount / SPELLS.steps), SPELLS.least);
  const first = times.reduce((least, time) => Math.min(least, time));
  const span = times.reduce((most, time) => Math.max(most, time)) - first + 1;
  const isKept = (row: number): boolean =>
    (((times[row] - first) * spells) / span) % 1 < (spells * SPELLS.steps) / length;
  const rows = new Int32Array(rowCount).map((_, row) => row).filter(isKept);
  return withRows(sheet, rows, [...new Set(starts.map((start) => firstFrom(rows, start)))]);
}
