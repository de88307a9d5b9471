// The last line of defence. A fill that cannot be right gives way to the trivial one, its interval widens, and the report
// says so. Each time that it acts is a fault upstream. Each engine has its tests in a `guard.ts` of its own.
import type { Warning } from '../../pipeline/result.js';

/** Where the guard has acted, the error is taken for this many times what the trivial fill expects. */
const MISTRUST = 2;

/** The squared error of a replaced fill, from the one that the trivial fill expects of itself. */
export function guardedVariance(trivial: number): number {
  return MISTRUST ** 2 * trivial;
}

/** Half the width of its interval. The factor bounds that of a normal error. */
export function guardedReach(trivial: number, level: number): number {
  return Math.sqrt(-2 * Math.log(1 - level) * guardedVariance(trivial));
}

export function guardWarning(count: number): Warning {
  const entries = count === 1 ? '1 entry' : `${count} entries`;
  const found = `The fill of ${entries} did not fit the readings around it, and was replaced by simple interpolation.`;
  return { code: 'IMPLAUSIBLE_FILL', message: `${found} Take it as rough.` };
}
