// Hiding readings in the shapes of a table's real gaps: copies of its runs, moved in time within their own column.
// A grid's holes are traced through neighbours along every axis, which a table's columns are not.
import type { Random } from '../../../base/random.js';
import type { Run } from '../../../pipeline/run.js';
import { firstFrom } from './blocks.js';
import type { TableScene } from './scene.js';
import { READ, WANTED } from './sheet.js';
import { countReadings, isInBlackout } from './situations.js';
import { isNetwork } from './stations.js';
import type { Trial } from './trial.js';

/** Hiding more would tell the weights better, but would make the errors seem larger than they are. */
const HIDDEN_SHARE = 0.08;
/** A variable with few gaps has this many times as many hidden, but at least this many. */
const FEW_GAPS = { factor: 3, least: 120 };
/** The places that are tried for each copy. */
const PLACES = 4;
/** Runs of this length or more that begin and end together in two columns have one cause. */
const LEAST_SHARED_RUN = 3;
/** To copy open ends, a series is cut into at most this many pieces, of at least this many rows. */
const PIECES = { count: 16, rows: 48 };

/** A run of real gaps, and whether its segment has no reading before it, or after it. */
interface GapRun {
  first: number;
  end: number;
  opensBack: boolean;
  opensOn: boolean;
}

/** A run, the variables that share it, and the part of it that is copied. */
interface Copy {
  variables: number[];
  first: number;
  end: number;
}

/** The shapes of the real gaps, which are found once for all trials. */
export interface Shapes {
  scene: TableScene;
  /** For each variable. */
  runs: GapRun[][];
  /** For each row. */
  readings: Int32Array;
}

export async function shapesOf(scene: TableScene, run: Run): Promise<Shapes> {
  const { variables, starts, rowCount } = scene.sheet;
  const runs = variables.map((): GapRun[] => []);
  const find = (n: number): void => {
    const { states, features } = variables[n];
    for (let first = features.length > 0 ? states.indexOf(WANTED) : -1, k = 0; first >= 0;) {
      while (starts[k + 1] <= first) k++;
      let [before, end] = [first, first];
      while (end < starts[k + 1] && states[end] === WANTED) end++;
      let after = end;
      while (before > starts[k] && states[before - 1] !== READ) before--;
      while (after < starts[k + 1] && states[after] !== READ) after++;
      runs[n].push({ first, end, opensBack: before === starts[k], opensOn: after === starts[k + 1] });
      first = states.indexOf(WANTED, end);
    }
  };
  const findAll = (start: number, end: number): void => {
    for (let n = start; n < end; n++) find(n);
  };
  await run.inSlices(variables.length, findAll, rowCount);
  return { scene, runs, readings: await countReadings(scene.sheet, run) };
}

export async function hideLikeGaps(trial: Trial, shapes: Shapes, random: Random, run: Run): Promise<void> {
  const hider = new Hider(trial, shapes, random);
  // The variables take turns, so that an outage which they share is copied as often as it really happens.
  const TURNS = 4;
  for (let turn = 1; turn <= TURNS; turn++) {
    const hideAll = (start: number, end: number): void => {
      for (let variable = start; variable < end; variable++) hider.fillQuota(variable, turn / TURNS);
    };
    await run.inSlices(shapes.runs.length, hideAll, trial.base.rowCount);
  }
}

class Hider {
  readonly #trial: Trial;
  readonly #shapes: Shapes;
  /** The real state of each entry of each variable. */
  readonly #real: readonly Uint8Array[];
  readonly #fold: number;
  readonly #random: Random;
  readonly #quotas: (number | undefined)[] = [];
  /** The ends of the series that have been copied onto themselves, as 2 * variable, and 1 more for the last. */
  readonly #widened = new Set<number>();

  constructor(trial: Trial, shapes: Shapes, random: Random) {
    this.#trial = trial;
    this.#shapes = shapes;
    this.#real = shapes.scene.sheet.variables.map(({ states }) => states);
    this.#fold = shapes.scene.fold ?? 1;
    this.#random = random;
  }

  fillQuota(variable: number, share: number): void {
    const [runs, quota] = [this.#shapes.runs[variable], (this.#quotas[variable] ??= this.#quotaOf(variable))];
    for (let tries = 0; this.#trial.hidden[variable] < share * quota && tries < 20 + 4 * quota; tries++) {
      const real = runs[this.#below(runs.length)];
      const variables = [variable, ...this.#sharing(variable, real)];
      if (this.#random() * variables.length > 1) continue;
      const length = Math.min(real.end - real.first, Math.ceil(1.5 * quota));
      // Of an open end, the part beside the readings is copied.
      const first = real.opensBack ? real.end - length : real.first;
      const copy = { variables, first, end: first + length };
      const { ordered, isGrouped } = this.#trial.base;
      if (isGrouped && real.opensBack && real.opensOn) this.#silence(variables);
      else if (ordered && (real.opensBack || real.opensOn)) this.#open(copy, real.opensOn);
      else this.#hide(copy, this.#place(copy));
    }
  }

  #quotaOf(variable: number): number {
    const { runs } = this.#shapes;
    const missing = runs[variable].reduce((total, { first, end }) => total + end - first, 0);
    const observed = missing > 0 ? this.#trial.countReadings(variable) : 0;
    const enough = Math.max(FEW_GAPS.factor * missing, FEW_GAPS.least);
    return observed >= 4 ? Math.min(HIDDEN_SHARE * observed, enough) : 0;
  }

  #below(count: number): number {
    return Math.floor(this.#random() * count);
  }

  /** The other variables that are out for the same reason. */
  #sharing(variable: number, { first, end }: GapRun): number[] {
    const middle = (first + end) >> 1;
    const isBlackout = isInBlackout(this.#shapes.readings[middle], this.#shapes.scene.typicalReadings);
    const isWholeCycles = this.#fold > 1 && first % this.#fold === 0 && end % this.#fold === 0;
    if (!isBlackout && (end - first < LEAST_SHARED_RUN || isWholeCycles)) {
      const tied = this.#trial.base.tied?.find((set) => set.includes(variable)) ?? [];
      return tied.filter((other) => other !== variable && this.#real[other][middle] === WANTED);
    }
    const isSameRun = (states: Uint8Array): boolean =>
      states[first - 1] !== WANTED && states[first] === WANTED && states[end - 1] === WANTED && states[end] !== WANTED;
    const others: number[] = [];
    this.#real.forEach((states, other) => {
      if (other !== variable && states[middle] === WANTED && (isBlackout || isSameRun(states))) others.push(other);
    });
    return others;
  }

  /** The shift of a copy. It keeps a long run's phase, and takes the clearest of a few places. */
  #place({ variables: [variable], first, end }: Copy): number {
    const states = this.#trial.states[variable];
    const step = 2 * (end - first) >= this.#fold && states.length >= 4 * this.#fold ? this.#fold : 1;
    const [least, most] = [Math.ceil(-first / step), Math.floor((states.length - end) / step)];
    let [best, mostClear] = [0, -1];
    for (let place = 0; place < PLACES && mostClear < end - first + 2; place++) {
      const shift = step * (least + this.#below(most - least + 1));
      let clear = 0;
      for (let row = first + shift - 1; row <= end + shift; row++) clear += +(states[row] === READ);
      if (clear > mostClear) [best, mostClear] = [shift, clear];
    }
    return best;
  }

  /** An open end is like nothing but another: that of a group, that of the series, or one made by cutting the series. */
  #open(copy: Copy, isLast: boolean): void {
    const { starts, rowCount } = this.#trial.base;
    const key = 2 * copy.variables[0] + +isLast;
    if (starts.length > 2 || !this.#widened.has(key)) {
      for (const variable of copy.variables) this.#widened.add(2 * variable + +isLast);
      this.#widen(copy, isLast, this.#below(starts.length - 1));
      return;
    }
    const spacing = Math.max(PIECES.rows, Math.ceil(rowCount / PIECES.count), 4 * (copy.end - copy.first));
    const cut =
      spacing * (1 + this.#below(Math.floor(rowCount / spacing) - 1)) + ((7 * this.#trial.number) % PIECES.rows);
    if (rowCount < 2 * spacing || !this.#trial.cut(cut, PIECES.rows)) return;
    this.#hide(copy, cut - (isLast ? copy.end : copy.first));
  }

  /** As in a forecast's rolling origin, each later trial steps further back, and sees nothing beyond. */
  #widen(copy: Copy, isLast: boolean, segment: number): void {
    const { starts } = this.#trial.base;
    const [start, stop] = [starts[segment], starts[segment + 1]];
    const states = this.#trial.states[copy.variables[0]].subarray(start, stop);
    const [first, end] = [start + states.indexOf(READ), start + states.lastIndexOf(READ) + 1];
    const length = copy.end - copy.first;
    if (end - first <= length) return;
    const room = starts.length > 2 ? 1 : Math.max((end - first) / 2 - length, 1);
    const back = Math.floor((length * this.#trial.number) % room);
    for (const variable of copy.variables) {
      if (isLast) this.#trial.withhold(variable, end - back, back > 0 ? stop : 0);
      else this.#trial.withhold(variable, start, back > 0 ? first + back : 0);
    }
    this.#hide(copy, isLast ? end - back - copy.end : first + back - copy.first);
  }

  #silence(variables: readonly number[]): void {
    // Stations take turns instead: `hideStations`.
    if (isNetwork(this.#trial.base)) return;
    const { starts, rowCount } = this.#trial.base;
    const k = firstFrom(starts, 1 + this.#below(rowCount));
    for (const variable of starts.length > 3 ? variables : []) this.#trial.hide(variable, starts[k - 1], starts[k]);
  }

  #hide({ variables, first, end }: Copy, shift: number): void {
    for (const variable of variables) {
      for (let row = first; row < end; row++) {
        if (this.#real[variable][row] === WANTED) this.#trial.hide(variable, row + shift, row + shift + 1);
      }
    }
  }
}
