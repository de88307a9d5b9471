import { entryCount, type NumericArray, type Tensor } from '../../base/tensor.js';
import type { FormatName } from '../dataset.js';
import type { Chunks, Contents, Format, Target } from '../format.js';
import { concatenate } from '../support/bytes.js';
import { DATA_TYPES } from '../support/dtypes.js';
import { hintsOf } from './hints.js';
import { checkOptions } from './options.js';
import { axesOf, parseTable, toEntries, type FoldedTable } from './folded.js';
import { plainText } from './records/plain-text.js';
import { readRecords, readTyped } from './records/read-table.js';
import { TYPED_FORMATS } from './records/typed-formats.js';
import { writeRecords } from './records/write-table.js';
import { delimiterOf, type TableSource } from './text/decode.js';
import { UTF_8 } from './text/encoding.js';
import { Sheet } from './text/sheet.js';
import type * as Workbooks from './workbook/index.js';
import { checkFitsSheet } from './workbook/limits.js';
import { rewriteTable } from './write/rewrite.js';
import { DISARMED } from './write/sheet-writer.js';
import { tabulate } from './write/tabulate.js';

export { readRecords, writeRecords };

/** The file itself is the most compact record of how it was typed, so the writer parses it again. */
interface Details extends TableSource {
  format: FormatName;
  /** In a workbook, the name of the sheet. */
  sheet?: string;
}

const loadWorkbooks = (): Promise<typeof Workbooks> => import('./workbook/index.js');
const ignore = (): void => undefined;

function contentsOf(table: FoldedTable, notes: string[], details: Details): Contents<Details> {
  const dtype = table.values.isWhole ? 'int32' : 'float64';
  const { shape } = table;
  return { data: toEntries(table), shape, dtype, axes: axesOf(table), hints: hintsOf(table), notes, details };
}

/** A table from another format goes by way of its text. */
async function writeWorkbook(tensor: Tensor<NumericArray>, target: Target<Details>): Promise<Chunks> {
  const { createWorkbook, openWorkbook, rewriteWorkbook } = await loadWorkbooks();
  const { details } = target;
  if (details?.format === 'xlsx') return rewriteWorkbook(openWorkbook(details, details.sheet, ignore), tensor, target);
  // The apostrophes that keep text from running as a formula come off again.
  const note = (text: string): void => {
    if (text !== DISARMED) target.note(text);
  };
  const table = details && parseTable(details, ignore);
  const chunks = table
    ? rewriteTable({ ...table, ...UTF_8 }, tensor, { ...target, note })
    : tabulate(tensor, target, ',');
  const sheet = new Sheet(new TextDecoder().decode(concatenate(chunks)), table?.frame.sheet.delimiter ?? ',');
  return createWorkbook(sheet, table?.values.mark ?? '.');
}

/** A format with types is folded by way of its text. */
async function asText(details: Details): Promise<Details> {
  const { names, columns } = await readTyped(details.format, details);
  const chunks = plainText(
    names.map((name) => ({ name, cells: columns[name] })),
    ',',
    ignore,
  );
  return {
    ...details,
    bytes: concatenate(chunks),
    options: { header: true, ...details.options, decimal: '.', encoding: 'utf-8' },
  };
}

/** And a tensor is written in such a format by way of its text too. */
async function writeTyped(tensor: Tensor<NumericArray>, target: Target<Details>): Promise<Chunks> {
  const bytes = concatenate(await writeText(tensor, { ...target, format: 'csv', note: ignore }));
  const { header, decimal, encoding } = target.details?.options ?? {};
  const like = await readRecords(bytes, { format: 'csv', maxBytes: Infinity, keys: [], header, decimal, encoding });
  return writeRecords(like, { name: target.name, format: target.format, like, onNote: target.note });
}

async function writeText(tensor: Tensor<NumericArray>, target: Target<Details>): Promise<Chunks> {
  const { details } = target;
  const delimiter = delimiterOf(target.format);
  if (!details) return tabulate(tensor, target, delimiter);
  const table =
    details.format === 'xlsx'
      ? (await loadWorkbooks()).openWorkbook(details, details.sheet, ignore).table
      : parseTable(details, ignore);
  return rewriteTable(table, tensor, target, target.format === details.format ? undefined : delimiter);
}

/** The formats of tables are one `Format`, so that a table which is read from one can be written as another. */
export const format: Format<Details> = {
  dtypes: DATA_TYPES,
  gaps: 'own',

  async read([file], settings) {
    const own: Details = {
      format: settings.format,
      bytes: file.bytes.slice(),
      delimiter: delimiterOf(settings.format),
      options: checkOptions(settings),
      maxBytes: settings.maxBytes,
    };
    const details = TYPED_FORMATS[own.format] ? await asText(own) : own;
    const notes: string[] = [];
    const warn = (note: string): void => void notes.push(note);
    if (details.format !== 'xlsx') return contentsOf(parseTable(details, warn), notes, details);
    const { listSheets, openWorkbook } = await loadWorkbooks();
    const { workbook, name, table } = openWorkbook(details, settings.variable, warn);
    return {
      ...contentsOf(table, notes, { ...details, sheet: name }),
      variable: name,
      variables: listSheets(workbook),
    };
  },

  async variables([file], { format, maxBytes }) {
    return format === 'xlsx' ? (await loadWorkbooks()).sheetsIn(file.bytes, maxBytes) : [];
  },

  plan({ name, format, shape, details }) {
    // A tensor from elsewhere is a matrix, or else a row for each entry.
    const [rows, columns] = shape.length === 2 ? shape : [entryCount(shape) + 1, shape.length + 1];
    if (format === 'xlsx' && !details) checkFitsSheet(rows, columns);
    return [name];
  },

  async write(tensor, target) {
    if (target.format === 'xlsx') return [await writeWorkbook(tensor, target)];
    return [await (TYPED_FORMATS[target.format] ? writeTyped : writeText)(tensor, target)];
  },
};
