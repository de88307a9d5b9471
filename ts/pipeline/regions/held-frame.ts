// A frame of a stream, from its arrival until it is given back.
import { DtnnError } from '../../base/errors.js';
import { arrayLike, whole } from '../../base/regions.js';
import { entryCount, formatShape, type NumericArray } from '../../base/tensor.js';
import { typeName } from '../../base/type-name.js';
import type { Run } from '../run.js';
import { isFloatArray, markersFor } from './excerpt.js';
import { GapMap } from './gap-map.js';
import { MOST_CHANNELS, UNCUT, type Margin } from './margins.js';
import { markWhere, spreadMask } from './masks.js';
import { GAP, States } from './states.js';
import type { Frame, FrameOptions } from './types.js';

export type Samples = Exclude<NumericArray, BigInt64Array | BigUint64Array>;

/** Where one channel lies in a frame's data. A sample covers `across` x `down` pixels. */
export interface Plane {
  offset: number;
  rowStep: number;
  colStep: number;
  across: number;
  down: number;
}

/** What all frames of a stream have in common. */
export interface FrameLayout {
  height: number;
  width: number;
  planes: Plane[];
  length: number;
  /** In words, for telling when it changes. */
  description: string;
}

export interface FrameGaps {
  /** Height x width x channels. */
  states: States;
  count: number;
  map: GapMap;
}

export interface HeldFrame<Given extends Frame = Frame> {
  given: Given;
  /** Its gaps are filled in place. */
  data: Samples;
  /** Frames under the same mask share theirs. */
  gaps: FrameGaps;
  /** Whether the gaps hold an earlier window's estimates. */
  isEstimated: boolean;
}

export function frameLayoutOf(frame: Frame, number: number): FrameLayout {
  const { data, shape = [], subsampling, bits } = (frame as Partial<Frame> | null) ?? {};
  const [height, width, channels = 1] = shape;
  const isShape = [2, 3].includes(shape.length) && shape.every((length) => Number.isInteger(length) && length > 0);
  if (!ArrayBuffer.isView(data) || typeName(data).startsWith('Big') || !isShape || channels > MOST_CHANNELS) {
    const form = `a typed array of numbers, and height x width with up to ${MOST_CHANNELS} channels`;
    throw new DtnnError('INVALID_TENSOR', `Frame ${number} must be { data, shape }: ${form}.`);
  }
  if (subsampling && !(subsampling.length === (2 as number) && subsampling.every((step) => [1, 2, 4].includes(step)))) {
    throw new DtnnError('INVALID_TENSOR', `The subsampling of frame ${number} must be two of 1, 2 and 4.`);
  }
  let length = subsampling ? 0 : height * width * channels;
  const planes = Array.from({ length: channels }, (_, channel): Plane => {
    if (!subsampling) return { offset: channel, rowStep: width * channels, colStep: channels, across: 1, down: 1 };
    const [across, down] = channel === 1 || channel === 2 ? subsampling : [1, 1];
    const plane = { offset: length, rowStep: Math.ceil(width / across), colStep: 1, across, down };
    length += plane.rowStep * Math.ceil(height / down);
    return plane;
  });
  if (data.length !== length) {
    const needs = `its shape, ${formatShape(shape)}, needs ${length}`;
    throw new DtnnError('SHAPE_MISMATCH', `Frame ${number} has ${data.length} values, but ${needs}.`);
  }
  const details = [bits && `${bits} bits`, subsampling && `subsampled ${subsampling.join(' x ')}`].filter(Boolean);
  const description = [`${formatShape(shape)} of ${typeName(data)}`, ...details].join(', ');
  return { height, width, planes, length, description };
}

/** Checks the frames of one stream as they come, and finds their gaps. */
export class FrameIntake {
  readonly layout: FrameLayout;
  readonly #shape: number[];
  readonly #margins: readonly Margin[];
  readonly #options: FrameOptions;
  /** The gaps of the option's mask. */
  #common?: FrameGaps;

  /** `margins` are those of the height and the width. */
  constructor(layout: FrameLayout, margins: readonly Margin[], options: FrameOptions) {
    this.layout = layout;
    this.#shape = [layout.height, layout.width, layout.planes.length];
    this.#margins = [margins[0], margins[1], UNCUT];
    this.#options = options;
  }

  async take<Given extends Frame>(given: Given, number: number, run: Run): Promise<HeldFrame<Given>> {
    const { description } = frameLayoutOf(given, number);
    if (description !== this.layout.description) {
      const change = `Frame ${number} is ${description}, but those before it are ${this.layout.description}.`;
      throw new DtnnError('SHAPE_MISMATCH', change);
    }
    const { mask, missing, transfer } = this.#options;
    let data = given.data as Samples;
    if (!transfer) (data = arrayLike(data, data.length)).set(given.data as Samples);

    const masked = given.mask
      ? await this.#gapsUnder(given.mask, run)
      : (this.#common ??= await this.#gapsUnder(mask, run));
    const markers = [...markersFor(data, missing), ...(isFloatArray(data) ? [NaN] : [])].filter((marker) =>
      data.includes(marker),
    );
    const gaps = markers.length > 0 ? await this.#withMarked(masked, data, markers, run) : masked;
    return { given: { ...given, data }, data, gaps, isEstimated: false };
  }

  async #gapsUnder(mask: unknown, run: Run): Promise<FrameGaps> {
    const shape = this.#shape;
    const states = new States(entryCount(shape));
    if (mask) await markWhere(spreadMask(mask, shape, 'The mask'), 0, whole(shape), states.bytes, GAP, run);
    return this.#gapsOf(states, run);
  }

  async #withMarked(masked: FrameGaps, data: Samples, markers: readonly number[], run: Run): Promise<FrameGaps> {
    const { height, width, planes } = this.layout;
    const states = new States(entryCount(this.#shape));
    const { bytes } = states;
    bytes.set(masked.states.bytes);
    const markRows = (from: number, to: number): void => {
      for (const [channel, { offset, rowStep, colStep, across, down }] of planes.entries()) {
        for (let y = from; y < to; y++) {
          const row = offset + Math.floor(y / down) * rowStep;
          for (let x = 0; x < width; x++) {
            const value = data[row + Math.floor(x / across) * colStep];
            let isMarked = value !== value;
            for (let n = 0; n < markers.length; n++) isMarked ||= value === markers[n];
            if (isMarked) bytes[(y * width + x) * planes.length + channel] = GAP;
          }
        }
      }
    };
    await run.inSlices(height, markRows, width * planes.length);
    return this.#gapsOf(states, run);
  }

  async #gapsOf(states: States, run: Run): Promise<FrameGaps> {
    const bounds = whole(this.#shape);
    const map = new GapMap(bounds, this.#margins);
    await map.scan(bounds, (from, to) => states.count(GAP, from, to) > 0, run);
    return { states, map, count: states.count(GAP) };
  }
}
