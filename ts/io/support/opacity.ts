// The alpha channel of a picture, which is kept apart from its colours.
import type { NumericArray } from '../../base/tensor.js';
import { traits } from './dtypes.js';
import type { Mask } from './masks.js';

export type Samples = Uint8Array | Uint16Array;

/** Colour samples, then alpha if there are 2 or 4 channels. */
export interface Interleaved {
  samples: Samples;
  channels: number;
}

/** What a format with transparency keeps of each file. */
export interface Translucent {
  /** For each pixel, from 0 to 1, where the file has transparency. */
  opacity?: Float32Array;
}

export function splitAlpha({ samples, channels }: Interleaved): { colours: Samples; opacity: Float32Array } {
  const pixels = samples.length / channels;
  const colours = samples.slice(pixels);
  const opacity = new Float32Array(pixels);
  const opaque = 256 ** samples.BYTES_PER_ELEMENT - 1;
  for (let i = 0, from = 0, to = 0; i < pixels; i++) {
    for (let channel = 1; channel < channels; channel++) colours[to++] = samples[from++];
    opacity[i] = samples[from++] / opaque;
  }
  return { colours, opacity };
}

/** A fully transparent pixel is a gap. */
export function maskOfOpacity(opacity: Float32Array | undefined, shape: number[]): Mask | undefined {
  return opacity && { data: new Uint8Array(opacity.length).map((_, i) => Math.ceil(opacity[i])), shape };
}

/** A pixel with a gap is transparent and one that was filled is opaque. Any other keeps its opacity. */
export function withAlpha(
  { samples, channels }: Interleaved,
  gaps: NumericArray | undefined,
  opacities: Float32Array | undefined,
): Interleaved {
  const pixels = samples.length / channels;
  const { array, max } = traits[samples.BYTES_PER_ELEMENT > 1 ? 'uint16' : 'uint8'];
  const output = new array(pixels * (channels + 1)) as Samples;
  for (let i = 0, from = 0, to = 0; i < pixels; i++) {
    let opacity = opacities?.[i] || 1;
    for (let channel = 0; channel < channels; channel++, from++) {
      output[to++] = samples[from];
      if (Number.isNaN(gaps?.[from])) opacity = 0;
    }
    output[to++] = Math.round(opacity * max) || Math.ceil(opacity);
  }
  return { samples: output, channels: channels + 1 };
}

/** The opacity of each frame, from a dataset's `details`, if they are those of pictures. */
export function opacitiesIn(details: unknown): (Float32Array | undefined)[] {
  return Array.isArray(details) ? details.map((frame: { details?: Translucent }) => frame.details?.opacity) : [];
}
