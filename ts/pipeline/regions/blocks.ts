// The fixed blocks in which a source is read. They depend on no entry, so that machines agree on them without a word.
import { DtnnError } from '../../base/errors.js';
import { chunksIn, intersection, whole, type Region } from '../../base/regions.js';
import { entryCount, formatShape } from '../../base/tensor.js';
import { MAX_ENTRIES } from '../../base/view.js';
import type { ResolvedAxes } from '../axes.js';
import { marginsOf, NARROW, type Margin } from '../parts/margins.js';

/** Where the usual margins make a block this many times too large, every long axis is cut, and closely. */
const EXCESS = 16;
/** A cut must leave no more than this share of a block, margins included. */
const WORTH = 0.85;

export interface Blocks {
  cores: Region[];
  margins: Margin[];
}

/** Blocks of whole chunks, with about `most` entries at most, margins included. */
export function blocksOf(resolved: ResolvedAxes, chunk: readonly number[], most: number): Blocks {
  const shape = resolved.axes.map(({ length }) => length);
  let margins = marginsOf(resolved);
  let block = blockShape(shape, margins, chunk, most);
  if (sizeWithMargins(block, shape, margins) > EXCESS * most) {
    margins = shape.map(() => NARROW);
    block = blockShape(shape, margins, chunk, most);
  }
  if (sizeWithMargins(block, shape, margins) > MAX_ENTRIES) {
    const size = `Chunks of ${formatShape(chunk)}, with their margins, are more than ${MAX_ENTRIES} entries`;
    throw new DtnnError('TOO_LARGE', `${size}. Store the data in chunks that are smaller along their longest axes.`);
  }
  const all = whole(shape);
  return { cores: Array.from(chunksIn(all, block), (core) => intersection(core, all)), margins };
}

function sizeWithMargins(block: readonly number[], shape: readonly number[], margins: readonly Margin[]): number {
  const lengths = margins.map(({ width, least }, axis) => {
    const sides = shape[axis] > 2 * block[axis] ? 2 : 1;
    return Math.min(Math.max(block[axis] + sides * width, least), shape[axis]);
  });
  return entryCount(lengths);
}

/** Halves a block for as long as it is too large, each time along the axis that wastes least on margins. */
function blockShape(
  shape: readonly number[],
  margins: readonly Margin[],
  chunk: readonly number[],
  most: number,
): number[] {
  const sizeOf = (block: readonly number[]): number => sizeWithMargins(block, shape, margins);
  const useOf = (block: readonly number[]): number => entryCount(block) / sizeOf(block);
  const shrink = (block: number[]): number[] => {
    if (sizeOf(block) <= most) return block;
    const halves = block
      .map((_, axis) => block.map((length, n) => (n === axis ? Math.ceil(length / 2 / chunk[n]) * chunk[n] : length)))
      .filter((half) => sizeOf(half) <= WORTH * sizeOf(block));
    return halves.length > 0 ? shrink(halves.reduce((a, b) => (useOf(b) > useOf(a) ? b : a))) : block;
  };
  return shrink([...shape]);
}
