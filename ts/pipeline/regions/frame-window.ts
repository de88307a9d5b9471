// One layer of a run of a stream's frames, seen as height x width x frames x channels.
import { allocate } from '../../base/allocate.js';
import { intersection, type Block, type Region } from '../../base/regions.js';
import { entryCount, rowMajorStrides, type FloatArray } from '../../base/tensor.js';
import type { Run } from '../run.js';
import { floatTypeFor, rounding, type Excerpt } from '../parts/excerpt.js';
import type { FrameLayout, Layer } from './frame-layout.js';
import type { GapMap } from '../parts/gap-map.js';
import type { HeldFrame } from './held-frame.js';
import { GAP } from './states.js';

/** Which frames a window shares with its neighbours. */
export interface Overlaps {
  /** The number of the stream's frames before its first. */
  first: number;
  /** Over so many frames at its start, it fades in over the estimates of the window before. */
  before: number;
  /** So many frames at its end are the next window's to finish. */
  after: number;
}

/** The start of a row of one channel: in its frame's data, in that frame's states, and in an array of the window. */
interface Row {
  frame: HeldFrame;
  /** The frame's place in the window. */
  index: number;
  y: number;
  sample: number;
  state: number;
  entry: number;
}

export class FrameWindow implements Excerpt {
  readonly bounds: Region;
  readonly grain: number[];
  readonly #frames: readonly HeldFrame[];
  readonly #layer: Layer;
  readonly #pixels: readonly number[];
  readonly #nth: number;
  readonly #overlaps: Overlaps;

  /** It is of the layout's `nth` layer. */
  constructor(frames: readonly HeldFrame[], { shape: pixels, layers }: FrameLayout, nth: number, overlaps: Overlaps) {
    const { shape, firstChannel, across, down } = layers[nth];
    this.bounds = { start: [0, 0, overlaps.first, firstChannel], shape: [shape[0], shape[1], frames.length, shape[2]] };
    this.grain = [down, across, 1, 1];
    this.#frames = frames;
    this.#layer = layers[nth];
    this.#pixels = pixels;
    this.#nth = nth;
    this.#overlaps = overlaps;
  }

  /** The map's cells in the plane are those of each frame's own. */
  locateGaps({ flags, cell, counts }: GapMap): Promise<void> {
    for (const [index, { gaps }] of this.#frames.entries()) {
      const step = Math.floor(index / cell[2]);
      gaps[this.#nth].map.flags.forEach((flag, place) => (flags[place * counts[2] + step] |= flag));
    }
    return Promise.resolve();
  }

  ownPartOf(region: Region): Region {
    const { start, shape } = this.bounds;
    return intersection(region, { start, shape: [shape[0], shape[1], shape[2] - this.#overlaps.after, shape[3]] });
  }

  /** A sample counts as the pixels that it covers, which at the frame's last row and column may be fewer. */
  async countGaps(region: Region, run: Run): Promise<number> {
    const [{ start, shape }, { across, down }] = [this.ownPartOf(region), this.#layer];
    const [height, width] = this.#pixels;
    const excess = Math.max((start[1] + shape[1]) * across - width, 0);
    let total = 0;
    await this.#forEachRow({ start, shape: [...shape.slice(0, 3), 1] }, region, run, ({ frame, y, state }) => {
      const [{ states }, end] = [frame.gaps[this.#nth], state + shape[1] * shape[3]];
      const inRow = across * states.count(GAP, state, end) - excess * states.count(GAP, end - shape[3], end);
      total += inRow * Math.min(down, height - y * down);
    });
    return total;
  }

  async read(region: Region, run: Run): Promise<FloatArray> {
    const values = allocate(floatTypeFor(this.#frames[0].data), entryCount(region.shape));
    const [[, cols, frames, channels], [, step]] = [region.shape, this.#layer.stride];
    const anchor = (await this.#startsLost(region, run)) ? 0 : -1;
    await this.#forEachRow(region, region, run, ({ frame: { data, gaps }, index, sample, state, entry }) => {
      const [{ bytes }, gap] = [gaps[this.#nth].states, index === anchor ? -1 : GAP];
      for (let x = 0; x < cols; x++)
        values[entry + x * frames * channels] = bytes[state + x * channels] === gap ? NaN : data[sample + x * step];
    });
    return values;
  }

  async readEarlier(region: Region, run: Run): Promise<FloatArray> {
    const values = allocate(floatTypeFor(this.#frames[0].data), entryCount(region.shape)).fill(NaN);
    const [[, cols, frames, channels], [, step]] = [region.shape, this.#layer.stride];
    await this.#forEachRow(region, region, run, ({ frame: { data, isEstimated }, sample, entry }) => {
      for (let x = 0; x < cols && isEstimated[this.#nth]; x++)
        values[entry + x * frames * channels] = data[sample + x * step];
    });
    return values;
  }

  /**
   * Whether a region starts at a first frame that shows nothing of it, but that the window before has filled. That fill
   * is then all that is left of the frames before, and counts as observed.
   */
  async #startsLost({ start, shape }: Region, run: Run): Promise<boolean> {
    if (start[2] > this.#overlaps.first || !this.#frames[0].isEstimated[this.#nth]) return false;
    let isLost = true;
    const first = { start, shape: [shape[0], shape[1], 1, 1] };
    await this.#forEachRow(first, first, run, ({ frame, state }) => {
      isLost &&= frame.gaps[this.#nth].states.count(GAP, state, state + shape[1] * shape[3]) === shape[1] * shape[3];
    });
    return isLost;
  }

  write(completed: Block<FloatArray>, core: Region, run: Run): Promise<void> {
    const [values, [, , frames, channels], [, step]] = [completed.data, completed.shape, this.#layer.stride];
    const round = rounding(this.#frames[0].data, this.#frames[0].given.bits);
    return this.#forEachRow(core, completed, run, ({ frame: { data, isEstimated }, index, sample, entry }) => {
      const share = isEstimated[this.#nth] ? fadeIn(index, this.#overlaps.before) : 1;
      for (let x = 0, at = sample; x < core.shape[1]; x++, at += step) {
        const [old, value] = [data[at], values[entry + x * frames * channels]];
        if (value !== old) data[at] = round(share < 1 && old === old ? old + share * (value - old) : value);
      }
    });
  }

  /** Visits the rows of a region in the order of `array`, a row-major region that holds it. */
  #forEachRow({ start, shape }: Region, array: Region, run: Run, visit: (row: Row) => void): Promise<void> {
    const { shape: own, offset, stride } = this.#layer;
    const steps = rowMajorStrides(array.shape);
    const corner = start.reduce((at, index, axis) => at + (index - array.start[axis]) * steps[axis], 0);
    const visitRows = (from: number, to: number): void => {
      for (let row = from; row < to; row++) {
        for (let n = 0; n < shape[2]; n++) {
          const [y, index] = [start[0] + row, start[2] - this.#overlaps.first + n];
          for (let channel = 0; channel < shape[3]; channel++) {
            visit({
              frame: this.#frames[index],
              index,
              y,
              sample: offset + y * stride[0] + start[1] * stride[1] + channel * stride[2],
              state: (y * own[1] + start[1]) * own[2] + channel,
              entry: corner + row * steps[0] + n * steps[2] + channel,
            });
          }
        }
      }
    };
    return run.inSlices(entryCount(shape) && shape[0], visitRows, entryCount(shape.slice(1)));
  }
}

/** Each window's estimates are poorest at its own ends, so the share of the later one rises slowly at first. */
function fadeIn(index: number, length: number): number {
  return index < length ? Math.sin((Math.PI / 2) * ((index + 0.5) / length)) ** 2 : 1;
}
