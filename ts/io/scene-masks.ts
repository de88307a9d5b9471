// The masks that come with satellite scenes: layers of classes, one for each date, and often with coarser pixels.
import { DtnnError } from '../base/errors.js';
import { entryCount, type Tensor } from '../base/tensor.js';
import type { Dataset } from './dataset.js';
import type { Metadata } from './format.js';
import { formatDate } from './formats/frames/dates.js';
import { traits, dtypeOf } from './support/dtypes.js';
import { hasChannels } from './support/pictures.js';
import { isSameGrid, type Transform } from './support/raster.js';
import { numbersOf } from './support/values.js';

const DAY = 86_400;

/** A gap wherever the layer has one of the classes, or no value. A palette's indices are its classes. */
export function fromClasses({ data, shape, axes }: Dataset, classes: readonly number[]): Tensor<Uint8Array> {
  if (!Array.isArray(classes) || classes.length === 0 || !classes.every(Number.isFinite)) {
    throw new DtnnError('INVALID_OPTION', 'The option `gapClasses` must be a list of numbers.');
  }
  if (hasChannels(axes)) {
    throw new DtnnError(
      'MASK_VALUE',
      'The option `gapClasses` needs a mask with one value for each pixel, not a colour.',
    );
  }
  const [values, gaps] = [numbersOf(data), new Set([...(classes as number[]), NaN])];
  return { data: new Uint8Array(values.length).map((_, i) => Number(!gaps.has(values[i]))), shape };
}

/** For each scene, the mask of its moment, or else the only one of its day. */
function matchDates(masks: readonly number[], scenes: readonly number[], names: readonly string[] = []): number[] {
  return scenes.map((date, scene) => {
    const ofDay = masks.filter((other) => Math.floor(other / DAY) === Math.floor(date / DAY));
    const index = masks.indexOf(ofDay.length === 1 ? ofDay[0] : date);
    if (index >= 0) return index;
    throw new DtnnError('MASK_SHAPE', `No mask has the date of ${names[scene]}, ${formatDate(date)}.`);
  });
}

/** The data's pixels along one side of a mask's, if the two cover the same ground and that is a whole number. */
function coarseness(mask: Dataset, like: Pick<Dataset, 'shape' | 'metadata'>): number {
  const [own, other] = [mask, like].map(({ metadata }) => (metadata as Metadata).raster);
  const factor = like.shape[0] / mask.shape[0];
  const isMultiple = Number.isInteger(factor) && like.shape[1] === factor * mask.shape[1];
  if (!isMultiple || !own?.transform || !other?.transform || own.grid || other.grid) return 1;
  const [x, a, b, y, c, d] = own.transform;
  const finer: Transform = [x, a / factor, b / factor, y, c / factor, d / factor];
  return isSameGrid({ ...own, transform: finer }, { ...other, transform: other.transform }, like.shape) ? factor : 1;
}

/** The masks as the scenes lie: one for each, by its date, and with their pixels. */
export function laidOnScenes(mask: Dataset, like: { shape: readonly number[] } | Dataset | undefined): Dataset {
  if (!like || !('metadata' in like)) return mask;
  const [own, other] = [mask.metadata, like.metadata] as Metadata[];
  const factor = coarseness(mask, like);
  const matched = own.dates && other.dates && matchDates(own.dates, other.dates, like.axes?.[2].labels);
  if (factor === 1 && !matched) return mask;

  const [, width, count = 1, ...rest] = mask.shape;
  const [frames, run] = [matched ?? [...Array(count).keys()], entryCount(rest)];
  const shape = [factor * mask.shape[0], factor * width, ...(mask.shape.length > 2 ? [frames.length, ...rest] : [])];
  const data = new traits[dtypeOf(mask.data)].array(entryCount(shape));
  for (let pixel = 0, position = 0; position < data.length; pixel++) {
    const from = Math.floor(pixel / shape[1] / factor) * width + Math.floor((pixel % shape[1]) / factor);
    for (const frame of frames)
      for (let i = 0; i < run; i++) data[position++] = mask.data[(from * count + frame) * run + i];
  }
  return { ...mask, data, shape, metadata: factor === 1 ? own : { ...own, raster: other.raster } };
}
