// The marks of a streamed clip, whose `Gaps` hold one frame for all, and the exceptions of single frames.
import { memoLast } from '../ui/memo.js';
import { DAMAGED, type Edit, editGaps, flipExceptions, type Gaps, IN_FILE } from './gaps.js';
import { extend, inBoth, inOneOnly, pairsOf, type Runs, sizeOf } from './runs.js';

/** A pixel's colours are marked together. */
const CHANNELS = 3;

const startOf = ({ causes }: Gaps, frame: number): number => (frame + 1) * causes.length;

/** In rising order. */
export function framesWithExceptions({ causes, exceptions = [] }: Gaps): number[] {
  const frames = new Set<number>();
  for (const [from, to] of pairsOf(exceptions))
    for (let frame = Math.floor(from / causes.length); frame * causes.length < to; frame++) frames.add(frame - 1);
  return [...frames];
}

/** By positions within the frame. */
export function exceptionsOn(gaps: Gaps, frame: number): [from: number, to: number][] {
  const start = startOf(gaps, frame);
  return pairsOf(inBoth(gaps.exceptions ?? [], [start, startOf(gaps, frame + 1)]).map((at) => at - start));
}

/** With the causes of one frame, to be looked at and not edited. */
export const gapsOn = memoLast((gaps: Gaps, frame: number): Gaps => {
  const runs = exceptionsOn(gaps, frame);
  if (runs.length === 0) return gaps;
  const causes = gaps.causes.slice();
  for (const [from, to] of runs) for (let at = from; at < to; at++) if (causes[at] !== IN_FILE) causes[at] ^= DAMAGED;
  return { ...gaps, causes };
});

/** The number of marked entries on each frame. */
export function markedOnEach(gaps: Gaps, frames: number): number[] {
  const { causes, exceptions = [] } = gaps;
  const counts = new Array<number>(frames).fill(gaps.damaged - sizeOf(exceptions));
  for (const frame of framesWithExceptions(gaps)) {
    for (const [from, to] of exceptionsOn(gaps, frame)) {
      for (let at = from; at < to; at += CHANNELS)
        if (causes[at] !== IN_FILE) counts[frame] += causes[at] === DAMAGED ? -CHANNELS : CHANNELS;
    }
  }
  return counts;
}

export function markedInAll(gaps: Gaps, frames: number): number {
  return markedOnEach(gaps, frames).reduce((sum, count) => sum + count, 0);
}

/** Marks some entries or erases their marks, on one frame or else on all. `visit` gives them in rising order. */
export function markFrames(
  gaps: Gaps,
  visit: (take: (position: number) => void) => void,
  { frame, erases }: { frame?: number; erases: boolean },
  edit: Edit,
): Gaps {
  const [area, contrary]: number[][] = [[], []];
  visit((at) => {
    extend(area, at);
    if (gaps.causes[at] === (erases ? DAMAGED : 0)) extend(contrary, at);
  });
  const on = (runs: Runs, other: number): Runs => runs.map((at) => at + startOf(gaps, other));
  const frames = frame === undefined ? framesWithExceptions(gaps) : [frame];
  const present = inBoth(
    gaps.exceptions ?? [],
    frames.flatMap((other) => on(area, other)),
  );
  if (frame !== undefined) return flipExceptions(gaps, inOneOnly(present, on(contrary, frame)), edit);
  const [set, clear] = erases ? [0, DAMAGED] : [DAMAGED, 0];
  return editGaps(flipExceptions(gaps, present, edit), (mark) => visit((at) => mark(at, set, clear)), edit);
}
