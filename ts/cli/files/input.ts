import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Tensor } from 'dtnn';
import { formatOf, readMask, withGaps, type Dataset, type NamedBytes, type Variable } from 'dtnn/io';
import { usageError } from '../errors.js';
import { readOptions, type ReadFlags } from '../flags/files.js';
import { note } from '../flags/wording.js';
import { whileBlocking } from '../interrupt.js';
import { inversionHint } from '../terminal/masks.js';
import { say } from '../terminal/streams.js';
import type { Sources } from './source.js';

/** An input, whether or not its entries have been read. */
export type Described = Omit<Dataset, 'data'>;

/** May refuse an input by its shape, before its entries become floats. */
type Check = (shape: readonly number[]) => void;

/** Reads a command's input, with NaN in every gap that the file, `--missing` or the mask marks. */
export async function readInput(path: string, flags: ReadFlags, sources: Sources, check?: Check): Promise<Dataset> {
  return decodeInput(await sources.loadInput(path), flags, sources, check);
}

export async function decodeInput(
  files: NamedBytes[],
  flags: ReadFlags,
  sources: Sources,
  check?: Check,
): Promise<Dataset> {
  checkMaskFlags(flags);
  // A mask that is kept in the folder of frames is not one of them.
  const isMask = ({ name }: NamedBytes): boolean => resolve(name) === resolve(flags.mask ?? '');
  const data = files.filter(({ name }) => isPicture(name)).length > 2 ? files.filter((file) => !isMask(file)) : files;
  const dataset = await whileBlocking(() => sources.workspace.read(data, readOptions(flags)));
  check?.(dataset.shape);
  const mask = await findMask(dataset, flags, sources);
  return withGaps(dataset, { missing: flags.missing, mask });
}

export function isPicture(name: string): boolean {
  return ['png', 'jpeg', 'tiff'].includes(formatOf(name) ?? '');
}

export function checkMaskFlags(flags: ReadFlags): void {
  if (flags.invertMask && flags.mask === undefined && flags.maskVariable === undefined) {
    throw usageError('--invert-mask needs --mask or --mask-variable.');
  }
}

export function inverted({ data, shape }: Tensor<Uint8Array>): Tensor<Uint8Array> {
  return { data: data.map((value) => 1 - value), shape };
}

/** The mask that the flags give, with 1 for observed. */
export async function findMask(
  like: Described,
  flags: ReadFlags,
  sources: Sources,
): Promise<Tensor<Uint8Array> | undefined> {
  const { mask: name, maskVariable: variable } = flags;
  const mask = await (name === undefined
    ? variable !== undefined && ownMask(variable, like, sources)
    : loadMask(name, like, sources, variable));
  return mask ? asFlagged(mask, flags) : undefined;
}

/** A mask of gaps the way round that the flags say, with a hint if that seems the wrong one. */
export function asFlagged(found: Tensor<Uint8Array>, { invertMask }: ReadFlags): Tensor<Uint8Array> {
  const mask = invertMask ? inverted(found) : found;
  const hint = inversionHint(mask, invertMask);
  if (hint) say(hint);
  return mask;
}

async function ownMask(variable: string, like: Described, { input }: Sources): Promise<Tensor<Uint8Array>> {
  return readMask((await input?.readVariable?.(variable)) ?? input?.files ?? [], { like, variable, onNote: note });
}

/**
 * A mask of 0 and 1 for the input, in its shape or its leading axes. `name` is a file, with `variable` an array in it,
 * or where there is no such file, a variable of the input.
 */
export async function loadMask(
  name: string,
  like: Described,
  sources: Sources,
  variable?: string,
): Promise<Tensor<Uint8Array>> {
  const isNamed = (other: Variable): boolean => `/${other.name}`.endsWith(name.replace(/^\/?/, '/'));
  const isOwn = variable === undefined && like.variables?.some(isNamed) && !existsSync(name);
  return isOwn ? ownMask(name, like, sources) : readMask(await sources.load(name), { like, variable, onNote: note });
}
