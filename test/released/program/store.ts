// Wrote stored/, with version 0.1.0 as `dtnn`. Those files stand for what users have on disk: never write them again.
import { writeFileSync } from 'node:fs';
import { write } from 'dtnn/io';
import { LEARNING, STORED } from './stored-files.js';
import { dtnn, observed } from './support.js';

process.chdir('stored');
for (const { tensor, name, format, dtype, missing, variable } of STORED) {
  for (const file of await write(tensor, { name, format, dtype, missing, variable })) {
    writeFileSync(file.name, file.bytes, { flag: 'wx' });
  }
}
const [{ bytes: input }] = await write(observed, { format: 'npy' });
for (const extension of ['npy', 'npz', 'mat']) {
  const saves = `--save-dictionary dictionary.${extension} --save-codes codes.${extension} --save-history history.json`;
  dtnn(`complete - -o - ${LEARNING} ${saves}`, { input });
}
