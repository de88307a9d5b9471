// A run of a stream's frames, seen as height x width x frames x channels.
import { allocate } from '../../base/allocate.js';
import { intersection, type Block, type Region } from '../../base/regions.js';
import { entryCount, rowMajorStrides, type FloatArray } from '../../base/tensor.js';
import type { Run } from '../run.js';
import { floatTypeFor, rounding, type Excerpt } from './excerpt.js';
import type { GapMap } from './gap-map.js';
import type { FrameLayout, HeldFrame, Plane } from './held-frame.js';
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

export class FrameWindow implements Excerpt {
  readonly bounds: Region;
  readonly #frames: readonly HeldFrame[];
  readonly #layout: FrameLayout;
  readonly #overlaps: Overlaps;

  constructor(frames: readonly HeldFrame[], layout: FrameLayout, overlaps: Overlaps) {
    const shape = [layout.height, layout.width, frames.length, layout.planes.length];
    this.bounds = { start: [0, 0, overlaps.first, 0], shape };
    this.#frames = frames;
    this.#layout = layout;
    this.#overlaps = overlaps;
  }

  /** The map's cells in the plane are those of each frame's own. */
  locateGaps({ flags, cell, counts }: GapMap): Promise<void> {
    for (const [index, { gaps }] of this.#frames.entries()) {
      const step = Math.floor(index / cell[2]);
      gaps.map.flags.forEach((flag, place) => (flags[place * counts[2] + step] |= flag));
    }
    return Promise.resolve();
  }

  ownPartOf(region: Region): Region {
    const { start, shape } = this.bounds;
    return intersection(region, { start, shape: [shape[0], shape[1], shape[2] - this.#overlaps.after, shape[3]] });
  }

  async countGaps(region: Region, run: Run): Promise<number> {
    const { width, planes } = this.#layout;
    let total = 0;
    await this.#forEachRow(this.ownPartOf(region), 1, run, (y, { gaps }) => {
      const from = (y * width + region.start[1]) * planes.length;
      total += gaps.states.count(GAP, from, from + region.shape[1] * planes.length);
    });
    return total;
  }

  async read(region: Region, run: Run): Promise<FloatArray> {
    const { width, planes } = this.#layout;
    const values = allocate(floatTypeFor(this.#frames[0].data), entryCount(region.shape));
    const [left, right] = [region.start[1], region.start[1] + region.shape[1]];
    const [positionOf, step] = [this.#positionsIn(region), region.shape[2] * planes.length];
    await this.#forEachRow(region, 1, run, (y, { data, gaps }, index) => {
      const states = gaps.states.bytes;
      for (let channel = 0; channel < planes.length; channel++) {
        const { offset, rowStep, colStep, across, down } = planes[channel];
        const [row, shift] = [offset + Math.floor(y / down) * rowStep, across >> 1];
        let to = positionOf(y, left, index) + channel;
        for (let x = left; x < right; x++, to += step) {
          const isGap = states[(y * width + x) * planes.length + channel] === GAP;
          values[to] = isGap ? NaN : data[row + (x >> shift) * colStep];
        }
      }
    });
    return values;
  }

  async write(completed: Block<FloatArray>, core: Region, run: Run): Promise<void> {
    for (const [channel, plane] of this.#layout.planes.entries())
      await this.#writePlane(completed, core, channel, plane, run);
  }

  /** A sample that covers several pixels stays if any of them still has it as an observation. Else it is their mean. */
  #writePlane(completed: Block<FloatArray>, core: Region, channel: number, plane: Plane, run: Run): Promise<void> {
    const { height, width, planes } = this.#layout;
    const { offset, rowStep, colStep, across, down } = plane;
    const [left, right] = [core.start[1], core.start[1] + core.shape[1]];
    const [values, positionOf] = [completed.data, this.#positionsIn(completed)];
    const [rowStride, colStride] = rowMajorStrides(completed.shape);
    const round = rounding(this.#frames[0].data, this.#frames[0].given.bits);
    return this.#forEachRow(core, down, run, (top, { data, gaps, isEstimated }, index) => {
      const states = gaps.states.bytes;
      const share = isEstimated ? fadeIn(index, this.#overlaps.before) : 1;
      const [rows, corner] = [Math.min(down, height - top), positionOf(top, left, index) + channel];
      let sample = offset + (top / down) * rowStep + (left / across) * colStep;
      for (let x = left; x < right; x += across, sample += colStep) {
        const cols = Math.min(across, width - x);
        let total = 0;
        let isKept = false;
        for (let dy = 0; dy < rows && !isKept; dy++) {
          for (let dx = 0; dx < cols; dx++) {
            const value = values[corner + dy * rowStride + (x + dx - left) * colStride];
            isKept ||=
              value === data[sample] && states[((top + dy) * width + x + dx) * planes.length + channel] !== GAP;
            total += value;
          }
        }
        if (isKept) continue;
        const estimate = total / (rows * cols);
        const isBlended = share < 1 && !Number.isNaN(data[sample]);
        data[sample] = round(isBlended ? data[sample] + share * (estimate - data[sample]) : estimate);
      }
    });
  }

  /** The position, in a region's row-major array, of a pixel of the window's nth frame. */
  #positionsIn({ start, shape }: Region): (y: number, x: number, index: number) => number {
    const [rowStride, colStride, frameStride] = rowMajorStrides(shape);
    const skipped = start[2] - this.#overlaps.first;
    return (y, x, index) => (y - start[0]) * rowStride + (x - start[1]) * colStride + (index - skipped) * frameStride;
  }

  /** Visits every `step`th row of a region, and within a row each frame, as a row-major array has them. */
  #forEachRow(
    { start, shape }: Region,
    step: number,
    run: Run,
    visit: (y: number, frame: HeldFrame, index: number) => void,
  ): Promise<void> {
    const skipped = start[2] - this.#overlaps.first;
    const visitRows = (from: number, to: number): void => {
      for (let row = from; row < to; row++) {
        for (let index = skipped; index < skipped + shape[2]; index++)
          visit(start[0] + row * step, this.#frames[index], index);
      }
    };
    return run.inSlices(Math.ceil(shape[0] / step), visitRows, entryCount(shape.slice(1)));
  }
}

/** Each window's estimates are poorest at its own ends, so the share of the later one rises slowly at first. */
function fadeIn(index: number, length: number): number {
  return index < length ? Math.sin((Math.PI / 2) * ((index + 0.5) / length)) ** 2 : 1;
}
