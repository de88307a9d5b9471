import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Tensor } from 'dtnn';
import { read, readMask, withGaps, type Dataset, type NamedBytes } from 'dtnn/io';
import { usageError } from '../errors.js';
import { readOptions, type ReadFlags } from '../flags/files.js';
import { whileBlocking } from '../interrupt.js';
import type { Sources } from './source.js';

/** Reads a command's input, with NaN in every gap that the file, `--missing` or the mask marks. */
export async function readInput(path: string, flags: ReadFlags, sources: Sources): Promise<Dataset> {
  return decodeInput(await sources.load(path), flags, sources);
}

export async function decodeInput(files: NamedBytes[], flags: ReadFlags, sources: Sources): Promise<Dataset> {
  if (flags.invertMask && flags.mask === undefined && flags.maskVariable === undefined) {
    throw usageError('--invert-mask needs --mask or --mask-variable.');
  }
  // A mask that is kept in the folder of frames is not one of them.
  const isMask = ({ name }: NamedBytes): boolean => resolve(name) === resolve(flags.mask ?? '');
  const data = files.length > 2 ? files.filter((file) => !isMask(file)) : files;
  const dataset = await whileBlocking(() => read(data, readOptions(flags)));
  const mask = await findMask(dataset, files, flags, sources);
  if (mask && flags.invertMask) mask.data = mask.data.map((observed) => 1 - observed);
  return withGaps(dataset, { missing: flags.missing, mask });
}

async function findMask(
  like: Dataset,
  files: NamedBytes[],
  { mask, maskVariable: variable }: ReadFlags,
  sources: Sources,
): Promise<Tensor<Uint8Array> | undefined> {
  if (mask === undefined) return variable === undefined ? undefined : readMask(files, { like, variable });
  const namesVariable =
    variable === undefined && like.variables?.some(({ name }) => name === mask) && !existsSync(mask);
  return namesVariable
    ? readMask(files, { like, variable: mask })
    : readMask(await sources.load(mask), { like, variable });
}
