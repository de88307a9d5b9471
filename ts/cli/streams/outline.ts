import { statSync } from 'node:fs';
import { DtnnError } from 'dtnn';
import type { Description } from 'dtnn/io';
import type { Sources } from '../files/source.js';
import type { ReadFlags } from '../flags/files.js';
import { entriesIn, kindOf } from './kind.js';

/** What an array's metadata tells. */
export type Outline = Pick<Description, 'format' | 'variable' | 'shape' | 'axes' | 'dtype' | 'entries' | 'variables'>;

/** More entries than this are not unpacked merely to be described. */
const MOST_DESCRIBED = 2 ** 28;
/** Of a .npy file, which is read whole up to this. */
const MOST_BYTES = 2 ** 32;

/** The outline of an array that is too large to describe. Nothing for any other input. */
export async function outlineOf(
  path: string,
  { from, variable: wanted }: ReadFlags,
  sources: Sources,
): Promise<Outline | undefined> {
  if (kindOf(path, from) !== 'array') return undefined;
  try {
    const array = await sources.workspace.openArray(path, { format: from, variable: wanted?.[0] });
    array.close();
    const { format, variable = null, shape, axes, dtype, variables = [] } = array;
    const outline = {
      format,
      variable,
      shape,
      axes: axes?.map(({ name }) => name) ?? null,
      dtype,
      entries: entriesIn(shape),
      variables,
    };
    const isLarge = format === 'npy' ? statSync(path).size > MOST_BYTES : outline.entries > MOST_DESCRIBED;
    return isLarge ? outline : undefined;
  } catch (error) {
    // The reader of whole files will tell what is wrong, or list the variables.
    if (error instanceof DtnnError) return undefined;
    throw error;
  }
}
