// An input whose entries stay in its file.
import { statSync } from 'node:fs';
import { DtnnError, type CommonOptions, type Tensor } from 'dtnn';
import type { StoredArray } from 'dtnn/io';
import { listFiles } from 'dtnn/node';
import { checkMaskFlags, findMask } from '../files/input.js';
import type { Sources } from '../files/source.js';
import { exclusionOptions, type ExclusionFlags } from '../flags/exclusion.js';
import type { ReadFlags } from '../flags/files.js';
import { wrappedHints } from '../flags/wrap.js';
import { numericMarkers } from '../tables/flags.js';

/** A smaller input that cannot be opened by region is left to the reader of whole files, which knows every format. */
const LEAST_TO_INSIST = 2 ** 28;

export async function openStored(
  input: string,
  flags: ReadFlags,
  { workspace }: Sources,
  insists = false,
): Promise<StoredArray | undefined> {
  const options = { format: flags.from, variable: flags.variable?.[0], missing: numericMarkers(flags) };
  const array = await workspace.openArray(input, options).catch((error: unknown) => {
    const size = listFiles(input).reduce((total, path) => total + statSync(path).size, 0);
    if (insists || size > LEAST_TO_INSIST || !(error instanceof DtnnError)) throw error;
    return undefined;
  });
  if (array && flags.wrap !== undefined) array.hints = wrappedHints(array, flags);
  return array;
}

/** The masks that the flags give, which may be other variables of the input. */
export async function masksOfStored(
  input: string,
  array: StoredArray,
  flags: ReadFlags & ExclusionFlags,
  sources: Sources,
): Promise<{ mask?: Tensor<Uint8Array> } & Pick<CommonOptions, 'exclude' | 'maxGap'>> {
  sources.input = {
    files: [],
    async readVariable(variable) {
      const other = await sources.workspace.openArray(input, { format: flags.from, variable });
      try {
        return { ...other, data: await other.read({ start: other.shape.map(() => 0), shape: other.shape }) };
      } finally {
        other.close();
      }
    },
  };
  checkMaskFlags(flags);
  return { mask: await findMask(array, flags, sources), ...(await exclusionOptions(flags, array, sources)) };
}
