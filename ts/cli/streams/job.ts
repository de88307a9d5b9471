import { complete, DtnnError, type AutoOptions, type CompleteOptions, type Interval, type Report } from 'dtnn';
import type { Dataset } from 'dtnn/io';
import { formatShape } from '../../display/numbers.js';
import { inFlags } from '../completion.js';
import type { Destinations } from '../files/destination.js';
import type { ModelFlags } from '../files/model.js';
import type { Sources } from '../files/source.js';
import type { TrustFlags } from '../files/trust.js';
import type { ExclusionFlags } from '../flags/exclusion.js';
import type { ReadFlags, WriteFlags } from '../flags/files.js';
import type { Shard } from '../flags/values.js';
import { flagOf } from '../flags/wording.js';

export interface JobFlags extends ReadFlags, WriteFlags, ModelFlags, ExclusionFlags, TrustFlags {
  shard?: Shard;
  quiet?: boolean;
}

/** One run of `dtnn complete`, before its input is read. */
export interface Job {
  input: string;
  flags: JobFlags;
  /** The method's. */
  options: CompleteOptions;
  sources: Sources;
  destinations: Destinations;
}

export interface Done {
  report: Report;
  axes: Dataset['axes'];
  interval?: Interval;
  /** Advice on values that may stand for gaps. */
  hint?: string;
}

// prettier-ignore
const OF_WHOLE_TENSORS = [
  'dtype', 'maxGap', 'nodata', 'saveLower', 'saveUpper', 'saveOutliers', 'saveDictionary', 'saveCodes', 'saveHistory',
] as const;

/** The flag, if there is one, that needs all the data in memory at once. `others` do so for this kind of input. */
export function obstacleOf({ flags, options }: Job, others: Record<string, unknown> = {}): string | undefined {
  const { method = 'auto' } = options;
  if (method !== 'auto') return `--method ${method}`;
  if (Object.keys((options as AutoOptions).kinds ?? {}).some((name) => name !== '*')) return '--kind NAME=KIND';
  const name =
    OF_WHOLE_TENSORS.find((each) => flags[each] !== undefined) ??
    Object.keys(others).find((each) => others[each] !== undefined);
  return name && flagOf(name);
}

/** Refuses, from the shape alone, data that is too large to be completed in memory, which `obstacle` would need. */
export async function checkFits(shape: readonly number[], { input, options }: Job, obstacle: string): Promise<void> {
  // complete() checks the size before it looks at its signal.
  const standIn = { data: new Float32Array(1), shape, stride: shape.map(() => 0) };
  try {
    await inFlags(() => complete(standIn, { ...options, signal: AbortSignal.abort() }));
  } catch (error) {
    if (!(error instanceof DtnnError) || error.code !== 'TOO_LARGE') return;
    const name = input === '-' ? 'standard input' : input;
    const advice = `It is for ${obstacle} that all of ${name} must be in memory, at ${formatShape(shape)} or more: without that, any size goes.`;
    throw new DtnnError('TOO_LARGE', `${error.message} ${advice}`, { cause: error });
  }
}
