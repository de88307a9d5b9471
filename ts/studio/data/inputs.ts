// All that a result depends on. A result keeps its own, which tells whether it is stale and lets them be put back.
import type { GapPattern } from 'dtnn/metrics';
import type { OpenRequest } from '../engine/request.js';
import { memoLast } from '../ui/memo.js';
import type { Gaps } from './gaps.js';
import { inOneOnly } from './runs.js';
import type { Settings } from './settings.js';

/** Filling what is missing or marked as damage, or hiding known entries to see how well they come back. */
export type Task = 'fill' | 'test';

export interface Pattern {
  name: GapPattern;
  /** The share of the entries to hide. */
  share: number;
  seed: number;
}

/** How the files were read. */
export type Reading = Omit<OpenRequest, 'files'>;

export interface Inputs {
  reading: Reading;
  task: Task;
  pattern: Pattern | null;
  /** A copy, which later edits leave alone. */
  gaps: Gaps;
  settings: Settings;
}

export type Change = 'reading' | 'marks' | 'options';

export function readingOf(request: OpenRequest): Reading {
  const reading: Partial<OpenRequest> & Reading = { ...request };
  delete reading.files;
  return reading;
}

/** The same text for data of the same content, whatever the order of its fields. */
export function canonical(data: object): string {
  return JSON.stringify(data, (_, value: unknown) => {
    if (value instanceof File) return [value.name, value.size, value.lastModified];
    const isRecord = typeof value === 'object' && value !== null && !Array.isArray(value);
    return isRecord ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  });
}

/** The counts settle most cases, so a stroke does not compare every entry as it goes. */
export const haveSameGaps = memoLast((now: Gaps, then: Gaps): boolean => {
  if (now.damaged !== then.damaged || now.hidden !== then.hidden) return false;
  if (inOneOnly(now.exceptions ?? [], then.exceptions ?? []).length > 0) return false;
  for (let at = 0; at < now.causes.length; at++) if (now.causes[at] !== then.causes[at]) return false;
  return true;
});
