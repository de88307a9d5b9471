// The ways to cut a grid for an estimator.
import type { Cut } from '../../../../pipeline/tiles/tiling.js';
import { MAX_CHANNELS } from '../../route/geometry.js';
import type { Reach } from './estimator.js';

/** A block is about `side` x `side` x `depth`. */
export interface BlockSize {
  side: number;
  overlap: number;
  depth: number;
  depthOverlap: number;
}

export const whole: Reach = () => [[]];

/** Blocks of about this size. In a narrow plane they are longer, to have as many pixels. */
export function blocks([rows, cols, depth, channels]: readonly number[], size: BlockSize): Cut[] {
  const stretch = (other: number): number => Math.max(1, size.side / other);
  // Whole SIMD packs down a column.
  const rowCut = evenCut(rows, size.side * stretch(cols), size.overlap * stretch(cols), 4);
  const colCut = evenCut(cols, size.side * stretch(rows), size.overlap * stretch(rows));
  // Slices that lie a multiple of 2 kB apart would all fall in the same few cache sets.
  if ((rowCut.size * colCut.size) % 512 === 0) {
    if (colCut.size < cols) colCut.size += 1;
    else rowCut.size += 4;
  }
  // A longer fourth axis than colours have, such as the slices of fMRI, is taken two at a time.
  const channelCut = { size: channels <= MAX_CHANNELS ? channels : 2, overlap: 0 };
  return [rowCut, colCut, evenCut(depth, size.depth, size.depthOverlap), channelCut];
}

/** The size near `target` at which spans cover the axis with no more overlap than is asked for. */
function evenCut(length: number, target: number, wanted: number, multiple = 1): Cut {
  const overlap = Math.round(wanted);
  const count = Math.max(1, Math.round((length - overlap) / (target - overlap)));
  return { size: multiple * Math.ceil((length + (count - 1) * overlap) / count / multiple), overlap };
}
