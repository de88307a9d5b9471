import { needsWhole, type CompleteOptions, type Interval, type Report } from 'dtnn';
import type { Dataset } from 'dtnn/io';
import type { Shard, Workspace } from 'dtnn/node';
import type { DrawFlags } from '../files/draws.js';
import type { LearnedFlags } from '../files/learned.js';
import type { Sources } from '../files/source.js';
import type { TrustFlags } from '../files/trust.js';
import type { ExclusionFlags } from '../flags/exclusion.js';
import type { ReadFlags, WriteFlags } from '../flags/files.js';
import { flagOf } from '../flags/wording.js';
import type { TableFlags } from '../tables/flags.js';

export interface JobFlags
  extends ReadFlags, WriteFlags, LearnedFlags, ExclusionFlags, TrustFlags, DrawFlags, TableFlags {
  shard?: Shard;
  quiet?: boolean;
}

/** One run of a command that makes one file of another, before its input is read. */
export interface Transfer {
  input: string;
  flags: ReadFlags & WriteFlags & { nodata?: number };
  sources: Sources;
  workspace: Workspace;
}

/** One run of `dtnn complete`. */
export interface Job extends Transfer {
  flags: JobFlags;
  /** The method's. */
  options: CompleteOptions;
}

export interface Done {
  report: Report;
  axes: Dataset['axes'];
  interval?: Interval;
  /** Advice on values that may stand for gaps. */
  hint?: string;
}

/** The flags of outputs that are only written whole. */
const OF_WHOLE_FILES = ['dtype', 'nodata', 'saveOutliers', 'saveFilled'] as const;

/** The first of these flags that is given. */
export function firstGiven<Flags>(flags: Flags, names: readonly (keyof Flags & string)[]): string | undefined {
  const name = names.find((each) => flags[each] !== undefined);
  return name && flagOf(name);
}

/** The flag, if there is one, that needs all the data in memory at once. */
export function obstacleOf({ flags, options }: Job): string | undefined {
  const option = needsWhole({ ...options, maxGap: flags.maxGap }).at(0);
  if (option === 'method') return `--method ${String(options.method)}`;
  if (option === 'kinds') return '--kind NAME=KIND';
  return option === undefined ? firstGiven(flags, OF_WHOLE_FILES) : flagOf(option);
}
