import type { Problem } from '../../../../pipeline/problem.js';
import type { Layout } from '../../../../pipeline/tiles/layout.js';
import type { Outcome } from '../../../method.js';

/** Turns a problem into one or more grids of plain numbers, and their fills back. */
export interface Coder {
  count: number;
  /** The axes of each of them. */
  layout: Layout;
  encode(nth: number): Promise<Problem>;
  /** Takes them back filled, in their order. After the last, the problem is filled, and the outcome is its own. */
  decode(nth: number, filled: Problem, outcome: Outcome): Promise<Outcome>;
}
