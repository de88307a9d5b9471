// Hiding observations in the shapes of a table's real gaps: copies of its runs, moved in time within their own column.
// A grid's holes are traced through neighbours along every axis, which a table's columns are not.
import type { Random } from '../../../base/random.js';
import type { Run } from '../../../pipeline/run.js';
import type { Clock } from './clock.js';
import type { Field, Span } from './sheet.js';
import { darknessOf, type Darkness } from './situations.js';

/** In an array of gaps, beside 0 for an observation and 1 for a real gap. */
export const HIDDEN = 2;
/** Hiding more would tell the weights better, but would make the errors seem larger than they are. */
const HIDDEN_SHARE = 0.08;
/** A variable with few gaps has at most this many times as many hidden, or else this many. */
const FEW_GAPS = { factor: 3, count: 200 };
/** The places that are tried for each copy. */
const PLACES = 4;
/** Runs of this length or more that begin and end together in two columns have one cause. */
const LEAST_SHARED_RUN = 3;

/** A copy of the gaps of each variable, with some of its observations within a span of rows `HIDDEN`. */
export async function hideLikeGaps(
  fields: readonly Field[],
  clock: Clock,
  within: Span,
  random: Random,
  run: Run,
): Promise<Uint8Array[]> {
  const gaps = fields.map((field) => field.gaps);
  const hider = new Hider(fields, clock, within, await darknessOf(gaps, run), random);
  // The variables take turns, so that an outage which they share is copied as often as it really happens.
  const TURNS = 4;
  for (let turn = 1; turn <= TURNS; turn++) {
    const hideAll = (start: number, end: number): void => {
      for (let variable = start; variable < end; variable++) hider.fillQuota(variable, turn / TURNS);
    };
    await run.inSlices(gaps.length, hideAll, gaps[0].length);
  }
  return hider.hidden;
}

class Hider {
  readonly hidden: Uint8Array[];
  /** The gaps that are to be filled, without the rows that pad a fold. */
  readonly #gaps: readonly Uint8Array[];
  readonly #fold: number;
  readonly #within: Span;
  readonly #darkness: Darkness;
  readonly #random: Random;
  /** For each variable: the observations that are hidden so far, and that may be. */
  readonly #counts: number[];
  readonly #quotas: number[] = [];
  /** For each variable, the first row of each run of its gaps. */
  readonly #runs: number[][] = [];

  constructor(
    fields: readonly Field[],
    { fold = 1, padding }: Clock,
    within: Span,
    darkness: Darkness,
    random: Random,
  ) {
    this.hidden = fields.map(({ gaps }) => gaps.slice());
    this.#gaps = fields.map(({ wanted }) => (padding.length > 0 ? wanted.slice() : wanted));
    for (const column of this.#gaps) for (const row of padding) column[row] = 0;
    this.#fold = fold;
    this.#within = within;
    this.#darkness = darkness;
    this.#random = random;
    this.#counts = fields.map(() => 0);
  }

  fillQuota(variable: number, share: number): void {
    if (!(variable in this.#runs)) this.#survey(variable);
    const [runs, quota] = [this.#runs[variable], this.#quotas[variable]];
    for (let tries = 0; this.#counts[variable] < share * quota && tries < 20 + 4 * quota; tries++) {
      const span = this.#spanAt(variable, runs[this.#below(runs.length)]);
      const others = this.#sharing(variable, span);
      if (this.#random() * (1 + others.length) > 1) continue;
      const [first, end] = [span[0], Math.min(span[1], span[0] + Math.ceil(1.5 * quota))];
      const shift = this.#place(variable, [first, end], span);
      for (const each of [variable, ...others]) {
        for (let row = first; row < end; row++) if (this.#gaps[each][row]) this.#hide(each, row + shift);
      }
    }
  }

  #survey(variable: number): void {
    const [gaps, runs] = [this.#gaps[variable], [] as number[]];
    let [missing, observed] = [0, 0];
    for (let row = 0; row < gaps.length; row++) {
      missing += gaps[row];
      observed += +(this.hidden[variable][row] !== 1 && row >= this.#within[0] && row < this.#within[1]);
      if (gaps[row] && !gaps[row - 1]) runs.push(row);
    }
    const wanted = Math.min(HIDDEN_SHARE * observed, Math.max(FEW_GAPS.factor * missing, FEW_GAPS.count));
    this.#runs[variable] = runs;
    this.#quotas[variable] = missing > 0 && observed >= 4 ? wanted : 0;
  }

  #below(count: number): number {
    return Math.floor(this.#random() * count);
  }

  #spanAt(variable: number, first: number): Span {
    const end = this.#gaps[variable].indexOf(0, first);
    return [first, end < 0 ? this.#gaps[variable].length : end];
  }

  /** The other variables that are out for the same reason. */
  #sharing(variable: number, [first, end]: Span): number[] {
    const middle = (first + end) >> 1;
    const isDark = this.#darkness.isDark(middle);
    const isWholeCycles = this.#fold > 1 && first % this.#fold === 0 && end % this.#fold === 0;
    if (!isDark && (end - first < LEAST_SHARED_RUN || isWholeCycles)) return [];
    const isSameRun = (gaps: Uint8Array): boolean =>
      !gaps[first - 1] && gaps[first] > 0 && gaps[end - 1] > 0 && !gaps[end];
    const others: number[] = [];
    this.#gaps.forEach((gaps, other) => {
      if (other !== variable && gaps[middle] && (isDark || isSameRun(gaps))) others.push(other);
    });
    return others;
  }

  /** The shift of a copy. It keeps a long run's phase, and takes the clearest of a few places. */
  #place(variable: number, [first, end]: Span, real: Span): number {
    const column = this.hidden[variable];
    const [from, to] = this.#within;
    // An open end is copied by widening it, which is the only place that is like it.
    const inwards = real[0] === 0 ? real[1] - first : real[1] === column.length ? first - end : 0;
    const isFree = column[inwards > 0 ? real[1] : first - 1] === 0;
    if (inwards !== 0 && isFree && first + inwards >= from && end + inwards <= to) return inwards;

    const step = 2 * (end - first) >= this.#fold && to - from >= 4 * this.#fold ? this.#fold : 1;
    const [least, most] = [Math.ceil((from - first) / step), Math.floor((to - end) / step)];
    let [best, mostClear] = [0, -1];
    for (let place = 0; place < PLACES && mostClear < end - first + 2; place++) {
      const shift = step * (least + this.#below(most - least + 1));
      let clear = 0;
      for (let row = first + shift - 1; row <= end + shift; row++) clear += +(column[row] === 0);
      if (clear > mostClear) [best, mostClear] = [shift, clear];
    }
    return best;
  }

  #hide(variable: number, row: number): void {
    if (this.hidden[variable][row] !== 0) return;
    this.hidden[variable][row] = HIDDEN;
    this.#counts[variable]++;
  }
}
