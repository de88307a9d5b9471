// What the default method may spend. A cost is in about microseconds of one core, but is counted and never timed, so
// that the result does not depend on the machine.
import { clamp } from '../../base/statistics.js';
import type { Effort } from '../../pipeline/options.js';

export function byEffort<Value>({ effort }: { effort: Effort }, fast: Value, balanced: Value, best: Value): Value {
  return ({ fast, balanced, best } satisfies Record<Effort, Value>)[effort];
}

/** What validation may cost, for a fill of this cost. A model that is to be saved is worth more than its one fill. */
export function validationBudget(fillCost: number, settings: { effort: Effort; reusable?: boolean }): number {
  return fillCost * (settings.reusable ? 20 : byEffort(settings, 0.25, 1, 20));
}

/**
 * The natural logarithm of the factor of squared error that one more microsecond for each entry is worth. `rate` is
 * an engine's for the effort. Below `ample` entries a fill is quick in any case, and time counts for less.
 */
export function priceOfTime(rate: number, entries: number, ample: number): number {
  return rate * clamp(entries / ample, 0.1, 1);
}

/** How many workers to start ahead. A table of few entries is mostly filled on the calling thread. */
export function workersFor(entries: number): number {
  return entries > 1000 ? Infinity : 0;
}
