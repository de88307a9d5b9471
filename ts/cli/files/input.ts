import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Tensor } from 'dtnn';
import { read, readMask, withGaps, type Dataset, type NamedBytes, type Variable } from 'dtnn/io';
import { usageError } from '../errors.js';
import { readOptions, type ReadFlags } from '../flags/files.js';
import { note } from '../flags/wording.js';
import { whileBlocking } from '../interrupt.js';
import { inversionHint } from '../terminal/masks.js';
import { say } from '../terminal/streams.js';
import { isPicture } from './folder.js';
import type { Sources } from './source.js';

/** Reads a command's input, with NaN in every gap that the file, `--missing` or the mask marks. */
export async function readInput(path: string, flags: ReadFlags, sources: Sources): Promise<Dataset> {
  return decodeInput(await sources.loadInput(path), flags, sources);
}

export async function decodeInput(files: NamedBytes[], flags: ReadFlags, sources: Sources): Promise<Dataset> {
  if (flags.invertMask && flags.mask === undefined && flags.maskVariable === undefined) {
    throw usageError('--invert-mask needs --mask or --mask-variable.');
  }
  // A mask that is kept in the folder of frames is not one of them.
  const isMask = ({ name }: NamedBytes): boolean => resolve(name) === resolve(flags.mask ?? '');
  const data = files.filter(({ name }) => isPicture(name)).length > 2 ? files.filter((file) => !isMask(file)) : files;
  const dataset = await whileBlocking(() => read(data, readOptions(flags)));
  const mask = await findMask(dataset, flags, sources);
  if (mask && flags.invertMask) mask.data = mask.data.map((observed) => 1 - observed);
  const hint = mask && inversionHint(mask, flags.invertMask);
  if (hint) say(hint);
  return withGaps(dataset, { missing: flags.missing, mask });
}

async function findMask(like: Dataset, flags: ReadFlags, sources: Sources): Promise<Tensor<Uint8Array> | undefined> {
  const { mask, maskVariable: variable } = flags;
  if (mask !== undefined) return loadMask(mask, like, sources, variable);
  return variable === undefined ? undefined : readMask(sources.input?.files ?? [], { like, variable, onNote: note });
}

/**
 * A mask of 0 and 1 for the input, in its shape or its leading axes. `name` is a file, with `variable` an array in it,
 * or where there is no such file, a variable of the input.
 */
export async function loadMask(
  name: string,
  like: Dataset,
  sources: Sources,
  variable?: string,
): Promise<Tensor<Uint8Array>> {
  const isNamed = (other: Variable): boolean => `/${other.name}`.endsWith(name.replace(/^\/?/, '/'));
  const isOwn = variable === undefined && like.variables?.some(isNamed) && !existsSync(name);
  return isOwn
    ? readMask(sources.input?.files ?? [], { like, variable: name })
    : readMask(await sources.load(name), { like, variable, onNote: note });
}
