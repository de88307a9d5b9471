import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { DtnnError, type Tensor } from 'dtnn';
import {
  findDamage,
  formatOf,
  readMask,
  withGaps,
  type Damage,
  type Dataset,
  type MaskOptions,
  type NamedBytes,
  type Variable,
} from 'dtnn/io';
import { kindOfPath, listFiles } from 'dtnn/node';
import { usageError } from '../errors.js';
import { readOptions, type ReadFlags } from '../flags/files.js';
import { note } from '../flags/wording.js';
import { wrappedHints } from '../flags/wrap.js';
import { whileBlocking } from '../interrupt.js';
import { inversionHint } from '../terminal/masks.js';
import { say } from '../terminal/streams.js';
import { numericMarkers } from '../tables/flags.js';
import type { Sources } from './source.js';

/** An input, whether or not its entries have been read. */
export type Described = Omit<Dataset, 'data'>;

/** May refuse an input by its shape, before its entries become floats. */
type Check = (shape: readonly number[]) => void;

/** Reads a command's input, with NaN in every gap that the file, `--missing` or the mask marks. */
export async function readInput(path: string, flags: ReadFlags, sources: Sources): Promise<Dataset> {
  return decodeInput(await sources.loadInput(path), flags, sources);
}

export async function decodeInput(files: NamedBytes[], flags: ReadFlags, sources: Sources): Promise<Dataset> {
  const { dataset, mask } = await decodeWithMask(files, flags, sources);
  return withGaps(dataset, { missing: numericMarkers(flags), mask });
}

/** The same for an input that is to be filled, where a picture's transparency may be damage or may have to stay. */
export async function readDamaged(path: string, flags: ReadFlags, sources: Sources, check: Check): Promise<Damage> {
  const { dataset, mask } = await decodeWithMask(await sources.loadInput(path), flags, sources, check);
  const damage = findDamage(dataset, mask);
  return { ...damage, dataset: withGaps(damage.dataset, { missing: numericMarkers(flags) }) };
}

async function decodeWithMask(
  files: NamedBytes[],
  flags: ReadFlags,
  sources: Sources,
  check?: Check,
): Promise<{ dataset: Dataset; mask?: Tensor<Uint8Array> }> {
  checkMaskFlags(flags);
  const data = withoutMasks(files, flags);
  const dataset = await whileBlocking(() => sources.workspace.read(data, readOptions(flags)));
  check?.(dataset.shape);
  if (flags.wrap !== undefined) dataset.hints = wrappedHints(dataset, flags);
  return { dataset, mask: await findMask(dataset, flags, sources) };
}

export function isPicture(name: string): boolean {
  return ['png', 'jpeg', 'webp', 'tiff'].includes(formatOf(name) ?? '');
}

/** Masks that are kept in the folder of frames are not among them. */
export function withoutMasks<File extends { name: string }>(
  files: File[],
  flags: ReadFlags & { exclude?: string },
): File[] {
  if (files.length < 3) return files;
  const paths = [flags.mask, flags.exclude].filter((path) => path !== undefined && kindOfPath(path) !== 'absent');
  const masks = new Set(paths.flatMap((path = '') => listFiles(path)).map((path) => resolve(path)));
  const others = files.filter(({ name }) => !masks.has(resolve(name)));
  return others.filter(({ name }) => isPicture(name)).length > 1 ? others : files;
}

export function checkMaskFlags(flags: ReadFlags): void {
  const modifier = flags.gapClasses ? '--gap-classes' : flags.invertMask && '--invert-mask';
  if (modifier && flags.mask === undefined && flags.maskVariable === undefined) {
    throw usageError(`${modifier} needs --mask or --mask-variable.`);
  }
  if (flags.gapClasses && flags.invertMask)
    throw usageError('--gap-classes names the gaps, so leave out --invert-mask.');
}

/** The mask that the flags give, with 1 for observed. */
export async function findMask(
  like: Described,
  flags: ReadFlags,
  sources: Sources,
): Promise<Tensor<Uint8Array> | undefined> {
  const { mask: name, maskVariable: variable, gapClasses, invertMask: invert } = flags;
  if (name === undefined && variable === undefined) return undefined;
  const options = { like, variable, gapClasses, invert, onNote: note };
  try {
    return questioned(await (name === undefined ? ownMask(options, sources) : loadMask(name, options, sources)), flags);
  } catch (error) {
    if (gapClasses || !(error instanceof DtnnError && error.code === 'MASK_VALUE')) throw error;
    const advice = 'If these are classes, name those that are gaps with `gapClasses`.';
    throw new DtnnError(error.code, `${error.message} ${advice}`, { cause: error });
  }
}

/** Gives a hint, before any work is done, if the mask seems to be the wrong way round. */
export function questioned(mask: Tensor<Uint8Array>, { invertMask, gapClasses }: ReadFlags): Tensor<Uint8Array> {
  const hint = !gapClasses && inversionHint(mask, invertMask);
  if (hint) say(hint);
  return mask;
}

async function ownMask(options: MaskOptions, { input }: Sources): Promise<Tensor<Uint8Array>> {
  return readMask((await input?.readVariable?.(options.variable ?? '')) ?? input?.files ?? [], options);
}

/**
 * A mask of 0 and 1 for the input, in its shape or its leading axes. `name` is a file, with `variable` an array in it,
 * or where there is no such file, a variable of the input.
 */
export async function loadMask(
  name: string,
  options: MaskOptions & { like: Described },
  sources: Sources,
): Promise<Tensor<Uint8Array>> {
  const isNamed = (other: Variable): boolean => `/${other.name}`.endsWith(name.replace(/^\/?/, '/'));
  const isOwn = options.variable === undefined && options.like.variables?.some(isNamed) && !existsSync(name);
  return isOwn ? ownMask({ ...options, variable: name }, sources) : readMask(await sources.load(name), options);
}
