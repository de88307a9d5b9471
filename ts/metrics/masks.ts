import { DtnnError } from '../base/errors.js';
import { seededRandom, type Random } from '../base/random.js';
import { entryCount, type Tensor } from '../base/tensor.js';
import { isShape } from './comparison.js';

export const GAP_PATTERNS = ['random', 'tubes', 'stripes', 'blocks', 'slices', 'outages', 'hole'] as const;

export type GapPattern = (typeof GAP_PATTERNS)[number];

export interface MaskOptions {
  /** The share of entries that stay observed, from 0 to 1: the paper's sampling rate. */
  rate: number;
  /** Default `random`. */
  pattern?: GapPattern;
  /** The side of `blocks` (default 16), or the length of `outages` (default an eighth of axis 0). */
  size?: number;
  /** The same seed gives the same mask. Default 0. */
  seed?: number;
}

/** Height, width and slices. A fourth axis holds channels, which every pattern but `random` loses together. */
type Extent = readonly [number, number, number];

/** For each pattern that loses whole cells of a grid, the extent of a cell. */
const CELLS: Record<Exclude<GapPattern, 'random' | 'hole'>, (whole: Extent, size?: number) => Extent> = {
  tubes: ([, , slices]) => [1, 1, slices],
  stripes: ([height]) => [height, 1, 1],
  blocks: (_, size = 16) => [size, size, 1],
  slices: ([height, width]) => [height, width, 1],
  outages: ([height], size = Math.ceil(height / 8)) => [size, 1, 1],
};

const MAX_ENTRIES = 2 ** 31 - 1;

/** A seeded mask of the given shape: 1 where an entry is observed, 0 where it is missing. */
export function createMask(shape: readonly number[], options: MaskOptions): Tensor<Uint8Array> {
  checkArguments(shape, options);
  const { rate, pattern = 'random', size, seed = 0 } = options;
  const random = seededRandom(seed);
  const whole: Extent = [shape[0], shape.at(1) ?? 1, shape.at(2) ?? 1];
  const mask = (data: Uint8Array): Tensor<Uint8Array> => ({ data, shape: [...shape] });
  if (pattern === 'random') return mask(choose(entryCount(shape), rate, random));
  if (pattern === 'hole') return mask(cutHole(whole, entryCount(shape.slice(2)), rate, random));
  return mask(keepCells(whole, entryCount(shape.slice(3)), CELLS[pattern](whole, size), rate, random));
}

/** `count` flags, of which the share `rate` is set, and at least one unless the rate is 0 (selection sampling). */
function choose(count: number, rate: number, random: Random): Uint8Array {
  const flags = new Uint8Array(count);
  let wanted = rate > 0 ? Math.max(1, Math.round(rate * count)) : 0;
  for (let index = 0; index < count; index++) {
    if (random() * (count - index) >= wanted) continue;
    flags[index] = 1;
    wanted--;
  }
  return flags;
}

function keepCells(whole: Extent, channels: number, cell: Extent, rate: number, random: Random): Uint8Array {
  const [height, width, slices] = whole;
  const grid = whole.map((length, axis) => Math.ceil(length / cell[axis]));
  const kept = choose(entryCount(grid), rate, random);
  const mask = new Uint8Array(entryCount(whole) * channels);
  let position = 0;
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const first = (Math.floor(row / cell[0]) * grid[1] + Math.floor(column / cell[1])) * grid[2];
      for (let slice = 0; slice < slices; slice++) {
        const flag = kept[first + Math.floor(slice / cell[2])];
        for (let channel = 0; channel < channels; channel++) mask[position++] = flag;
      }
    }
  }
  return mask;
}

/** One rectangle with the proportions of a slice, in the same place in every slice. */
function cutHole([height, width]: Extent, tubeLength: number, rate: number, random: Random): Uint8Array {
  const area = (1 - rate) * height * width;
  const columns = Math.max(1, Math.round(Math.sqrt(1 - rate) * width));
  const rows = Math.min(height, Math.round(area / columns));
  const top = Math.floor(random() * (height - rows + 1));
  const left = Math.floor(random() * (width - columns + 1));
  const mask = new Uint8Array(height * width * tubeLength).fill(1);
  for (let row = top; row < top + rows; row++) {
    mask.fill(0, (row * width + left) * tubeLength, (row * width + left + columns) * tubeLength);
  }
  return mask;
}

function checkArguments(shape: readonly number[], options: MaskOptions): void {
  if (!isShape(shape)) throw new DtnnError('INVALID_TENSOR', 'A shape is a list of positive whole numbers.');
  if (entryCount(shape) > MAX_ENTRIES) {
    throw new DtnnError('TOO_LARGE', `A mask has at most ${MAX_ENTRIES} entries, not ${entryCount(shape)}.`);
  }
  const { rate, pattern = 'random', size, seed = 0, ...others } = Object(options) as Partial<MaskOptions>;
  const unknown = Object.keys(others).at(0);
  if (unknown !== undefined) {
    throw new DtnnError('UNKNOWN_OPTION', `\`${unknown}\` is not an option; they are rate, pattern, size and seed.`);
  }
  const demand = (holds: boolean, name: string, value: unknown, condition: string): void => {
    if (!holds) throw new DtnnError('INVALID_OPTION', `\`${name}\` must be ${condition}, not ${String(value)}.`);
  };
  demand(typeof rate === 'number' && rate >= 0 && rate <= 1, 'rate', rate, 'a number from 0 to 1');
  demand(GAP_PATTERNS.includes(pattern), 'pattern', pattern, `one of ${GAP_PATTERNS.join(', ')}`);
  demand(size === undefined || (Number.isInteger(size) && size > 0), 'size', size, 'a positive whole number');
  demand(Number.isSafeInteger(seed), 'seed', seed, 'a whole number');
}
