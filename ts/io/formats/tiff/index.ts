import { withFrames } from '../frames.js';
import { read } from './read.js';
import { DTYPES } from './tags.js';
import { write } from './write.js';

export const format = withFrames({ dtypes: DTYPES, gaps: 'nodata', stacks: true, read, write });
