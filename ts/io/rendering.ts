import { entryCount, type NumericArray, type Tensor } from '../base/tensor.js';
import type { Dataset, DataType } from './dataset.js';
import type { Metadata } from './format.js';
import { traits } from './support/dtypes.js';
import { RGB } from './support/pictures.js';
import { finiteRange, numbersOf, type NumberArray } from './support/values.js';

// A dataset has a picture's samples as they are stored. Another format of pictures needs them as they are shown.

export interface Rendering {
  /** The source, with the shape, axes and type of what is shown. */
  like: Dataset;
  /** Gaps stay NaN. */
  apply(data: NumericArray, note?: (text: string) => void): Tensor<NumericArray>;
}

function withoutAlpha(values: NumberArray, samples: number, note?: (text: string) => void): NumberArray {
  const colours = samples - 1;
  const alphas = values.filter((value, i) => i % samples === colours && value > 0);
  if (alphas.some((value) => value !== alphas[0])) note?.('Pixels that were partly transparent are opaque.');
  const kept = values.slice(0, (values.length / samples) * colours);
  return kept.map((_, i) => values[i + Math.floor(i / colours)]);
}

function lookUp(indices: NumberArray, palette: Uint8Array, channels: number): Float32Array {
  const last = palette.length / 3 - 1;
  return new Float32Array(indices.length * channels).map((_, i) => {
    const index = Math.min(Math.max(Math.round(indices[Math.floor(i / channels)]), 0), last);
    return Number.isNaN(index) ? NaN : palette[3 * index + (i % channels)];
  });
}

/** The values of black and of white. Types other than unsigned integers have none but those of the data. */
function blackAndWhite({ dtype, metadata }: Dataset, values: NumberArray): [number, number] {
  const { levels, appearance: { bits, whiteIsZero } = {} } = metadata as Metadata;
  if (levels && !levels.fullRange) return [16 * 2 ** (levels.bits - 8), 235 * 2 ** (levels.bits - 8)];
  const [least, most] = dtype.startsWith('uint')
    ? [0, 2 ** (bits ?? 8 * traits[dtype].size) - 1]
    : (finiteRange(values) ?? [0, 0]);
  return whiteIsZero ? [most, least] : [least, most];
}

/** How a dataset is shown, if not as it is stored. `dtype`, if it is an image's, is the depth to show it at. */
export function renderingOf(source: Dataset, dtype: DataType): Rendering | undefined {
  const { appearance = {} } = source.metadata as Metadata;
  const { bits, whiteIsZero, palette } = appearance;
  const samples = source.shape[source.shape.length - 1];
  // The caller may have taken the alpha channel off a copy of the dataset.
  const alpha = appearance.alpha && source.shape.length > 2 && samples % 2 === 0;
  const rescales = bits !== undefined && (dtype === 'uint8' || dtype === 'uint16');
  if (!rescales && !whiteIsZero && !palette && !alpha) return undefined;

  const pixels = alpha ? source.shape.slice(0, -1) : source.shape;
  const isColour = palette ? palette.some((value, i) => value !== palette[i - (i % 3)]) : alpha && samples > 2;
  const shape = isColour ? [...pixels, 3] : pixels;
  const axes = source.axes && [
    ...source.axes.slice(0, pixels.length),
    ...(isColour ? [{ name: 'channel', labels: RGB }] : []),
  ];

  const apply = (data: NumericArray, note?: (text: string) => void): Tensor<NumericArray> => {
    const values = alpha ? withoutAlpha(numbersOf(data), samples, note) : numbersOf(data);
    if (palette) return { data: lookUp(values, palette, entryCount(shape) / values.length), shape };
    if (!rescales && !whiteIsZero) return { data: values, shape };
    const [black, white] = blackAndWhite(source, values);
    if (!rescales) return { data: new Float64Array(values).map((value) => black + white - value), shape };
    const scale = (value: number): number => Math.min(Math.max((value - black) / (white - black), 0), 1);
    return { data: new Float32Array(values).map((value) => Math.round(traits[dtype].max * scale(value))), shape };
  };
  return { like: { ...source, shape, axes, dtype: palette ? 'uint8' : rescales ? dtype : source.dtype }, apply };
}
