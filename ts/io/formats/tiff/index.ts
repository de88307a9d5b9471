import { withFrames } from '../frames/index.js';
import { read } from './read.js';
import { DTYPES } from './tags.js';
import { ceiling, marksGaps, write } from './write.js';

export const format = withFrames({
  dtypes: DTYPES,
  gaps: 'nodata',
  stacks: true,
  holdsRaster: true,
  read,
  ceiling,
  marksGaps,
  write,
});
