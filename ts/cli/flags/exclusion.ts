import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { DtnnError, type CommonOptions, type Tensor } from 'dtnn';
import { readMask } from 'dtnn/io';
import { usageError } from '../errors.js';
import { loadMask, type Described } from '../files/input.js';
import type { Sources } from '../files/source.js';
import { countOrText, number } from './values.js';
import { note } from './wording.js';

export interface ExclusionFlags {
  exclude?: string;
  invertExclude?: boolean;
  maxGap?: number | string;
  nodata?: number;
}

/** `stores` says that the command writes the data, with whatever stays empty. */
export function addExclusionFlags(command: Command, stores = true): void {
  command
    .optionsGroup('Leaving empty (by default every gap is filled):')
    .option(
      '--exclude <mask>',
      'a file or a variable of the input, with 1 or white where the result stays empty; or "unobserved", for the places that were never observed',
    )
    .option('--invert-exclude', 'leave empty where that mask is 0 or black, as for a mask of the sea')
    .option(
      '--max-gap <length>',
      'leave longer runs of gaps along time empty: steps, or a duration such as 6h',
      countOrText,
    );
  if (stores)
    command.option(
      '--nodata <value>',
      "the value to store in what stays empty (default: NaN, or the format's own way)",
      number,
    );
}

export function checkExclusionFlags({ exclude, invertExclude, maxGap, nodata }: ExclusionFlags): void {
  if (invertExclude && (exclude === undefined || exclude === 'unobserved')) {
    throw usageError('--invert-exclude needs --exclude with a file or a variable.');
  }
  if (nodata !== undefined && (exclude ?? maxGap) === undefined) {
    throw usageError('--nodata needs --exclude or --max-gap: without them no gap is left.');
  }
}

/** The library's options, or undefined if nothing is to stay empty. */
export async function exclusionOptions(
  flags: ExclusionFlags,
  dataset: Described,
  sources: Sources,
): Promise<Pick<CommonOptions, 'exclude' | 'maxGap'> | undefined> {
  checkExclusionFlags(flags);
  const { exclude, invertExclude, maxGap } = flags;
  if (exclude === undefined) return maxGap === undefined ? undefined : { maxGap };
  if (exclude === 'unobserved') return { exclude, maxGap };
  return { exclude: await loadExclusion(exclude, invertExclude, dataset, sources), maxGap };
}

/** A mask of gaps has the data's leading axes. This one may have the trailing ones, which `complete()` checks. */
async function loadExclusion(
  name: string,
  invert: boolean | undefined,
  dataset: Described,
  sources: Sources,
): Promise<Tensor<Uint8Array>> {
  try {
    return await loadMask(name, { like: dataset, invert, onNote: note }, sources);
  } catch (error) {
    if (!(error instanceof DtnnError)) throw error;
    if (error.code === 'MASK_VALUE') {
      throw new DtnnError(
        error.code,
        error.message.replace('1 for observed and 0 for missing', '1 for what stays empty and 0 for the rest'),
      );
    }
    if (error.code !== 'MASK_SHAPE' || !existsSync(name)) throw error;
    return readMask(await sources.load(name), { invert });
  }
}
