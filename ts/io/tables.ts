// Files as tables of records, for `completeTable`. `read` and `write` take the same files as tensors.
import { DtnnError } from '../base/errors.js';
import type { FormatName, NamedBytes, OutputFile } from './dataset.js';
import type { ReadOptions } from './options.js';
import { toInputFile, toSettings } from './read.js';
import { entryNamed, formatOf, registry } from './registry.js';
import { select } from './select.js';
import { extensionOf } from './support/names.js';
import { naming, unsupported, writing } from './support/refusals.js';
import type { TableFile, WritableTable, WriteTableOptions } from './table/records/types.js';
import { toOutputFile } from './write.js';

/** Whether `readTable` and `writeTable` take a format. */
export function isTableFormat(format: FormatName | undefined): boolean {
  return registry.some(({ name, isTable }) => name === format && isTable);
}

function noTable(subject: string): DtnnError {
  const extensions = registry.filter(({ isTable }) => isTable).map(({ extensions: [usual] }) => usual);
  return unsupported(`${subject} is no format of tables. Those are ${extensions.join(', ')}.`);
}

/** Reads CSV, TSV, a workbook, Parquet or JSON rows, with every column, as `completeTable` and `fit` take them. */
export async function readTable(file: NamedBytes, options: ReadOptions = {}): Promise<TableFile> {
  const { entry, files } = select([toInputFile(file)], options.format);
  const settings = toSettings(options, entry.name);
  return naming(file.name, async () => {
    if (!entry.isTable) throw noTable(entry.name);
    if (options.variables) throw new DtnnError('INVALID_OPTION', 'A table is one sheet, so `variable` takes one name.');
    if (options.variable !== undefined && entry.name !== 'xlsx') {
      throw new DtnnError(
        'INVALID_OPTION',
        `A ${entry.name} file has no variables, so "${options.variable}" cannot be picked.`,
      );
    }
    return (await import('./table/index.js')).readRecords(files[0].bytes, settings);
  });
}

/** Encodes what `completeTable` gave. In the format that it is `like`, only the filled cells and the new rows differ. */
export async function writeTable(table: WritableTable, options: WriteTableOptions): Promise<OutputFile> {
  const { name: given = '', like, onNote } = options;
  const format = options.format ?? formatOf(given) ?? (extensionOf(given) ? undefined : like?.format);
  if (!format || !isTableFormat(format)) throw noTable(format ?? `The extension of "${given}"`);
  const name = options.name ?? `output${entryNamed(format).extensions[0]}`;
  const chunks = await writing(name, async () =>
    (await import('./table/index.js')).writeRecords(table, {
      ...options,
      name: given,
      format,
      onNote: (note) => onNote?.(note),
    }),
  );
  return toOutputFile(name, chunks);
}
