import type { NumericArray, Tensor } from 'dtnn';
import { exactRange, type Range } from '../../display/range.js';

/** One frontal slice, small enough to show: height x width x 1 or 3 channels, with NaN in the gaps. */
export type Plane = Tensor<Float64Array>;

/** Height x width x 3: red, green and blue. */
export type Picture = Tensor<Uint8Array>;

/** Longer sides are sampled. */
const LONGEST_SIDE = 512;
/** A slice whose sides differ by more than this factor is no photograph, and is drawn square. */
const MAX_ASPECT = 2.5;
const GAP_COLOUR = [22, 34, 74];

/** Cuts the same frontal slice out of tensors of one shape. Axes of length 1 are passed over. */
export class Slicer {
  readonly slices: number;
  readonly #height: number;
  readonly #width: number;
  readonly #tubeLength: number;
  readonly #channels: number;

  /** With `colour`, the last axis holds red, green and blue. Otherwise a fourth axis is shown by its first index. */
  constructor(shape: readonly number[], { colour = false } = {}) {
    const axes = (colour ? shape.slice(0, -1) : shape).filter((length) => length > 1);
    [this.#height = 1, this.#width = 1, this.slices = 1] = axes as Partial<number[]>;
    this.#channels = colour ? 3 : 1;
    this.#tubeLength = shape.reduce((count, length) => count * length) / (this.#height * this.#width);
  }

  cut({ data }: Tensor<NumericArray>, slice: number): Plane {
    const [height, width] = [Math.min(this.#height, LONGEST_SIDE), Math.min(this.#width, LONGEST_SIDE)];
    const plane = new Float64Array(height * width * this.#channels);
    let at = 0;
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const pixel = Math.floor((y * this.#height) / height) * this.#width + Math.floor((x * this.#width) / width);
        const first = pixel * this.#tubeLength + slice * (this.#tubeLength / this.slices);
        for (let channel = 0; channel < this.#channels; channel++) plane[at++] = Number(data[first + channel]);
      }
    }
    return { data: plane, shape: [height, width, this.#channels] };
  }

  /** The slice nearest the middle in which a mask has gaps. */
  sliceWithGaps(mask: Tensor<Uint8Array>): number {
    const middle = this.slices >> 1;
    const order = Array.from({ length: this.slices }, (_, slice) => slice);
    order.sort((first, second) => Math.abs(first - middle) - Math.abs(second - middle));
    return order.find((slice) => this.cut(mask, slice).data.includes(0)) ?? middle;
  }
}

/** Width over height, as it is drawn. */
export function aspectOf({ shape: [height, width] }: Plane): number {
  return Math.max(width / height, height / width) > MAX_ASPECT ? 1 : width / height;
}

/** The values that black and white stand for. */
export function displayRange(planes: readonly Plane[]): Range {
  return exactRange(planes.flatMap(({ data }) => [...data]));
}

export function paint({ data, shape: [height, width, channels] }: Plane, [low, high]: Range): Picture {
  const rgb = new Uint8ClampedArray(height * width * 3);
  for (let at = 0; at < rgb.length; at++) {
    const value = data[channels === 3 ? at : Math.floor(at / 3)];
    rgb[at] = Number.isNaN(value) ? GAP_COLOUR[at % 3] : (255 * (value - low)) / (high - low);
  }
  return { data: new Uint8Array(rgb.buffer), shape: [height, width, 3] };
}
