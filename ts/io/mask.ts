import { DtnnError } from '../base/errors.js';
import { findLastIndex } from '../base/portable.js';
import type { Tensor } from '../base/tensor.js';
import { broadcast } from './broadcast.js';
import type { Dataset, NamedBytes } from './dataset.js';
import { checkMaskShape } from './gaps.js';
import type { ReadOptions } from './options.js';
import { listVariables, read } from './read.js';
import { hasChannels, RGB } from './support/pictures.js';
import { finiteRange, hasNaN, numbersOf } from './support/values.js';
import { looksLikeMask } from './support/variables.js';

export interface MaskOptions extends ReadOptions {
  /** The data that the mask is for. The mask is checked against its shape, and matched to its dimensions if it has any. */
  like?: { shape: readonly number[] } | Dataset;
}

/** The brightness of each pixel. A Y4M file has it as its first channel. */
function brightness({ data, shape, axes, format }: Dataset): Tensor<Float64Array> {
  const values = numbersOf(data);
  const channels = hasChannels(axes) ? shape[shape.length - 1] : 0;
  if (!channels) return { data: new Float64Array(values), shape };
  const used = format === 'y4m' ? 1 : channels;
  const pixels = new Float64Array(values.length / channels);
  for (let i = 0; i < pixels.length; i++) {
    for (let channel = 0; channel < used; channel++) pixels[i] += values[i * channels + channel] / used;
  }
  return { data: pixels, shape: shape.slice(0, -1) };
}

/**
 * Transparent pixels are the gaps, or if there are none, dark ones. Painted edges and JPEG leave greys, so half of
 * the brightest value divides dark from light.
 */
function fromPicture(dataset: Dataset): Tensor<Uint8Array> {
  const { data, shape } = brightness(dataset);
  const threshold = hasNaN(data) ? -Infinity : (finiteRange(data)?.[1] ?? 0) / 2;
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
  const list = [files].flat();
  if (options.variable === undefined) {
    const masks = (await listVariables(list, readOptions)).filter(looksLikeMask);
    if (masks.length === 1) readOptions.variable = masks[0].name;
  }
  const dataset = await read(list, readOptions);
  const isPicture = ['png', 'jpeg', 'y4m'].includes(dataset.format) || hasChannels(dataset.axes, RGB);
  const { data, shape } = isPicture ? fromPicture(dataset) : fromArray(dataset);
  const spread = like && broadcast({ data, shape }, dataset, like);
  if (spread) return spread;
  // One band or one frame is a 2-D mask.
  const trimmed = shape.slice(0, Math.max(findLastIndex(shape, (length) => length > 1) + 1, 2));
  if (like) checkMaskShape(trimmed, like.shape);
  return { data, shape: trimmed };
}
