import { DtnnError, type NumericArray, type Tensor } from 'dtnn';
import { formatOf, outputNames, write, type FormatName, type WriteOptions } from 'dtnn/io';
import { isVideoName, type Output, type Workspace } from 'dtnn/node';
import { usageError } from '../errors.js';

/** Turns the finished tensor into the files that were planned for it. */
export type Encoder = (tensor: Tensor<NumericArray>) => Promise<Output[]>;

/** Refuses whatever is wrong with an output's path, format, type or shape, before its values exist. */
export function planOutput(
  shape: readonly number[],
  { name, ...options }: WriteOptions & { name: string },
  workspace: Workspace,
): Promise<Encoder> {
  return workspace.reserve(name, shape, options);
}

/** The format that an output will have. A video's frames go as Y4M would take them. */
export function formatFor({
  name,
  format,
  like,
}: {
  name: string;
  format?: FormatName;
  like?: { format: FormatName };
}): FormatName | undefined {
  return format ?? (isVideoName(name) ? 'y4m' : (formatOf(name) ?? like?.format));
}

/** Refuses an extension that tells no format, before the input is read. */
export async function checkExtension({ name, format }: WriteOptions & { name: string }): Promise<void> {
  if (/[^./\\]\.\w+$/.test(name) && !formatFor({ name, format })) await outputNames([1], { name });
}

/** Refuses an output that has no way to store a gap, by trying it on a few entries. */
export async function checkHoldsGaps(options: WriteOptions & { name: string }): Promise<void> {
  const { name, dtype, missing } = options;
  try {
    await write({ data: Float32Array.of(1, 1, 1, NaN), shape: [2, 2] }, { format: formatFor(options), dtype, missing });
  } catch (error) {
    if (!(error instanceof DtnnError && error.code === 'NOT_FINITE')) throw error;
    const advice = 'Choose another format or type, or give --nodata, a value to store in them.';
    throw usageError(`${name} cannot hold the gaps that stay empty${dtype ? ` as ${dtype}` : ''}. ${advice}`);
  }
}
