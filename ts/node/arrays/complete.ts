// Completes an array a region at a time, into a Zarr store or a copy of its own file.
import { closeSync, constants, openSync } from 'node:fs';
import { chmod, copyFile, stat } from 'node:fs/promises';
import { completeRegions } from '../../api/regions/complete-regions.js';
import { formatOf, updateArray, writeZarr, type ArraySink, type StoredArray } from '../../io/index.js';
import type { Report } from '../../pipeline/result.js';
import { invalid } from '../errors.js';
import { fileAt } from '../input/open-file.js';
import type { Destinations } from '../output/destination.js';
import { save } from '../output/save.js';
import type { Remarks } from '../remarks.js';
import type { ArrayOptions } from '../types.js';
import { completeShard, type Origin } from './shards.js';
import { putFile } from './store.js';

type Fill = (sink: ArraySink) => Promise<void>;

export async function completeArray(
  array: StoredArray,
  origin: Origin,
  name: string,
  { format = formatOf(name) ?? array.format, shard, history, ...options }: ArrayOptions,
  destinations: Destinations,
  remarks: Remarks,
): Promise<Report> {
  if (shard && format !== 'zarr')
    throw invalid('`shard` writes a Zarr store. Give the output a name that ends in .zarr.');
  if (shard) return completeShard(array, origin, name, shard, { ...options, history });
  const destination = await destinations.claim(name, { store: format === 'zarr' });
  if (destination.kind !== 'store' && (format !== array.format || destination.kind !== 'file')) {
    throw invalid(
      `By region, ${origin.path} can go to a Zarr store or to an ordinary file of its own format, not to ${name}.`,
    );
  }
  const reports: Report[] = [];
  const fill: Fill = async (sink) => {
    reports.push(await completeRegions(array, sink, options));
    await sink.finish();
  };
  const make = async (path: string): Promise<void> =>
    format === 'zarr'
      ? fill(await writeZarr(array, { set: (key, bytes) => putFile(path, key, bytes) }, { history }))
      : intoCopy(array, origin.path, { name, path, history }, fill);
  await save([{ destination, make }], remarks);
  return reports[0];
}

async function intoCopy(
  array: StoredArray,
  from: string,
  to: { name: string; path: string; history?: string },
  fill: Fill,
): Promise<void> {
  // The copy would get the input's permissions, which may not allow writing.
  const { mode } = await stat(to.path);
  await copyFile(from, to.path, constants.COPYFILE_FICLONE);
  await chmod(to.path, mode).catch(() => undefined);
  const descriptor = openSync(to.path, 'r+');
  try {
    await fill(await updateArray(array, fileAt(descriptor, to.name), { history: to.history }));
  } finally {
    closeSync(descriptor);
  }
}
