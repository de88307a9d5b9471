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

/** One pattern of gaps. It has either a `rate` or a `count`. */
export interface MaskLayer extends Partial<MaskOptions> {
  /** How many entries, tubes, stripes, blocks, slices or outages are lost. */
  count?: number;
  /** For `slices`: those that are lost lie side by side. */
  adjacent?: boolean;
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

/**
 * A seeded mask of the given shape: 1 where an entry is observed, 0 where it is missing. The layers of a list are
 * drawn independently, by default with the first one's seed, and an entry is missing if any of them loses it.
 */
export function createMask(
  shape: readonly number[],
  options: MaskOptions | MaskLayer | readonly MaskLayer[],
): Tensor<Uint8Array> {
  const layers = [options].flat();
  checkShape(shape);
  if (layers.length === 0) throw new DtnnError('INVALID_OPTION', 'A mask needs at least one layer.');
  layers.forEach(checkLayer);
  const draw = (layer: MaskLayer, place: number): Uint8Array =>
    drawLayer(shape, layer, seededRandom((layer.seed ?? layers[0].seed ?? 0) + place * 2 ** 32));
  const data = draw(layers[0], 0);
  for (let place = 1; place < layers.length; place++) {
    const kept = draw(layers[place], place);
    for (let position = 0; position < data.length; position++) data[position] &= kept[position];
  }
  return { data, shape: [...shape] };
}

function drawLayer(shape: readonly number[], layer: MaskLayer, random: Random): Uint8Array {
  const { pattern = 'random', rate = 0, size } = layer;
  const whole: Extent = [shape[0], shape.at(1) ?? 1, shape.at(2) ?? 1];
  if (pattern === 'random') return choose(entryCount(shape), layer, random);
  if (pattern === 'hole') return cutHole(whole, entryCount(shape.slice(2)), rate, random);
  return keepCells(whole, entryCount(shape.slice(3)), CELLS[pattern](whole, size), layer, random);
}

/** A flag for each cell, which is set if it is kept (selection sampling). A rate above 0 keeps at least one. */
function choose(cells: number, { pattern, rate = 0, count, adjacent }: MaskLayer, random: Random): Uint8Array {
  const things = pattern === undefined || pattern === 'random' ? 'entries' : pattern;
  if (count !== undefined && count > cells) {
    throw new DtnnError(
      'INVALID_OPTION',
      `A mask can lose at most the ${cells} ${things} that there are, not ${count}.`,
    );
  }
  const byRate = rate > 0 ? Math.max(1, Math.round(rate * cells)) : 0;
  let wanted = count === undefined ? byRate : cells - count;
  const flags = new Uint8Array(cells);
  if (adjacent) {
    const first = Math.floor(random() * (wanted + 1));
    return flags.fill(1).fill(0, first, first + cells - wanted);
  }
  for (let index = 0; index < cells; index++) {
    if (random() * (cells - index) >= wanted) continue;
    flags[index] = 1;
    wanted--;
  }
  return flags;
}

function keepCells(whole: Extent, channels: number, cell: Extent, layer: MaskLayer, random: Random): Uint8Array {
  const [height, width, slices] = whole;
  const grid = whole.map((length, axis) => Math.ceil(length / cell[axis]));
  const kept = choose(entryCount(grid), layer, random);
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

function checkShape(shape: readonly number[]): void {
  if (!isShape(shape)) throw new DtnnError('INVALID_TENSOR', 'A shape is a list of positive whole numbers.');
  if (entryCount(shape) > MAX_ENTRIES) {
    throw new DtnnError('TOO_LARGE', `A mask has at most ${MAX_ENTRIES} entries, not ${entryCount(shape)}.`);
  }
}

function checkLayer(layer: MaskLayer): void {
  const { rate, count, pattern = 'random', size, adjacent, seed = 0, ...others } = Object(layer) as MaskLayer;
  const unknown = Object.keys(others).at(0);
  if (unknown !== undefined) {
    const known = 'rate, count, pattern, size, adjacent and seed';
    throw new DtnnError('UNKNOWN_OPTION', `\`${unknown}\` is not an option; they are ${known}.`);
  }
  demand(GAP_PATTERNS.includes(pattern), 'pattern', pattern, `one of ${GAP_PATTERNS.join(', ')}`);
  if (count === undefined) {
    demand(typeof rate === 'number' && rate >= 0 && rate <= 1, 'rate', rate, 'a number from 0 to 1');
  } else {
    demand(Number.isInteger(count) && count >= 0, 'count', count, 'a whole number from 0');
    demand(rate === undefined && pattern !== 'hole', 'count', count, 'left out where there is a rate, and for a hole');
  }
  demand(size === undefined || (Number.isInteger(size) && size > 0), 'size', size, 'a positive whole number');
  demand(
    [undefined, false, pattern === 'slices'].includes(adjacent),
    'adjacent',
    adjacent,
    'false, or true for slices',
  );
  demand(Number.isSafeInteger(seed), 'seed', seed, 'a whole number');
}

function demand(holds: boolean, name: string, value: unknown, condition: string): void {
  if (!holds) throw new DtnnError('INVALID_OPTION', `\`${name}\` must be ${condition}, not ${String(value)}.`);
}
