// Where the samples of a frame lie.
import { DtnnError } from '../../base/errors.js';
import { entryCount, formatShape } from '../../base/tensor.js';
import { typeName } from '../../base/type-name.js';
import { MOST_CHANNELS } from '../parts/margins.js';
import type { Frame } from './types.js';

/** Channels that are solved together, at their own resolution: all of a frame, or its luma, or its subsampled chroma. */
export interface Layer {
  /** Height x width x channels, in samples. */
  shape: readonly [number, number, number];
  /** Their place in the frame's data. */
  offset: number;
  stride: readonly [number, number, number];
  firstChannel: number;
  /** The pixels that a sample covers. */
  across: number;
  down: number;
}

/** What all frames of a stream have in common. */
export interface FrameLayout {
  /** Height x width x channels, in pixels. */
  shape: readonly number[];
  layers: Layer[];
  /** In words, for telling when it changes. */
  description: string;
}

/** `number` counts the frames from 1. */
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
  const pixels = [height, width, channels] as const;
  const layers: Layer[] = subsampling
    ? planarLayers(pixels, subsampling)
    : [{ shape: pixels, offset: 0, stride: [width * channels, channels, 1], firstChannel: 0, across: 1, down: 1 }];
  const length = layers.reduce((total, layer) => total + entryCount(layer.shape), 0);
  if (data.length !== length) {
    const needs = `its shape, ${formatShape(shape)}, needs ${length}`;
    throw new DtnnError('SHAPE_MISMATCH', `Frame ${number} has ${data.length} values, but ${needs}.`);
  }
  const details = [bits && `${bits} bits`, subsampling && `subsampled ${subsampling.join(' x ')}`].filter(Boolean);
  const description = [`${formatShape(shape)} of ${typeName(data)}`, ...details].join(', ');
  return { shape: pixels, layers, description };
}

function planarLayers([height, width, channels]: readonly number[], steps: readonly number[]): Layer[] {
  const firsts = entryCount(steps) > 1 ? [0, 1, 3].filter((channel) => channel < channels) : [0];
  let end = 0;
  return firsts.map((firstChannel, n) => {
    const [across, down] = firstChannel === 1 ? steps : [1, 1];
    const [rows, cols, offset] = [Math.ceil(height / down), Math.ceil(width / across), end];
    const shape = [rows, cols, (firsts.at(n + 1) ?? channels) - firstChannel] as const;
    end += entryCount(shape);
    return { shape, offset, stride: [cols, 1, rows * cols], firstChannel, across, down };
  });
}
