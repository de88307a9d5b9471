// What a picture's transparency means: damage that an eraser left, or the outline of a cut-out.
import type { Tensor } from '../base/tensor.js';
import type { Dataset } from './dataset.js';
import type { Metadata } from './format.js';
import { withGaps } from './gaps.js';
import { traits } from './support/dtypes.js';
import { opacitiesIn } from './support/opacity.js';
import { asPictures } from './support/pictures.js';
import { lowerMedian, numbersOf, sampleAbove } from './support/values.js';

export interface Damage {
  /** With NaN wherever it is damaged or transparent. Write the result `like` this one. */
  dataset: Dataset;
  /** 1 for each pixel that is to stay transparent, for the option of that name. Absent if there is none. */
  exclude?: Tensor<Uint8Array>;
}

/** The opacity of each frame that has one. A TIFF has it as its last channel. */
export function opacitiesOf({ data, shape, axes, dtype, metadata }: Dataset): (Float32Array | undefined)[] {
  const { details, appearance } = metadata as Metadata;
  const picture = asPictures(shape, axes);
  const kept = opacitiesIn(details);
  if (kept.some(Boolean) || !appearance?.alpha || !picture || !['uint8', 'uint16'].includes(dtype)) return kept;
  const opaque = 2 ** (appearance.bits ?? 8 * traits[dtype].size) - 1;
  const [{ height, width, frames, channels }, values] = [picture, numbersOf(data)];
  return Array.from({ length: frames }, (_, frame) =>
    new Float32Array(height * width).map(
      (_, pixel) => (values[(pixel * frames + frame + 1) * channels - 1] || 0) / opaque,
    ),
  );
}

/**
 * Marks the damage of a picture as an editor saved it. Without a mask, that is what is transparent, with the partly
 * transparent edge that a soft eraser leaves. With a mask, it is what the mask names, and a transparent area that
 * reaches outside the mask stays as it is. Data without transparency just gets the mask's gaps.
 */
export function findDamage(source: Dataset, mask?: Tensor<Uint8Array>): Damage {
  const masked = withGaps(source, { mask });
  const opacities = opacitiesOf(source);
  if (!opacities.some(Boolean)) return { dataset: masked };
  const [[height, width], frames] = [source.shape, opacities.length];
  const shape = frames > 1 ? [height, width, frames] : [height, width];
  const [intact, exclude] = [new Uint8Array(height * width * frames).fill(1), new Uint8Array(height * width * frames)];
  const mended = opacities.map((opacity, frame) => {
    if (!opacity) return undefined;
    const isNamed = (pixel: number): boolean =>
      !mask?.data[Math.floor(((pixel * frames + frame) * mask.data.length) / intact.length)];
    const [copy, usual] = [opacity.slice(), lowerMedian(sampleAbove(opacity, 0)) ?? 1];
    for (const area of transparentAreas(opacity, usual, width)) {
      const isErased = area.every((pixel) => opacity[pixel] > 0 || isNamed(pixel));
      for (const pixel of area) {
        if (isErased) copy[pixel] = usual;
        if (isErased) intact[pixel * frames + frame] = 0;
        else exclude[pixel * frames + frame] = +(opacity[pixel] === 0);
      }
    }
    return copy;
  });
  const dataset = withOpacities(withGaps(masked, { mask: { data: intact, shape } }), mended);
  return { dataset, ...(exclude.includes(1) && { exclude: { data: exclude, shape } }) };
}

/** The pixels of each connected area that is less opaque than is `usual`, and somewhere fully transparent. */
function* transparentAreas(opacity: Float32Array, usual: number, width: number): Generator<Int32Array> {
  const [area, isTaken] = [new Int32Array(opacity.length), new Uint8Array(opacity.length)];
  let count = 0;
  const take = (pixel: number): void => {
    if (!(opacity[pixel] < usual) || isTaken[pixel]) return;
    isTaken[pixel] = 1;
    area[count++] = pixel;
  };
  for (let first = opacity.indexOf(0); first >= 0; first = opacity.indexOf(0, first + 1)) {
    count = 0;
    take(first);
    for (let n = 0; n < count; n++) {
      const pixel = area[n];
      if (pixel % width > 0) take(pixel - 1);
      if (pixel % width < width - 1) take(pixel + 1);
      if (pixel >= width) take(pixel - width);
      if (pixel + width < opacity.length) take(pixel + width);
    }
    if (count > 0) yield area.subarray(0, count);
  }
}

function withOpacities(dataset: Dataset, opacities: readonly (Float32Array | undefined)[]): Dataset {
  const metadata = dataset.metadata as Metadata;
  // A TIFF stack has one entry for all its frames.
  if (opacitiesIn(metadata.details).length !== opacities.length) return dataset;
  const details = (metadata.details as { details: object }[]).map((frame, n) => ({
    ...frame,
    details: { ...frame.details, opacity: opacities[n] },
  }));
  return { ...dataset, metadata: { ...metadata, details } };
}
