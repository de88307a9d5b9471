import { DtnnError } from '../errors.js';
import { entryCount, type Tensor } from '../tensor.js';
import type { Dataset, NamedBytes } from './dataset.js';
import { checkMaskShape } from './gaps.js';
import type { ReadOptions } from './options.js';
import { read } from './read.js';
import { finiteRange, numbersOf } from './support/values.js';

export interface MaskOptions extends ReadOptions {
  /** The data that the mask is for. The mask is checked against its shape. */
  like?: { shape: readonly number[] };
}

/** The brightness of each pixel. A Y4M file has it as its first channel. */
function brightness({ data, shape, axes, format }: Dataset): Tensor<Float64Array> {
  const values = numbersOf(data);
  const channels = axes?.at(-1)?.name === 'channel' ? shape[shape.length - 1] : 0;
  if (!channels) return { data: new Float64Array(values), shape };
  const used = format === 'y4m' ? 1 : channels;
  const pixels = new Float64Array(values.length / channels);
  for (let i = 0; i < pixels.length; i++) {
    for (let channel = 0; channel < used; channel++) pixels[i] += values[i * channels + channel] / used;
  }
  return { data: pixels, shape: shape.slice(0, -1) };
}

/** Light is observed; dark and transparent are gaps. Painted edges and JPEG leave greys, so the middle divides them. */
function fromPicture(dataset: Dataset): Tensor<Uint8Array> {
  const { data, shape } = brightness(dataset);
  const [min, max] = finiteRange(data) ?? [0, 0];
  // Where transparency marks the gaps and the rest is one colour, that colour means nothing.
  const threshold = min === max && data.includes(NaN) ? -Infinity : max / 2;
  return { data: new Uint8Array(data.length).map((_, i) => Number(data[i] > threshold)), shape };
}

/** 0 and NaN are gaps, and one positive value, such as 1 or 255, is observed. Anything else is probably not a mask. */
function fromArray({ data, shape }: Dataset): Tensor<Uint8Array> {
  const values = numbersOf(data);
  const mask = new Uint8Array(values.length);
  let observed: number | undefined;
  for (let i = 0; i < values.length; i++) {
    if (!values[i]) continue;
    observed ??= values[i];
    if (values[i] !== observed || observed < 0) {
      const found = [...new Set([observed, values[i]])].join(' and ');
      throw new DtnnError('MASK_VALUE', `A mask holds 1 for observed and 0 for missing, but this one holds ${found}.`);
    }
    mask[i] = 1;
  }
  return { data: mask, shape };
}

/** Reads a mask, with 1 for observed and 0 for missing: an array, a variable, an image or a folder of frames. */
export async function readMask(
  files: NamedBytes | readonly NamedBytes[],
  options: MaskOptions = {},
): Promise<Tensor<Uint8Array>> {
  const { like, ...readOptions } = options;
  const dataset = await read(files, readOptions);
  const picture = ['png', 'jpeg', 'y4m'].includes(dataset.format) || dataset.axes?.at(-1)?.name === 'channel';
  const { data, shape } = picture ? fromPicture(dataset) : fromArray(dataset);
  if (!like) return { data, shape };
  // One band or one frame is a 2-D mask.
  const last = shape.findLastIndex((length) => length > 1);
  const fitted =
    data.length === entryCount(like.shape) && shape.length <= like.shape.length
      ? shape
      : shape.slice(0, Math.max(last + 1, 2));
  checkMaskShape(fitted, like.shape);
  return { data, shape: fitted };
}
