import type { NumericArray, Tensor } from '../base/tensor.js';
import type { Dataset } from './dataset.js';
import type { Format, Levels, Metadata } from './format.js';
import type { WriteOptions } from './options.js';
import { hasChannels, RGB, YCBCR } from './support/pictures.js';
import { numbersOf } from './support/values.js';

// Video holds Y, Cb and Cr, and images R, G and B. Where no matrix is named, as in Y4M, this takes BT.601's, like ffmpeg.

/** The shares of red and of blue in luma. */
const MATRICES: Partial<Record<string, readonly [red: number, blue: number]>> = {
  bt709: [0.2126, 0.0722],
  bt2020nc: [0.2627, 0.0593],
  bt2020c: [0.2627, 0.0593],
  smpte240m: [0.212, 0.087],
  fcc: [0.3, 0.11],
};

function sharesOf({ matrix = '' }: Levels): Record<'ofRed' | 'ofGreen' | 'ofBlue', number> {
  const [ofRed, ofBlue] = MATRICES[matrix] ?? [0.299, 0.114];
  return { ofRed, ofGreen: 1 - ofRed - ofBlue, ofBlue };
}

/** The codes of black and of neutral chroma, and the spans of luma and chroma. */
function codes({ bits, fullRange }: Levels): Record<'black' | 'neutral' | 'luma' | 'chroma', number> {
  const unit = 2 ** (bits - 8);
  const [black, luma, chroma] = fullRange ? [0, 2 ** bits - 1, 2 ** bits - 1] : [16 * unit, 219 * unit, 224 * unit];
  return { black, neutral: 128 * unit, luma, chroma };
}

function toRgb({ data: source, shape }: Tensor<NumericArray>, levels: Levels, white: number): Tensor {
  const { black, neutral, luma, chroma } = codes(levels);
  const { ofRed, ofGreen, ofBlue } = sharesOf(levels);
  const data = new Float32Array(numbersOf(source));
  const scale = (value: number): number => Math.round(white * Math.min(Math.max(value, 0), 1));
  for (let i = 0; i < data.length; i += 3) {
    const y = (data[i] - black) / luma;
    const blue = y + (2 * (1 - ofBlue) * (data[i + 1] - neutral)) / chroma;
    const red = y + (2 * (1 - ofRed) * (data[i + 2] - neutral)) / chroma;
    data[i] = scale(red);
    data[i + 1] = scale((y - ofRed * red - ofBlue * blue) / ofGreen);
    data[i + 2] = scale(blue);
  }
  return { data, shape };
}

function toYcbcr({ data: source, shape }: Tensor<NumericArray>, levels: Levels, white: number): Tensor {
  const { black, neutral, luma, chroma } = codes(levels);
  const { ofRed, ofGreen, ofBlue } = sharesOf(levels);
  const data = new Float32Array(numbersOf(source));
  for (let i = 0; i < data.length; i += 3) {
    const [red, blue] = [data[i] / white, data[i + 2] / white];
    const y = ofRed * red + (ofGreen * data[i + 1]) / white + ofBlue * blue;
    data[i] = Math.round(black + luma * y);
    data[i + 1] = Math.round(neutral + (chroma * (blue - y)) / (2 * (1 - ofBlue)));
    data[i + 2] = Math.round(neutral + (chroma * (red - y)) / (2 * (1 - ofRed)));
  }
  return { data, shape };
}

export function changesColours({ colours }: Format, { axes, metadata }: Dataset): boolean {
  if (colours === 'rgb') return hasChannels(axes, YCBCR) && (metadata as Metadata).levels !== undefined;
  return colours === 'ycbcr' && hasChannels(axes, RGB);
}

/** The tensor with its colour channels as a format expects them. Formats of plain arrays take them as they are. */
export function inColoursOf(
  format: Format,
  tensor: Tensor<NumericArray>,
  { like, dtype }: WriteOptions,
): Tensor<NumericArray> {
  if (!like || !changesColours(format, like)) return tensor;
  const bitsIn = like.dtype === 'uint16' ? 16 : 8;
  const bitsOut = (dtype ?? like.dtype) === 'uint16' && format.dtypes.includes('uint16') ? 16 : 8;
  const { levels } = like.metadata as Metadata;
  return format.colours === 'rgb' && levels
    ? toRgb(tensor, levels, 2 ** bitsOut - 1)
    : toYcbcr(tensor, { bits: bitsOut, fullRange: false }, 2 ** bitsIn - 1);
}
