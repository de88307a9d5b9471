// A trial is a copy of a sheet with some readings hidden, on which the estimators are fitted and then judged.
import { firstFrom } from './blocks.js';
import { IGNORED, mapFeatures, READ, WANTED, type Sheet } from './sheet.js';

/** The hidden readings are its wanted gaps, and the real gaps are ignored. */
export class Trial {
  readonly base: Sheet;
  /** Counted from 0. */
  readonly number: number;
  readonly states: Uint8Array[];
  /** Those of the base, and the cuts. */
  readonly starts: number[];
  /** For each variable, the number of hidden readings. */
  readonly hidden: number[];
  /** For each variable, the rows of the readings that are hidden or withheld. */
  readonly #lost: number[][];

  constructor(base: Sheet, number: number) {
    this.base = base;
    this.number = number;
    this.states = base.variables.map(({ states }) => {
      const copy = new Uint8Array(states.length);
      for (let row = 0; row < copy.length; row++) if (states[row] !== READ) copy[row] = IGNORED;
      return copy;
    });
    this.starts = [...base.starts];
    this.hidden = base.variables.map(() => 0);
    this.#lost = base.variables.map(() => []);
  }

  /** Before any were hidden. */
  countReadings(variable: number): number {
    const { states } = this.base.variables[variable];
    let count = 0;
    for (let row = states.length - 1; row >= 0; row--) count += +(states[row] === READ);
    return count;
  }

  hide(variable: number, first: number, end: number): void {
    this.hidden[variable] += this.#lose(variable, first, end, WANTED);
  }

  /** Keeps readings from the estimators, without judging them there. */
  withhold(variable: number, first: number, end: number): void {
    this.#lose(variable, first, end, IGNORED);
  }

  /** Starts a segment at a row, unless that would leave one of less than `least` rows. Returns whether one starts there. */
  cut(row: number, least: number): boolean {
    const k = firstFrom(this.starts, row);
    if (this.starts[k] === row) return k < this.starts.length - 1;
    const hasRoom = row - this.starts[k - 1] >= least && this.starts[k] - row >= least;
    if (hasRoom) this.starts.splice(k, 0, row);
    return hasRoom;
  }

  /** The greatest share of one variable's rows that is kept from the estimators. */
  get lostShare(): number {
    return this.#lost.reduce((most, { length }) => Math.max(most, length), 0) / this.base.rowCount;
  }

  /** As the estimators see it. */
  sheet(): Sheet {
    const variables = this.base.variables.map((variable, n) => {
      const blank = <Values extends Float32Array | Float64Array>(values: Values): Values => {
        const copy = this.#lost[n].length > 0 ? (values.slice() as Values) : values;
        for (const row of this.#lost[n]) copy[row] = NaN;
        return copy;
      };
      return {
        ...variable,
        states: this.states[n],
        readings: blank(variable.readings),
        features: mapFeatures(variable, blank),
      };
    });
    return { ...this.base, starts: this.starts, variables };
  }

  #lose(variable: number, first: number, end: number, state: number): number {
    const [states, lost] = [this.states[variable], this.#lost[variable]];
    const before = lost.length;
    for (let row = first; row < end; row++) {
      if (states[row] !== READ) continue;
      states[row] = state;
      lost.push(row);
    }
    return lost.length - before;
  }
}
