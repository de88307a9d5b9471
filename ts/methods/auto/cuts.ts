// The shape of the default method's tiles.
import type { Layout } from '../../pipeline/tiles/layout.js';
import { Tiling, type Cut } from '../../pipeline/tiles/tiling.js';
import type { TileSize } from './effort.js';

/** Enough for colour and alpha. A longer fourth axis, such as the slices of fMRI, is taken two at a time. */
const MAX_CHANNELS = 4;
/** Tiles of tubes shorter than this are wider instead, to be worth a job. */
const SHALLOW = 8;

/** Tiles of about side x side pixels. In a narrow plane they are longer, to have as many tubes to learn from. */
export function tilingFor(layout: Layout, size: TileSize): Tiling {
  const [rows, cols, tube, channels] = layout.map(({ length }) => length);
  const zoom = Math.sqrt(Math.max(1, SHALLOW / (tube * channels)));
  const [side, overlap] = [size.side * zoom, size.overlap * zoom];
  const stretch = (other: number): number => Math.max(1, side / other);
  // Whole SIMD packs down a column.
  const rowCut = evenCut(rows, side * stretch(cols), overlap * stretch(cols), 4);
  const colCut = evenCut(cols, side * stretch(rows), overlap * stretch(rows));
  // Slices that lie a multiple of 2 kB apart would all fall in the same few cache sets.
  if ((rowCut.size * colCut.size) % 512 === 0) {
    if (colCut.size < cols) colCut.size += 1;
    else rowCut.size += 4;
  }
  const tubeCut = evenCut(tube, size.depth, size.overlap);
  return new Tiling(layout, [rowCut, colCut, tubeCut, { size: channels <= MAX_CHANNELS ? channels : 2, overlap: 0 }]);
}

/** The size near `target` at which spans cover the axis with no more overlap than is asked for. */
function evenCut(length: number, target: number, wanted: number, multiple = 1): Cut {
  const overlap = Math.round(wanted);
  const count = Math.max(1, Math.round((length - overlap) / (target - overlap)));
  return { size: multiple * Math.ceil((length + (count - 1) * overlap) / count / multiple), overlap };
}
