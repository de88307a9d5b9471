// Wrote stored/, whose models are of version 1. Those files stand for what users have on disk: never write them again.
import { writeFileSync } from 'node:fs';
import { dtnn } from '../support.js';
import { TRAINING } from './support.js';

for (const [name, [format, input]] of Object.entries(TRAINING)) {
  writeFileSync(`${name}.${format}`, input);
  writeFileSync(`models/stored/${name}.json`, dtnn(`fit ${name}.${format} -o -`), { flag: 'wx' });
}
