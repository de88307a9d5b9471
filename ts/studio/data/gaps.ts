import type { FloatArray } from 'dtnn';
import { inOneOnly, pairsOf, type Runs, sizeOf } from './runs.js';

/** Bytes are kept as they are where none is missing, which saves most of a clip's memory. Otherwise a gap is NaN. */
export type Values = FloatArray | Uint8Array;

// The reasons why an entry is to be filled, as bits. The true value of one that is only hidden is known.
export const IN_FILE = 1;
export const DAMAGED = 2;
export const HIDDEN_BY_PATTERN = 4;
export const HIDDEN_BY_HAND = 8;
export const HIDDEN = HIDDEN_BY_PATTERN | HIDDEN_BY_HAND;

/** The file's own gaps, and those that the user made. Edits share `causes` and return a new object around it. */
export interface Gaps {
  /** Per entry; 0 where it is observed. */
  causes: Uint8Array;
  /** Numbers of entries. Each counts under the first of these that holds. */
  inFile: number;
  damaged: number;
  hidden: number;
  /**
   * For a streamed clip, whose `causes` are those of every frame: where one frame has or lacks a mark against them. The
   * positions of frame n start at (n + 1) times their length. Each counts as damaged.
   */
  exceptions?: Runs;
}

/** What an edit changed, as triples: a first position, a number of entries, and the bits that were flipped in them. */
export type Edit = number[];

type Mark = (position: number, set: number, clear: number) => void;

export function gapsOf(values: Values): Gaps {
  const causes = new Uint8Array(values.length);
  let inFile = 0;
  for (let position = 0; position < values.length; position++) {
    if (!Number.isNaN(values[position])) continue;
    causes[position] = IN_FILE;
    inFile++;
  }
  return { causes, inFile, damaged: 0, hidden: 0 };
}

export function gapCount({ inFile, damaged, hidden }: Gaps): number {
  return inFile + damaged + hidden;
}

/** Whether an entry is a gap whose true value is known. */
export function isHidden(cause: number): boolean {
  return cause !== 0 && (cause & ~HIDDEN) === 0;
}

/** Runs `change`, which may set and clear causes, and adds what it did to `edit`. Gaps of the file stay as they are. */
export function editGaps(gaps: Gaps, change: (mark: Mark) => void, edit?: Edit): Gaps {
  const { causes } = gaps;
  let { damaged, hidden } = gaps;
  change((position, set, clear) => {
    const before = causes[position];
    const after = (before & ~clear) | set;
    if (before === IN_FILE || after === before) return;
    causes[position] = after;
    damaged += ((after & DAMAGED) - (before & DAMAGED)) / DAMAGED;
    hidden += Number(isHidden(after)) - Number(isHidden(before));
    if (edit) record(edit, position, before ^ after);
  });
  return { ...gaps, damaged, hidden };
}

function record(edit: Edit, position: number, bits: number): void {
  const last = edit.length - 3;
  if (last >= 0 && edit[last] + edit[last + 1] === position && edit[last + 2] === bits) edit[last + 1]++;
  else edit.push(position, 1, bits);
}

/** Undoes an edit, or does it again. */
export function flipEdit(gaps: Gaps, edit: Edit): Gaps {
  const ends: number[] = [];
  const flipped = editGaps(gaps, (mark) => {
    for (let run = 0; run < edit.length; run += 3) {
      const [first, end, bits] = [edit[run], edit[run] + edit[run + 1], edit[run + 2]];
      if (first >= gaps.causes.length) ends.push(first, end);
      else for (let at = first; at < end; at++) mark(at, bits & ~gaps.causes[at], bits);
    }
  });
  return flipExceptions(
    flipped,
    ends.sort((a, b) => a - b),
  );
}

/** Makes exceptions of the positions that are none, and the other way round. */
export function flipExceptions(gaps: Gaps, runs: Runs, edit?: Edit): Gaps {
  if (runs.length === 0) return gaps;
  const before = gaps.exceptions ?? [];
  const exceptions = inOneOnly(before, runs);
  for (const [from, to] of pairsOf(runs)) edit?.push(from, to - from, DAMAGED);
  return { ...gaps, exceptions, damaged: gaps.damaged - sizeOf(before) + sizeOf(exceptions) };
}

export function withExceptionsOf(gaps: Gaps, wanted: Gaps, edit?: Edit): Gaps {
  return flipExceptions(gaps, inOneOnly(gaps.exceptions ?? [], wanted.exceptions ?? []), edit);
}

/** Replaces the pattern by a mask (1 = kept), or by none. What was painted stays. */
export function withPattern(gaps: Gaps, mask: Uint8Array | null): Gaps {
  return editGaps(gaps, (mark) => {
    for (let position = 0; position < gaps.causes.length; position++) {
      mark(position, mask?.[position] === 0 ? HIDDEN_BY_PATTERN : 0, HIDDEN_BY_PATTERN);
    }
  });
}

/** Makes some of the causes what they are in `wanted`. */
export function withCausesOf(gaps: Gaps, wanted: Uint8Array, bits: number, edit?: Edit): Gaps {
  const copy = (mark: Mark): void => {
    for (let position = 0; position < wanted.length; position++) mark(position, wanted[position] & bits, bits);
  };
  return editGaps(gaps, copy, edit);
}

export function withoutCauses(gaps: Gaps, bits: number, edit?: Edit): Gaps {
  const clear = (mark: Mark): void => {
    for (let position = 0; position < gaps.causes.length; position++) mark(position, 0, bits);
  };
  return editGaps(flipExceptions(gaps, bits & DAMAGED ? (gaps.exceptions ?? []) : [], edit), clear, edit);
}

/** A copy with NaN in every gap: all that a method gets to see. */
export function observedValues(values: Values, { causes }: Pick<Gaps, 'causes'>): FloatArray {
  const observed = values instanceof Uint8Array ? new Float32Array(values) : values.slice();
  for (let position = 0; position < causes.length; position++) if (causes[position] !== 0) observed[position] = NaN;
  return observed;
}
