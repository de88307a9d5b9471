// Finding the parts of a tensor, and copying to and from them.
import { arrayLike, copyOverlap, type Block, type Region } from '../../base/regions.js';
import { clamp, sum } from '../../base/statistics.js';
import { entryCount, type NumericArray } from '../../base/tensor.js';
import type { Run } from '../run.js';
import { boxesOf, partCost, type Box, type Limits } from './boxes.js';
import { copyRegion } from './copy.js';
import { GapMap } from './gap-map.js';
import { isPicture, withMargins } from './margins.js';
import type { Part } from './part.js';
import { mirrorInto, stripOf, THIN } from './strip.js';

/** What knows where a tensor's gaps are. */
export interface Gaps {
  /** Flags the cells that have gaps to fill. */
  locateGaps(map: GapMap, run: Run): Promise<void>;
  /** The number of gaps that it answers for in a region. */
  countGaps(region: Region, run: Run): Promise<number>;
}

/** The most cells along an axis of a picture's map. A strip follows them closely. */
const FINE = 256;
/** A strip must take less than this share of the time, since it solves again the gaps that lie in its margins. */
const WORTH = 0.7;

/** Gaps thinner than this get a share of the usual margins, down to that. */
const SCRATCH = { thickness: 8, share: 2 / 3 };

export function partAround({ core, region }: Box): Part {
  return { shape: region.shape, pieces: [{ core, region, place: region, slot: region }] };
}

/** In entries that take as long to pass over. */
function costOf(parts: readonly Part[], limits: Limits): number {
  return sum(parts.map(({ shape }) => entryCount(shape) + partCost(limits)));
}

/** The parts that hold the gaps of `core`. */
export async function findParts(gaps: Gaps, core: Region, limits: Limits, run: Run): Promise<Part[]> {
  const mayStrip = isPicture(limits.bounds.shape, limits.margins);
  const map = new GapMap(core, limits.margins, mayStrip ? FINE : undefined);
  await gaps.locateGaps(map, run);
  const boxes: Part[] = [];
  for (const box of boxesOf(map, limits)) boxes.push(partAround(mayStrip ? await fitted(box, gaps, limits, run) : box));
  const strip = mayStrip && stripOf(map, limits.bounds);
  if (!strip || strip.pieces.length < 2 || costOf([strip], limits) > WORTH * costOf(boxes, limits)) return boxes;
  if (entryCount(strip.shape) > (limits.most ?? Infinity)) return boxes;
  for (const { core: piece } of strip.pieces) {
    const [height, width, channels = 1] = piece.shape;
    if ((await gaps.countGaps(piece, run)) > THIN * Math.max(height, width) * channels) return boxes;
  }
  return [strip];
}

/**
 * A thick hole in a picture gets margins twice as wide as itself, in which its like can be found, and a copy of it tried.
 * A scratch needs less than the usual ones.
 */
async function fitted(box: Box, gaps: Gaps, { margins, bounds, most = Infinity }: Limits, run: Run): Promise<Box> {
  const [height, width, channels = 1] = box.core.shape;
  const thickness = Math.round((await gaps.countGaps(box.core, run)) / channels / Math.max(height, width));
  const share = clamp(thickness / SCRATCH.thickness, SCRATCH.share, 1);
  const own = margins.map(({ width, least }) => ({
    width: Math.max(Math.round(share * width), 2 * thickness),
    least: Math.round(share * least),
  }));
  const region = withMargins(box.core, own, bounds);
  return entryCount(region.shape) <= most ? { ...box, region } : box;
}

/** A part's array, from those of its pieces' regions. */
export async function assemble<Data extends NumericArray>(
  { shape, pieces }: Part,
  read: (region: Region) => Promise<Data>,
  run: Run,
): Promise<Data> {
  if (pieces.length === 1) return read(pieces[0].region);
  let data: Data | undefined;
  for (const piece of pieces) {
    const source = { ...piece.region, data: await read(piece.region) };
    const target = { ...piece.place, data: (data ??= arrayLike(source.data, entryCount(shape))) };
    await copyRegion(source, target, piece.region, run);
    mirrorInto(source, target, piece.slot);
  }
  return data as Data;
}

/** Copies the cores of a part's array to their places. */
export function scatter({ pieces }: Part, data: NumericArray, target: Block): void {
  for (const { place, core } of pieces) copyOverlap({ ...place, data }, target, core);
}
