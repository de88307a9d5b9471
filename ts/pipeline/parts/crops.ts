// The one way in which parts are cut from a tensor, solved side by side, and put back: for `complete`, for the blocks
// of `completeRegions` and for the windows of `completeFrames`.
import { sum } from '../../base/statistics.js';
import { entryCount, type FloatArray } from '../../base/tensor.js';
import type { Run } from '../run.js';
import type { Excerpt } from './excerpt.js';
import type { Part } from './part.js';
import { assemble } from './parts.js';

/** Parts of this many entries in all may be under way at once. A larger one keeps the workers busy by itself. */
const SIDE_BY_SIDE = 2 ** 21;

/** A part with its entries. */
export interface Crop {
  part: Part;
  /** Row-major, with NaN in the gaps. */
  data: FloatArray;
  excluded?: Uint8Array;
  /** The number of gaps that it answers for. Those in its margins are another's. */
  gaps: number;
}

export async function readCrop(excerpt: Excerpt, part: Part, run: Run): Promise<Crop> {
  const { readExcluded } = excerpt;
  let gaps = 0;
  for (const { core } of part.pieces) gaps += await excerpt.countGaps(core, run);
  const data = await assemble(part, (region) => excerpt.read(region, run), run);
  const excluded = readExcluded && (await assemble(part, (region) => readExcluded(region, run), run));
  return { part, data, excluded, gaps };
}

export async function writeCrop(excerpt: Excerpt, { pieces }: Part, data: FloatArray, run: Run): Promise<void> {
  for (const { place, core } of pieces) await excerpt.write({ ...place, data }, core, run);
}

/** Runs of items, in their order, whose parts are to be solved at the same time. */
export function batchesOf<Item extends { part: Part }>(items: readonly Item[]): Item[][] {
  const batches: Item[][] = [];
  for (const item of items) {
    const last = batches.at(-1);
    if (last && sum([...last, item].map(({ part }) => entryCount(part.shape))) <= SIDE_BY_SIDE) last.push(item);
    else batches.push([item]);
  }
  return batches;
}

/** The share of the work that is done, over parts that each report their own. */
export class PartProgress {
  readonly #sizes: Map<Part, number>;
  readonly #shares = new Map<Part, number>();
  readonly #total: number;
  #done = 0;

  constructor(parts: readonly Part[]) {
    this.#sizes = new Map(parts.map((part) => [part, entryCount(part.shape)]));
    this.#total = sum([...this.#sizes.values()]);
  }

  advance(part: Part, share: number): number {
    this.#done += (share - (this.#shares.get(part) ?? 0)) * (this.#sizes.get(part) ?? 0);
    this.#shares.set(part, share);
    return this.#done / this.#total;
  }
}
