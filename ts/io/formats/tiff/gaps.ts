import type { NumericArray, Tensor } from '../../../base/tensor.js';
import type { Contents } from '../../format.js';
import { dtypeOf, isBigIntArray, traits } from '../../support/dtypes.js';
import { maskOfMarkers } from '../../support/masks.js';
import { parseNodata } from '../../support/nodata.js';
import { numbersOf } from '../../support/values.js';
import type { Directory } from './directory.js';
import { isSavedArray } from './meaning.js';
import { TAG } from './tags.js';

/** A sample that is opacity. A pixel where it is 0 is a gap in every sample. */
export interface Alpha {
  sample: number;
  opaque: number;
  /** For each pixel of each page, 0 where it was transparent. */
  visible: Uint8Array;
}

const [ASSOCIATED, UNASSOCIATED] = [1, 2];

/** `data` has the samples of a pixel side by side. */
export function alphaOf(directory: Directory, data: NumericArray, samples: number, bits: number): Alpha | undefined {
  const extras = directory.numbers(TAG.extraSamples) ?? [];
  const extra = extras.findIndex((meaning) => meaning === ASSOCIATED || meaning === UNASSOCIATED);
  const sample = samples - extras.length + extra;
  if (extra < 0 || sample < 1 || isBigIntArray(data)) return undefined;
  const visible = new Uint8Array(data.length / samples).map((_, i) => Number(data[i * samples + sample] > 0));
  // Writers call any fourth band alpha. In an image it is taken at their word, as GDAL does. In an array that tifffile
  // saved it must be mostly opaque, and in other types than an image's it must be all or nothing.
  if (['uint8', 'uint16'].includes(dtypeOf(data))) {
    const full = 2 ** bits - 1;
    const balance = visible.reduce((sum, flag, i) => sum + flag * (data[i * samples + sample] === full ? 1 : -1), 0);
    return balance < 0 && isSavedArray(directory) ? undefined : { sample, opaque: full, visible };
  }
  const opaque = visible.includes(1) ? data[visible.indexOf(1) * samples + sample] : 1;
  const isBinary = visible.every((flag, i) => data[i * samples + sample] === flag * opaque);
  return isBinary ? { sample, opaque, visible } : undefined;
}

/** From each page's text for "no data": one value if that will do, and otherwise a mask. */
export function gapsByValue(
  tensor: Tensor<NumericArray>,
  texts: readonly (string | undefined)[],
  samples: number,
  alpha?: Alpha,
): Pick<Contents, 'nodata' | 'mask'> {
  const values = new Map([...new Set(texts)].map((text) => [text, parseNodata(text, tensor.data)]));
  const nodata = values.get(texts[0]);
  // An opaque pixel is no gap, even where its alpha is the value for "no data".
  if (new Set(values.values()).size === 1 && !(alpha && alpha.opaque === nodata)) return { nodata };
  const markers = texts.flatMap((text) =>
    Array.from({ length: samples }, (_, sample) => (sample === alpha?.sample ? undefined : values.get(text))),
  );
  return { mask: maskOfMarkers(tensor, markers) };
}

/** For each pixel, 0 where all of its samples but alpha are NaN. Nothing if any pixel has only some of them. */
export function wholePixels(data: NumericArray, samples: number, alpha?: Alpha): Uint8Array | undefined {
  const values = numbersOf(data);
  const present = new Uint8Array(values.length / samples);
  for (let pixel = 0; pixel < present.length; pixel++) {
    const isGap = Number.isNaN(values[pixel * samples]);
    for (let sample = 1; sample < samples; sample++) {
      if (sample !== alpha?.sample && Number.isNaN(values[pixel * samples + sample]) !== isGap) return undefined;
    }
    present[pixel] = Number(!isGap);
  }
  return present;
}

/** A copy of `stored` in which a pixel without values is transparent, and one that was filled is opaque, or has this `opacity`. */
export function withAlpha(
  stored: NumericArray,
  exact: NumericArray,
  { sample, opaque, visible }: Alpha,
  opacity?: Float32Array,
): NumericArray {
  const samples = stored.length / visible.length;
  const [output, values] = [stored.slice(), numbersOf(exact)];
  const full = Math.min(opaque, traits[dtypeOf(stored)].max);
  const put = (i: number, value: number): unknown =>
    (output[i] = isBigIntArray(output) ? BigInt(Math.round(value)) : value);
  visible.forEach((wasVisible, pixel) => {
    const start = pixel * samples;
    let hasValues = false;
    for (let i = 0; i < samples; i++) hasValues ||= i !== sample && !Number.isNaN(values[start + i]);
    if (!hasValues) put(start + sample, 0);
    else if (opacity?.[pixel]) put(start + sample, Math.round(opacity[pixel] * full));
    else if (!wasVisible || Number.isNaN(values[start + sample])) put(start + sample, full);
  });
  return output;
}
