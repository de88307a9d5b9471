// The reports of regions, merged into one.
import type { Region } from '../../base/regions.js';
import type { Decision, Report, Warning } from '../result.js';
import type { Part } from './part.js';

export type Summary = Pick<
  Report,
  'axis' | 'tiles' | 'iterations' | 'converged' | 'estimatedRmse' | 'weights' | 'route' | 'warnings'
>;

/** The warnings that count or name entries of the part that gave them. */
export const OF_A_PLACE: readonly Warning['code'][] = ['EMPTY_SLICES', 'EMPTY_TUBES', 'FEW_OBSERVATIONS'];

/** Parts mostly take the same path. This many different choices are told, each with its first reason. */
const MOST_DECISIONS = 16;

/** Its memory does not grow with the number of regions. */
export class Tally {
  #filled = 0;
  #largest = -1;
  #axis: number | null = null;
  #tiles = 0;
  #iterations = 0;
  #converged = true;
  /** Sums over the filled entries of the regions that know them. */
  readonly #error = { squares: 0, count: 0 };
  readonly #weights = { sums: new Map<string, number>(), count: 0 };
  readonly #route = new Map<string, Decision>();
  readonly #warnings = new Map<Warning['code'], { message: string; others: number }>();

  get filled(): number {
    return this.#filled;
  }

  /** Adds a part that answers for `filled` gaps. */
  add(
    summary: Pick<Summary, 'axis' | 'tiles' | 'iterations' | 'converged'> & Partial<Summary>,
    { pieces }: Pick<Part, 'pieces'>,
    filled: number,
  ): void {
    const { axis, tiles, iterations, converged, estimatedRmse, weights, route = [], warnings = [] } = summary;
    for (const decision of route)
      if (this.#route.size < MOST_DECISIONS && !this.#route.has(decision.choice))
        this.#route.set(decision.choice, decision);
    this.#filled += filled;
    if (filled > this.#largest) [this.#largest, this.#axis] = [filled, axis];
    this.#tiles += tiles;
    this.#iterations = Math.max(this.#iterations, iterations);
    this.#converged &&= converged;
    if (typeof estimatedRmse === 'number') {
      this.#error.squares += filled * estimatedRmse ** 2;
      this.#error.count += filled;
    }
    const { sums } = this.#weights;
    for (const [name, weight] of Object.entries(weights ?? {})) sums.set(name, (sums.get(name) ?? 0) + filled * weight);
    if (weights) this.#weights.count += filled;
    for (const [code, message] of new Map(warnings.map((warning) => [warning.code, warning.message]))) {
      const known = this.#warnings.get(code);
      if (!OF_A_PLACE.includes(code)) this.#warnings.set(code, { message, others: 0 });
      // The indices of a strip would tell the user nothing, and its gaps are thin.
      else if (pieces.length > 1) continue;
      else if (known) known.others++;
      else
        this.#warnings.set(code, { message: `In the region ${formatRegion(pieces[0].region)}: ${message}`, others: 0 });
    }
  }

  summary(): Summary {
    const [error, { sums, count }] = [this.#error, this.#weights];
    return {
      axis: this.#axis,
      tiles: this.#tiles,
      iterations: this.#iterations,
      converged: this.#converged,
      estimatedRmse: error.count > 0 ? Math.sqrt(error.squares / error.count) : null,
      weights: count > 0 ? Object.fromEntries([...sums].map(([name, total]) => [name, total / count])) : null,
      ...(this.#route.size > 0 && { route: [...this.#route.values()] }),
      warnings: [...this.#warnings].map(([code, { message, others }]) => ({
        code,
        message: others > 0 ? `${message} The like holds in ${others} more region${others > 1 ? 's' : ''}.` : message,
      })),
    };
  }
}

/** As NumPy would index it. */
export function formatRegion({ start, shape }: Region): string {
  return `[${start.map((from, axis) => `${from}:${from + shape[axis]}`).join(', ')}]`;
}
