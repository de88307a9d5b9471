import type { Region } from '../../base/regions.js';
import type { Box } from './boxes.js';

interface Piece extends Box {
  /** Where the part's array would lie in the tensor, for this piece of it to be in its own place. */
  place: Region;
  /** What it takes up of `place`. That is its region, and more where a margin would lie outside the tensor. */
  slot: Region;
}

/** What is solved at once: a box around some gaps, or a strip of many small ones. */
export interface Part {
  shape: readonly number[];
  pieces: Piece[];
}
