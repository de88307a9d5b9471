import type { Problem } from '../problem.js';
import type { Run } from '../run.js';
import { paddingOf } from '../axes.js';

/** What becomes of a problem's gaps. The padding of a fold is no gap, and is in neither count. */
export interface Census {
  filled: number;
  excluded: number;
  /** 1 for each gap that is of no concern, being excluded or padding. Absent if there is none. */
  skipped?: Uint8Array;
}

export async function countGaps(problem: Problem, run: Run): Promise<Census> {
  const { values, observed, excluded } = problem;
  let marked = 0;
  if (excluded) {
    await run.inSlices(excluded.length, (start, end) => {
      for (let i = start; i < end; i++) marked += excluded[i];
    });
  }
  const padding = paddingOf(problem).filter((position) => Number.isNaN(values[position]));
  let skipped = excluded;
  if (padding.length > 0) {
    skipped = excluded?.slice() ?? new Uint8Array(values.length);
    for (const position of padding) {
      marked -= skipped[position];
      skipped[position] = 1;
    }
  }
  return { filled: values.length - observed - padding.length - marked, excluded: marked, skipped };
}
