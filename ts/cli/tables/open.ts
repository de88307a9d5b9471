// Whether an input is taken as a table of records, or as a tensor.
import { DtnnError, type Model } from 'dtnn';
import { formatOf, isTableFormat, readTable, type Dataset, type TableFile } from 'dtnn/io';
import { matrixOf, type TableMatrix } from '../../display/table-matrix.js';
import { usageError } from '../errors.js';
import { readInput } from '../files/input.js';
import type { Sources } from '../files/source.js';
import { readOptions, type ReadFlags } from '../flags/files.js';
import { flagOf } from '../flags/wording.js';
import { whileBlocking } from '../interrupt.js';
import { tableFlagIn, tableOptions, type TableFlags } from './flags.js';

export interface OpenFlags extends ReadFlags, TableFlags {
  method?: unknown;
  kind?: unknown;
  dtype?: string;
  exclude?: string;
  axis?: unknown;
  range?: unknown;
  shard?: unknown;
}

export interface Wishes {
  /** What else asks for a tensor, such as an output that holds only those. */
  obstacle?: string;
  /** The input is read as the data of this model was. */
  model?: Model;
  /** Takes it as a table even if it holds a tensor. */
  isPreferred?: boolean;
}

/** The input as a table. Undefined if it is to be read as a tensor, because it holds one or the flags ask for one. */
export async function openTable(
  input: string,
  flags: OpenFlags,
  sources: Sources,
  wishes: Wishes = {},
): Promise<TableFile | undefined> {
  const needsTable = tableFlagIn(flags);
  const obstacle = tensorFlagIn(flags) ?? wishes.obstacle;
  const file = obstacle === undefined ? await readIfTable(input, flags, sources) : undefined;
  if (!file && needsTable) {
    throw usageError(
      obstacle ? `${needsTable} does not go with ${obstacle}.` : `${needsTable} is for tables, and ${input} is none.`,
    );
  }
  if (!file || needsTable || wishes.isPreferred) return file;
  if (wishes.model) return wishes.model.engine === 'table' && !('tensor' in wishes.model) ? file : undefined;
  return file.holdsTensor || namesLabel(file, flags.kind) ? undefined : file;
}

function tensorFlagIn(flags: OpenFlags): string | undefined {
  const { method = 'auto', dtype, exclude } = flags;
  if (method !== 'auto') return `--method ${method as string}`;
  if (dtype && !dtype.startsWith('float')) return `--dtype ${dtype}`;
  if (exclude !== undefined && exclude !== 'unobserved') return 'a mask in --exclude';
  const name = (['mask', 'maskVariable', 'invertMask', 'gapClasses', 'axis', 'range', 'shard', 'wrap'] as const).find(
    (each) => flags[each] !== undefined,
  );
  return name && flagOf(name);
}

async function readIfTable(input: string, flags: ReadFlags, sources: Sources): Promise<TableFile | undefined> {
  if (!isTableFormat(flags.from ?? formatOf(input))) return undefined;
  const files = await sources.loadInput(input);
  try {
    return files.length === 1 ? await whileBlocking(() => readTable(files[0], readOptions(flags))) : undefined;
  } catch (error) {
    // Its content may tell another format than its name does.
    if (error instanceof DtnnError && error.code === 'UNSUPPORTED_FORMAT') return undefined;
    throw error;
  }
}

/** Whether --kind names a sensor of a long table. Only in the tensor is that a variable of its own. */
function namesLabel({ names, columns }: TableFile, kinds: unknown): boolean {
  const strangers = Object.keys(kinds ?? {}).filter((name) => name !== '*' && !names.includes(name));
  if (strangers.length === 0) return false;
  return names.some((name) => Array.from(columns[name]).some((cell) => strangers.includes(String(cell))));
}

/** A table as a matrix, and as the tensor that `read` makes of it, unless the flags or its layout rule that out. */
export async function openMatrix(
  input: string,
  flags: OpenFlags,
  sources: Sources,
  model?: Model,
): Promise<{ matrix: TableMatrix; folded?: Dataset } | undefined> {
  const file = await openTable(input, flags, sources, { model });
  if (!file) return undefined;
  const matrix = matrixOf(file, tableOptions(flags));
  try {
    return { matrix, folded: (tableFlagIn(flags) ?? model) ? undefined : await readInput(input, flags, sources) };
  } catch (error) {
    if (error instanceof DtnnError) return { matrix };
    throw error;
  }
}
