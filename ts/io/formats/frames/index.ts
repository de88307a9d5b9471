import type { Format } from '../../format.js';
import type { ImageFormat, Sources } from './image-format.js';
import { readFrames } from './read.js';
import { marksGaps, planFrames, writeFrames } from './write.js';

/** Lets an image format read and write a file for each frame. */
export function withFrames<Details>(image: ImageFormat<Details>): Format<Sources<Details>> {
  return {
    dtypes: image.dtypes,
    gaps: image.gaps,
    colours: 'rgb',
    carries: image.holdsRaster ? ['orientation', 'place', 'scaling', 'bands'] : ['orientation'],
    rowsFirst: true,
    read: (files, settings) => readFrames(image, files, settings),
    plan: (destination) => planFrames(image, destination),
    marksGaps: (data, destination) => marksGaps(image, data, destination),
    write: (tensor, target) => writeFrames(image, tensor, target),
  };
}
