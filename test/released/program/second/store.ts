// Wrote stored/, with the second release as `dtnn`. Those files stand for what users have on disk: never write them again.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { write } from 'dtnn/io';
import { dtnn } from '../support.js';
import { STORED } from './stored-files.js';
import { LOG_TEXT } from './support.js';

process.chdir('second/stored');
for (const { tensor, name, format, dtype, missing, variable } of STORED) {
  for (const file of await write(tensor, { name, format, dtype, missing, variable })) {
    mkdirSync(dirname(file.name), { recursive: true });
    writeFileSync(file.name, file.bytes, { flag: 'wx' });
  }
}
dtnn('convert - --from csv -o log.xlsx', { input: Buffer.from(LOG_TEXT) });
dtnn('complete grid.nc -o shards.zarr --shard 1/1');
