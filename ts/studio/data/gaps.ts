import type { FloatArray } from 'dtnn';

/** The reasons why an entry can be missing, as bits. */
export const IN_FILE = 1;
export const BY_PATTERN = 2;
export const PAINTED = 4;

/** The file's own gaps, and those that the user made. Edits share `causes` and return a new object around it. */
export interface Gaps {
  /** Per entry; 0 where it is observed. */
  causes: Uint8Array;
  inFile: number;
  /** The number of entries that the user removed. Their true values are known. */
  removed: number;
}

export function gapsOf(values: FloatArray): Gaps {
  const causes = new Uint8Array(values.length);
  let inFile = 0;
  for (let position = 0; position < values.length; position++) {
    if (!Number.isNaN(values[position])) continue;
    causes[position] = IN_FILE;
    inFile++;
  }
  return { causes, inFile, removed: 0 };
}

export function isRemoved(cause: number): boolean {
  return cause > IN_FILE;
}

/** Runs `change`, which may set and clear causes. Gaps of the file stay as they are. */
export function editGaps(
  gaps: Gaps,
  change: (mark: (position: number, set: number, clear: number) => void) => void,
): Gaps {
  const { causes } = gaps;
  let { removed } = gaps;
  change((position, set, clear) => {
    const before = causes[position];
    if (before === IN_FILE) return;
    causes[position] = (before & ~clear) | set;
    removed += Number(causes[position] !== 0) - Number(before !== 0);
  });
  return { ...gaps, removed };
}

/** Replaces the pattern by a mask (1 = kept), or by none. What was painted stays. */
export function withPattern(gaps: Gaps, mask: Uint8Array | null): Gaps {
  return editGaps(gaps, (mark) => {
    for (let position = 0; position < gaps.causes.length; position++) {
      mark(position, mask?.[position] === 0 ? BY_PATTERN : 0, BY_PATTERN);
    }
  });
}

export function restoreAll(gaps: Gaps): Gaps {
  return editGaps(gaps, (mark) => {
    for (let position = 0; position < gaps.causes.length; position++) mark(position, 0, BY_PATTERN | PAINTED);
  });
}

/** A copy with NaN in every gap: all that a method gets to see. */
export function observedValues(values: FloatArray, { causes }: Gaps): FloatArray {
  const observed = values.slice();
  for (let position = 0; position < causes.length; position++) if (causes[position] !== 0) observed[position] = NaN;
  return observed;
}
