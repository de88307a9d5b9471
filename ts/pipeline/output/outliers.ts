// Bad readings: those that a method found, and the wild ones, which lie outside the scale's range.
import type { OutlierMode } from '../options.js';
import type { Problem } from '../problem.js';
import type { MethodName, Warning } from '../result.js';
import type { Run } from '../run.js';

export interface Outliers {
  /** 1 for each bad reading, laid out as the values. */
  mask: Uint8Array;
  count: number;
}

/** Whether the caller asks for a search of all readings, and not only of those near gaps. */
export function seeksOutliers(mode: OutlierMode | undefined): boolean {
  return mode === 'ignore' || mode === 'replace';
}

/** 1 for each wild reading of a problem that is not yet filled, or undefined if it has none. */
export async function markWild({ values, scale }: Problem, run: Run): Promise<Uint8Array | undefined> {
  if (scale.outliers === 0) return undefined;
  const mask = new Uint8Array(values.length);
  await run.inSlices(values.length, (start, end) => {
    for (let i = start; i < end; i++) mask[i] = +(values[i] < scale.lowest || values[i] > scale.highest);
  });
  return mask;
}

export async function tallyOutliers(mask: Uint8Array | null | undefined, run: Run): Promise<Outliers | undefined> {
  if (!mask) return undefined;
  let count = 0;
  await run.inSlices(mask.length, (start, end) => {
    for (let i = start; i < end; i++) count += mask[i];
  });
  return count > 0 ? { mask, count } : undefined;
}

/** `first` names one of them. */
export function outlierWarning(
  count: number,
  first: string,
  mode: OutlierMode | undefined,
  method: MethodName,
): Warning {
  const found =
    count === 1
      ? `1 reading does not fit the rest, at ${first}.`
      : `${count} readings do not fit the rest, one of them at ${first}.`;
  const [they, are] = count === 1 ? ['It', 'is'] : ['They', 'are'];
  const advice =
    method === 'auto'
      ? "Use `outliers: 'replace'` to mend such readings, or `outliers: 'trust'` if they are real."
      : 'Set `range` to use such readings, or `missing` if they mark gaps.';
  const fate =
    mode === 'replace'
      ? `${they} ${are} replaced, as gaps are.`
      : `${they} ${are} kept, but not used to fill the gaps. ${advice}`;
  return { code: 'OUTLIERS', message: `${found} ${fate}` };
}
