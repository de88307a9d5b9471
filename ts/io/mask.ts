import { skipWords, viewOfBytes } from '../base/bytes.js';
import { DtnnError } from '../base/errors.js';
import { findLastIndex } from '../base/portable.js';
import type { Tensor } from '../base/tensor.js';
import { affineOf, alignGrid, alignPicture, type Aligned } from './alignment.js';
import { broadcast } from './broadcast.js';
import { opacitiesOf } from './damage.js';
import type { Dataset, NamedBytes } from './dataset.js';
import type { Metadata } from './format.js';
import { checkMaskShape } from './gaps.js';
import type { ReadOptions } from './options.js';
import { listVariables, read } from './read.js';
import { renderingOf } from './rendering.js';
import { fromClasses, laidOnScenes } from './scene-masks.js';
import { hasChannels, RGB } from './support/pictures.js';
import { finiteRange, hasNaN, lowerMedian, numbersOf, sampleAbove, type NumberArray } from './support/values.js';
import { looksLikeMask } from './support/variables.js';

export interface MaskOptions extends ReadOptions {
  /**
   * The data that the mask is for. The mask is checked against its shape, and turned to lie as a dataset does.
   * Where they have named dimensions, it is spread over those of the data.
   */
  like?: { shape: readonly number[] } | Dataset;
  /** For a layer of classes, such as Sentinel-2's SCL: the values that mark gaps. All others are observed. */
  gapClasses?: readonly number[];
  /** Unless `gapClasses` names them, takes 1, white or what is painted for the gaps, as ffmpeg and OpenCV do. */
  invert?: boolean;
  /** Told of how the mask was read and matched to the data. */
  onNote?: (note: string) => void;
}

/** With the colours of its palette, and without alpha. A min-is-white mask may have any value for black, even 1. */
function asShown(dataset: Dataset): Dataset {
  const { whiteIsZero, palette, alpha } = (dataset.metadata as Metadata).appearance ?? {};
  const rendering = renderingOf({ ...dataset, metadata: { appearance: { palette, alpha } } }, dataset.dtype);
  const shown = rendering ? { ...rendering.like, ...rendering.apply(dataset.data) } : dataset;
  if (!whiteIsZero) return shown;
  const black = finiteRange(shown.data)?.[1] || 1;
  return { ...shown, data: new Float64Array(numbersOf(shown.data)).map((value) => black - value) };
}

function isPicture({ format, axes, metadata }: Dataset): boolean {
  const { whiteIsZero, palette, alpha } = (metadata as Metadata).appearance ?? {};
  return (
    ['png', 'jpeg', 'webp', 'y4m'].includes(format) ||
    hasChannels(axes, RGB) ||
    [whiteIsZero, palette, alpha].some(Boolean)
  );
}

function align(
  mask: Tensor<Uint8Array>,
  source: Dataset,
  like: { shape: readonly number[]; metadata?: unknown },
): Aligned {
  const [own, other] = [source.metadata, like.metadata ?? {}] as Metadata[];
  const [from, to] = [affineOf(own), affineOf(other)];
  if (from && to) return alignGrid(mask, from, to);
  // An array is indexed as the data is, however that is shown.
  return ['png', 'jpeg', 'webp', 'tiff'].includes(source.format)
    ? alignPicture(mask, own, other, like.shape)
    : { mask };
}

/** The brightness of each pixel. A Y4M file has it as its first channel. */
function brightness({ data, shape, axes, format }: Dataset): Tensor<NumberArray> {
  const values = numbersOf(data);
  const channels = hasChannels(axes) ? shape[shape.length - 1] : 0;
  if (!channels) return { data: values, shape };
  const used = format === 'y4m' ? 1 : channels;
  const pixels = new Float64Array(values.length / channels);
  for (let i = 0; i < pixels.length; i++) {
    for (let channel = 0; channel < used; channel++) pixels[i] += values[i * channels + channel] / used;
  }
  return { data: pixels, shape: shape.slice(0, -1) };
}

/** Lossy coding leaves ripples beside an edge, of up to this share of its height. */
const RIPPLE = 1 / 4;

/**
 * Transparent pixels are the gaps, or if there are none, dark ones; or with `invert`, the others. An editor's brush has
 * a soft edge, under which the damage still shows, so a pixel is observed only if it is as blank as the mask's
 * background: the median of the half of the range that is not marked, give or take its noise.
 */
function fromPicture(dataset: Dataset, invert: boolean): Tensor<Uint8Array> {
  const { data, shape } = brightness(asShown(dataset));
  if (hasNaN(data)) return { data: fromTransparency(data, opacitiesOf(dataset), invert), shape };
  const brightest = data instanceof Uint8Array && data.includes(255) ? 255 : (finiteRange(data)?.[1] ?? 0);
  const blankness = invert ? new Float64Array(data).map((value) => brightest - value) : data;
  // An image that is all black has nothing light in it, whichever way round it is read.
  const light = sampleAbove(blankness, brightest / 2);
  const background = lowerMedian(light) ?? (invert && brightest === 0 ? 0 : Infinity);
  const scatter = lowerMedian(light.map((value) => Math.abs(value - background))) ?? 0;
  const noise = Math.max(5 * scatter, isLossy(dataset) ? RIPPLE * brightest : 0);
  return { data: atLeast(blankness, Math.max(background - noise, brightest / 2)), shape };
}

function atLeast(values: NumberArray, least: number): Uint8Array {
  const flags = new Uint8Array(values.length);
  const words = values instanceof Uint8Array ? viewOfBytes(values) : undefined;
  for (let i = 0; i < flags.length;) {
    // A mask is mostly long runs of one byte.
    const end = words ? skipWords(words, (values[i] * 0x01010101) | 0, i, flags.length) : i;
    if (end > i + 16) {
      flags.fill(+(values[i] >= least), i, end);
      i = end;
    }
    for (const last = Math.min(i + 16, flags.length); i < last; i++) flags[i] = +(values[i] >= least);
  }
  return flags;
}

function isLossy({ format, metadata }: Dataset): boolean {
  const frames = (metadata as Metadata).details as { details?: { isLossy?: boolean } }[];
  return format === 'webp' ? frames.some(({ details }) => details?.isLossy) : format === 'jpeg' || format === 'y4m';
}

/** `data` has NaN where a pixel is fully transparent. */
function fromTransparency(
  data: NumberArray,
  opacities: readonly (Float32Array | undefined)[],
  invert: boolean,
): Uint8Array {
  const usual = opacities.map((opacity) => (opacity && lowerMedian(sampleAbove(opacity, 0))) ?? 0);
  return new Uint8Array(data.length).map((_, i) => {
    if (invert || Number.isNaN(data[i])) return +(invert && Number.isNaN(data[i]));
    const frame = i % opacities.length;
    return +!((opacities.at(frame)?.[(i - frame) / opacities.length] ?? 1) < usual[frame]);
  });
}

/** 0 and NaN are gaps, and one positive value, such as 1 or 255, is observed. Anything else is probably not a mask. */
function fromArray({ data, shape }: Dataset, invert: boolean): Tensor<Uint8Array> {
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
  return { data: invert ? mask.map((value) => 1 - value) : mask, shape };
}

async function readSource(files: NamedBytes | readonly NamedBytes[], options: ReadOptions): Promise<Dataset> {
  const list = [files].flat();
  const masks = options.variable === undefined ? (await listVariables(list, options)).filter(looksLikeMask) : [];
  return read(list, masks.length === 1 ? { ...options, variable: masks[0].name } : options);
}

/**
 * Reads a mask, with 1 for observed and 0 for missing: an array, a variable, an image or a folder of frames. It may be
 * a dataset that is read already.
 */
export async function readMask(
  files: NamedBytes | readonly NamedBytes[] | Dataset,
  options: MaskOptions = {},
): Promise<Tensor<Uint8Array>> {
  const { like, onNote, gapClasses, invert = false, ...readOptions } = options;
  const dataset = laidOnScenes(
    'metadata' in files && 'data' in files ? files : await readSource(files, readOptions),
    like,
  );
  const stored = gapClasses
    ? fromClasses(dataset, gapClasses)
    : isPicture(dataset)
      ? fromPicture(dataset, invert)
      : fromArray(dataset, invert);
  if ((dataset.metadata as Metadata).appearance?.whiteIsZero)
    onNote?.('The mask is min-is-white: its gaps are black, not 0.');
  const spread = like && broadcast(stored, dataset, like);
  if (spread) return spread;
  const { mask, note } = like ? align(stored, dataset, like) : { mask: stored };
  if (note) onNote?.(note);
  const { data, shape } = mask;
  // One band or one frame is a 2-D mask.
  const trimmed = shape.slice(0, Math.max(findLastIndex(shape, (length) => length > 1) + 1, 2));
  if (like) checkMaskShape(trimmed, like.shape);
  return { data, shape: trimmed };
}
