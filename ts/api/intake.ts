// The first step of every call on a tensor: from the caller's arrays to a problem.
import { findTime } from '../methods/auto/route/time.js';
import { countGaps, type Census } from '../pipeline/input/census.js';
import { excludeGaps, excludesByTime } from '../pipeline/input/exclusion.js';
import { prepare, type Input } from '../pipeline/input/prepare.js';
import { release } from '../pipeline/input/read.js';
import { gapWarnings } from '../pipeline/input/warnings.js';
import type { CompleteOptions } from '../pipeline/options.js';
import { markGaps } from '../pipeline/output/interval.js';
import { markWild } from '../pipeline/output/outliers.js';
import type { Problem } from '../pipeline/problem.js';
import type { Warning } from '../pipeline/result.js';
import type { Run } from '../pipeline/run.js';

/** A problem, with what the result needs to know of it as it was before the fill. */
export interface Intake {
  problem: Problem;
  census: Census;
  warnings: Warning[];
  /** 1 for each gap, if intervals are asked for. */
  gaps: Uint8Array | undefined;
  /** 1 for each wild reading, if there is any. */
  wild: Uint8Array | undefined;
}

export async function takeIn(input: Input, options: CompleteOptions, run: Run): Promise<Intake> {
  run.enter('preparing', 0.01);
  const hasTableModel = 'model' in options && typeof options.model === 'object' && options.model.engine === 'table';
  let problem = await prepare(input, options, run, hasTableModel);
  if (excludesByTime(options))
    problem = await excludeGaps(problem, options, await findTime(problem, options.axis, run), run);
  if (options.transfer) release(input.view);
  const census = await countGaps(problem, run);
  return {
    problem: { ...problem, wanted: census.filled },
    census,
    // What the data cannot determine, a table's model may.
    warnings: hasTableModel ? [] : await gapWarnings(problem, census, options.maxGap, run),
    gaps: problem.level === undefined ? undefined : await markGaps(problem.values, run),
    wild: await markWild(problem, run),
  };
}
