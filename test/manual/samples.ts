// `npm run samples`: writes the inputs of the manual's examples, for a reader to try them on.
import { readdirSync } from 'node:fs';
import { FFMPEG } from '../studio/clips.js';
import { INPUTS, writeInputs } from './inputs.js';

await writeInputs(
  'samples',
  Object.keys(INPUTS).filter((name) => name !== 'video' || !FFMPEG.skip),
);
console.log(`samples/ has ${readdirSync('samples').join(', ')}.`);
if (FFMPEG.skip) console.error('There is no clip, since ffmpeg is not on the PATH.');
