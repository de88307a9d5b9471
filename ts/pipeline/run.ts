import { yieldToEventLoop } from '../platform/index.js';
import { abortError } from '../workers/abort.js';
import { openLane, type Lane } from '../workers/pool.js';
import type { CommonOptions } from './options.js';
import type { Progress, Report } from './result.js';

/** The longest that the calling thread is kept from its other work, give or take one slice. */
const TURN_MS = 8;
/** Entries that take about a millisecond, even before the loop is optimised. */
const SLICE = 1 << 15;
/** In entries: what a loop stands for, however short, with the work around it. */
const LOOP_COST = 1 << 11;
const PROGRESS_INTERVAL_MS = 50;

type Stage = Exclude<Progress['stage'], 'done'>;

/** One call of `complete`: its workers, its clock, its progress, and its turns on the calling thread. */
export class Run {
  readonly lane: Lane;
  readonly #options: CommonOptions;
  readonly #began = performance.now();
  readonly #timings = { preparing: 0, calibrating: 0, solving: 0 };
  #stage: Stage = 'preparing';
  #stageBegan = this.#began;
  /** The stage's part of the whole, as fractions. */
  #span = { from: 0, to: 0 };
  #fraction = 0;
  #turnBegan = this.#began;
  /** The entries of work since the turn's time was last looked at. */
  #unclocked = 0;
  #lastProgress = -Infinity;
  /** The fraction at which the current part ends. */
  #ceiling = 1;
  #closed = false;

  /** A run within another has the workers of that, which are not its own to let go. */
  constructor(options: CommonOptions, outer?: Run) {
    this.#options = options;
    this.lane = outer ? { ...outer.lane, close: () => undefined } : openLane(options);
  }

  get fraction(): number {
    return this.#fraction;
  }

  /** Starts a stage, or a step of one, that takes this share of what is left. */
  enter(stage: Stage, share: number): void {
    this.#clock();
    this.#stage = stage;
    this.#span = { from: this.#fraction, to: this.#fraction + share * (this.#ceiling - this.#fraction) };
    this.#lastProgress = -Infinity;
    this.advance(0);
  }

  /** Reports the share of the current stage that is done. */
  advance(share: number): void {
    const { from, to } = this.#span;
    this.#fraction = Math.max(this.#fraction, from + (to - from) * Math.min(share, 1));
    const now = performance.now();
    if (this.#closed || now - this.#lastProgress < PROGRESS_INTERVAL_MS) return;
    this.#lastProgress = now;
    // The pace of this stage alone: the earlier ones include the workers' start.
    const gained = this.#fraction - from;
    const etaSeconds = gained > 0.01 ? (((now - this.#stageBegan) / gained) * (1 - this.#fraction)) / 1000 : null;
    this.tell(this.#options.onProgress, { fraction: this.#fraction, stage: this.#stage, etaSeconds });
  }

  /** Calls back. What an async callback rejects with ends the run, as what another throws does, unless that is over. */
  tell<Value>(callback: ((value: Value) => unknown) | undefined, value: Value): void {
    Promise.resolve(callback?.(value)).catch((error: unknown) => this.lane.fail(error));
  }

  /** Runs work whose stages together take this share of what is left. */
  async part<Result>(share: number, work: () => Promise<Result>): Promise<Result> {
    const outer = this.#ceiling;
    this.#ceiling = this.#fraction + share * (outer - this.#fraction);
    const result = await work();
    this.#ceiling = outer;
    return result;
  }

  finish(): Report['timings'] {
    this.checkSignal();
    this.#clock();
    this.tell(this.#options.onProgress, { fraction: 1, stage: 'done', etaSeconds: 0 });
    return { ...this.#timings, total: (this.#stageBegan - this.#began) / 1000 };
  }

  close(): void {
    this.#closed = true;
    this.lane.close();
  }

  /**
   * Calls `work` over [0, count) in slices, letting the event loop and an abort in between. `cost` is the number of
   * entries that one item stands for.
   */
  async inSlices(count: number, work: (start: number, end: number) => void, cost = 1): Promise<void> {
    const step = Math.ceil(SLICE / cost);
    for (let start = 0; start < count; start += step) {
      const end = Math.min(start + step, count);
      work(start, end);
      // A small call has hundreds of short loops, and the clock is dearer than they are.
      if ((this.#unclocked += (end - start) * cost + LOOP_COST) < SLICE) continue;
      this.#unclocked = 0;
      if (this.#isTurnOver) await this.giveWay();
    }
  }

  /** Lets the event loop and an abort in, if the call has had its turn. */
  async giveWay(): Promise<void> {
    if (!this.#isTurnOver) return;
    await yieldToEventLoop();
    this.#turnBegan = performance.now();
    this.checkSignal();
  }

  get #isTurnOver(): boolean {
    return performance.now() - this.#turnBegan >= TURN_MS;
  }

  checkSignal(): void {
    if (this.#options.signal?.aborted) throw abortError(this.#options.signal);
  }

  #clock(): void {
    const now = performance.now();
    this.#timings[this.#stage] += (now - this.#stageBegan) / 1000;
    this.#stageBegan = now;
  }
}
