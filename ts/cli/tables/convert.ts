// `dtnn convert` to or from a format whose cells have types, which a tensor would lose.
import { formatOf, isTableFormat, writeTable } from 'dtnn/io';
import { formatFor } from '../files/output.js';
import { note } from '../flags/wording.js';
import type { Transfer } from '../streams/job.js';
import { openTable } from './open.js';

/** Tells whether the input was such a table, and has been converted. */
export async function convertAsTable({ input, flags, sources, workspace }: Transfer): Promise<boolean> {
  const from = flags.from ?? formatOf(input);
  const target = { name: flags.output, format: flags.to };
  const to = formatFor(target) ?? from;
  const changesCells = (flags.missing ?? flags.nodata ?? flags.dtype) !== undefined;
  if (changesCells || !isTableFormat(to) || ![from, to].some((format) => format === 'json' || format === 'parquet'))
    return false;
  const file = await openTable(input, flags, sources, { isPreferred: true });
  if (!file) return false;
  file.notes.forEach(note);
  const place = await workspace.reserveBytes(target.name);
  await workspace.save([place((await writeTable(file, { ...target, like: file, onNote: note })).chunks)]);
  return true;
}
