// A frame of a stream, from its arrival until it is given back.
import { DtnnError } from '../../base/errors.js';
import { arrayLike, whole } from '../../base/regions.js';
import { entryCount } from '../../base/tensor.js';
import { markWhere, spreadMask } from '../input/mask.js';
import type { Run } from '../run.js';
import { isFloatArray, markersFor, type Numbers } from '../parts/excerpt.js';
import { frameLayoutOf, type FrameLayout, type Layer } from './frame-layout.js';
import { GapMap } from '../parts/gap-map.js';
import { marginsOfLayer, UNCUT } from '../parts/margins.js';
import { GAP, OBSERVED, States } from './states.js';
import type { Frame, FrameOptions } from './types.js';

/** Those of one layer of a frame. */
export interface LayerGaps {
  /** Row-major, in the layer's shape. */
  states: States;
  map: GapMap;
}

export interface HeldFrame<Given extends Frame = Frame> {
  given: Given;
  /** Its gaps are filled in place. */
  data: Numbers;
  /** For each layer. Frames under the same mask share them. */
  gaps: LayerGaps[];
  /** For each layer, whether its gaps hold an earlier window's estimates. */
  isEstimated: boolean[];
}

/** Checks the frames of one stream as they come, and finds their gaps. */
export class FrameIntake {
  readonly layout: FrameLayout;
  readonly #options: FrameOptions;
  readonly #run: Run;
  /** The gaps of the option's mask. */
  #common?: LayerGaps[];

  constructor(layout: FrameLayout, options: FrameOptions, run: Run) {
    this.layout = layout;
    this.#options = options;
    this.#run = run;
  }

  async take<Given extends Frame>(given: Given, number: number): Promise<HeldFrame<Given>> {
    const { description } = frameLayoutOf(given, number);
    if (description !== this.layout.description) {
      const change = `Frame ${number} is ${description}, but those before it are ${this.layout.description}.`;
      throw new DtnnError('SHAPE_MISMATCH', change);
    }
    const { mask, missing, transfer } = this.#options;
    let data = given.data as Numbers;
    if (!transfer) (data = arrayLike(data, data.length)).set(given.data as Numbers);

    const gaps = [...(given.mask ? await this.#gapsUnder(given.mask) : (this.#common ??= await this.#gapsUnder(mask)))];
    const markers = [...markersFor(data, missing), ...(isFloatArray(data) ? [NaN] : [])];
    const present = markers.filter((marker) => data.includes(marker));
    if (present.length > 0) {
      for (const [n, layer] of this.layout.layers.entries())
        gaps[n] = await this.#withMarked(gaps[n], layer, data, present);
    }
    return { given: { ...given, data }, data, gaps, isEstimated: [] };
  }

  async #gapsUnder(mask: unknown): Promise<LayerGaps[]> {
    const { shape, layers } = this.layout;
    const pixels = new States(entryCount(shape));
    if (mask) await markWhere(spreadMask(mask, shape, 'mask'), 0, whole(shape), pixels.bytes, GAP, this.#run);
    const gaps: LayerGaps[] = [];
    for (const layer of layers)
      gaps.push(await this.#mapped(layers.length > 1 ? await this.#samplesOf(pixels, layer) : pixels, layer));
    return gaps;
  }

  /** A sample is observed if any of its pixels is. */
  async #samplesOf(pixels: States, { shape: own, firstChannel, across, down }: Layer): Promise<States> {
    const [[height, width, channels], [, cols, count]] = [this.layout.shape, own];
    const states = new States(entryCount(own));
    const [source, target, shift] = [pixels.bytes, states.bytes.fill(GAP), across >> 1];
    const visitRows = (first: number, end: number): void => {
      for (let y = first; y < end; y++) {
        const from = y * width * channels;
        const to = Math.floor(y / down) * cols * count;
        if (pixels.count(GAP, from, from + width * channels) === 0) target.fill(OBSERVED, to, to + cols * count);
        else {
          for (let channel = 0; channel < count; channel++)
            for (let x = 0; x < width; x++)
              target[to + channel + (x >> shift) * count] &= source[from + firstChannel + channel + x * channels];
        }
      }
    };
    await this.#run.inSlices(height, visitRows, width * count);
    return states;
  }

  async #withMarked(masked: LayerGaps, layer: Layer, data: Numbers, markers: readonly number[]): Promise<LayerGaps> {
    const [[rows, cols, channels], [rowStep, colStep, channelStep]] = [layer.shape, layer.stride];
    const states = new States(entryCount(layer.shape));
    const { bytes } = states;
    bytes.set(masked.states.bytes);
    const markRows = (first: number, end: number): void => {
      for (let y = first; y < end; y++) {
        for (let channel = 0; channel < channels; channel++) {
          const [from, to] = [layer.offset + y * rowStep + channel * channelStep, y * cols * channels + channel];
          for (let x = 0; x < cols; x++) {
            const value = data[from + x * colStep];
            let isMarked = value !== value;
            for (let n = 0; n < markers.length; n++) isMarked ||= value === markers[n];
            if (isMarked) bytes[to + x * channels] = GAP;
          }
        }
      }
    };
    await this.#run.inSlices(rows, markRows, cols * channels);
    return this.#mapped(states, layer);
  }

  async #mapped(states: States, layer: Layer): Promise<LayerGaps> {
    const [bounds, [rows, cols]] = [whole(layer.shape), marginsOfLayer(layer)];
    const map = new GapMap(bounds, [rows, cols, UNCUT]);
    await map.scan(bounds, states.firstGap, this.#run);
    return { states, map };
  }
}
