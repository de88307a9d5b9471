import { DtnnError } from 'dtnn';
import {
  type Dataset,
  formatOf,
  listVariables,
  type NamedBytes,
  read,
  readMask,
  type Variable,
  withGaps,
} from 'dtnn/io';
import type { OpenRequest } from './source.js';

/** A file that the user can make readable, by picking a variable or by saying how a table is laid out. */
export interface Question {
  reason: string;
  /** Empty for a table. */
  variables: Variable[];
}

function load(files: readonly File[]): Promise<NamedBytes[]> {
  return Promise.all(files.map(async (file) => ({ name: file.name, bytes: await file.arrayBuffer() })));
}

export async function openDataset({ files, options, missing, mask }: OpenRequest): Promise<Dataset | Question> {
  const contents = await load(files);
  let dataset: Dataset;
  try {
    dataset = await read(contents, options);
  } catch (error) {
    if (!(error instanceof DtnnError) || files.length > 1) throw error;
    const variables = error.code === 'AMBIGUOUS_FILE' ? await listVariables(contents[0]) : [];
    // Most faults that a reader finds in a table may be its own wrong guess at the layout.
    const isTable = files[0].size > 0 && ['csv', 'tsv', 'xlsx'].includes(formatOf(files[0].name) ?? '');
    if (variables.length > 0 || isTable) return { reason: error.message, variables };
    throw error;
  }
  if (mask === undefined) return withGaps(dataset, { missing });
  const flags = await (typeof mask === 'string'
    ? readMask(contents, { variable: mask, like: dataset })
    : readMask(await load(mask), { like: dataset }));
  return withGaps(dataset, { missing, mask: flags });
}
