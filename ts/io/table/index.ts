import type { FormatName } from '../dataset.js';
import type { Format } from '../format.js';
import { DATA_TYPES } from '../support/dtypes.js';
import { hintsOf } from './hints.js';
import { checkOptions } from './options.js';
import { axesOf, parseTable, toEntries, type TableSource } from './table.js';
import { rewriteTable } from './write/rewrite.js';
import { tabulate } from './write/tabulate.js';

/** The file itself is the most compact record of how it was typed, so the writer parses it again. */
interface Details extends TableSource {
  format: FormatName;
}

function delimiterOf(name: FormatName): string {
  return name === 'tsv' ? '\t' : ',';
}

export const format: Format<Details> = {
  dtypes: DATA_TYPES,
  gaps: 'own',

  read([file], settings) {
    const details: Details = {
      format: settings.format,
      bytes: file.bytes.slice(),
      delimiter: delimiterOf(settings.format),
      options: checkOptions(settings),
      maxBytes: settings.maxBytes,
    };
    const notes: string[] = [];
    const table = parseTable(details, (note) => notes.push(note));
    const dtype = table.values.isWhole ? 'int32' : 'float64';
    return {
      data: toEntries(table),
      shape: table.shape,
      dtype,
      axes: axesOf(table),
      hints: hintsOf(table),
      notes,
      details,
    };
  },

  write(tensor, target) {
    const { details } = target;
    const delimiter = delimiterOf(target.format);
    if (!details) return [tabulate(tensor, target, delimiter)];
    const table = parseTable(details, () => undefined);
    return [rewriteTable(table, tensor, target, target.format === details.format ? undefined : delimiter)];
  },
};
