// Tables in .xlsx workbooks. This code is loaded only when one is read or written.
import { DtnnError } from '../../../base/errors.js';
import type { NumericArray, Tensor } from '../../../base/tensor.js';
import type { Variable } from '../../dataset.js';
import type { Chunks, Target } from '../../format.js';
import { writeZip } from '../../formats/npz/zip.js';
import { parseAnyNumber } from '../../../table/text/numbers.js';
import { listed, quoted, type Warn } from '../../../table/messages.js';
import { absentRowCount, tableIn, type FoldedTable } from '../folded.js';
import type { TableSource } from '../text/decode.js';
import { UTF_8 } from '../text/encoding.js';
import { Estimates } from '../write/estimates.js';
import { encodePieces, entriesOf } from '../write/output.js';
import { spellAddress } from './addresses.js';
import { readCells, type Cells } from './cells.js';
import { patchCells, withRecalculation, type Change } from './patch.js';
import { Workbook, type SheetEntry } from './workbook.js';
import { Worksheet } from './worksheet.js';
import type { Part } from './xml.js';

export { createWorkbook } from './create.js';

/** A sheet, with the workbook that it is in. */
export interface OpenSheet {
  workbook: Workbook;
  /** The sheet's name, its XML, and its cells. */
  name: string;
  part: Part;
  sheet: Worksheet;
}

export interface OpenWorkbook extends OpenSheet {
  table: FoldedTable;
}

/** The new text of a cell, by its place in the `Worksheet`. */
export interface ChangedCell {
  row: number;
  column: number;
  text: string;
}

/** A sheet with fewer numbers is a cover or a legend, if another has more. */
const LEAST_NUMBERS = 10;

/** Also where no sheet can be read. */
export function sheetsIn(bytes: Uint8Array, maxBytes: number): Variable[] {
  return listSheets(new Workbook(bytes, maxBytes));
}

export function listSheets({ sheets }: Workbook): Variable[] {
  return sheets.map(({ name }) => ({ name, shape: [], type: 'sheet' }));
}

/** Reads the sheet that is `wanted`, or else the first visible one that holds data. */
export function openSheet(
  { bytes, options, maxBytes }: TableSource,
  wanted: string | undefined,
  warn: Warn,
): OpenSheet {
  const workbook = new Workbook(bytes, maxBytes);
  const context = { strings: workbook.readStrings(), formats: workbook.readTimeFormats(), from1904: workbook.from1904 };
  const load = ({ name, path }: SheetEntry): { name: string; part: Part; found: Cells; numbers: number } => {
    const part = workbook.archive.part(path);
    const found = readCells(part, context);
    return { name, part, found, numbers: countNumbers(found) };
  };
  const [first, ...rest] = candidates(workbook, wanted);
  let chosen = load(first);
  for (const entry of rest) {
    if (chosen.numbers >= LEAST_NUMBERS) break;
    const next = load(entry);
    if (next.numbers > chosen.numbers) chosen = next;
  }
  const { name, part, found } = chosen;
  if (wanted === undefined && workbook.sheets.length > 1) {
    const others = workbook.sheets.filter((entry) => entry.name !== name).map((entry) => quoted(entry.name));
    warn(`Read the sheet ${quoted(name)}. For ${listed(others)}, give \`variable\`.`);
  }
  return { workbook, name, part, sheet: new Worksheet(found, options.decimal, maxBytes) };
}

export function openWorkbook(source: TableSource, wanted: string | undefined, warn: Warn): OpenWorkbook {
  const open = openSheet(source, wanted, warn);
  const options = { ...source.options, decimal: open.sheet.mark };
  return { ...open, table: tableIn(open.sheet, UTF_8, options, source.maxBytes, warn) };
}

function candidates({ sheets }: Workbook, wanted: string | undefined): SheetEntry[] {
  // A damaged workbook could list one large part over and over.
  const visible = [...new Map(sheets.filter(({ isHidden }) => !isHidden).map((entry) => [entry.path, entry])).values()];
  if (wanted === undefined) return visible.length > 0 ? visible : sheets.slice(0, 1);
  const named = sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (named) return [named];
  const names = listed(sheets.map(({ name }) => quoted(name)));
  throw new DtnnError('INVALID_OPTION', `There is no sheet ${quoted(wanted)}. The sheets are ${names}.`);
}

function countNumbers({ cells }: Cells): number {
  let count = 0;
  for (const { text } of cells) {
    if (text.length < 40 && Number.isFinite(parseAnyNumber(text)) && ++count >= LEAST_NUMBERS) break;
  }
  return count;
}

/** The workbook with a tensor's values in the cells that changed. */
export function rewriteWorkbook(open: OpenWorkbook, tensor: Tensor<NumericArray>, target: Target): Chunks {
  const { table } = open;
  const estimates = new Estimates(table, entriesOf(tensor, target), target);
  const cells: ChangedCell[] = [];
  table.frame.rows.forEach((row, record) => {
    const start = estimates.startOf(record);
    table.layout.values.forEach((column, index) => {
      const text = estimates.change(record, start, index);
      if (text !== undefined) cells.push({ row, column, text: text === 'NaN' ? '' : text });
    });
  });
  const chunks = patchWorkbook(open, cells, target.note);
  const absent = absentRowCount(table);
  if (absent > 0)
    target.note(`The sheet has no row for ${absent} of the table's keys. Rows are added only in a .csv file.`);
  return chunks;
}

/** The workbook with new text in some cells of its sheet. Every other part is copied, still packed. */
export function patchWorkbook({ workbook, part, sheet }: OpenSheet, cells: readonly ChangedCell[], note: Warn): Chunks {
  const changes = changesIn(sheet, cells, note);
  const replaced = new Map([[part.name, patchCells(part, changes)]]);
  if (changes.length > 0 && (sheet.hasFormulas || workbook.hasFormulas)) {
    replaced.set(workbook.main.name, withRecalculation(workbook.main));
    note('Formulas keep their old results until the workbook is opened in a spreadsheet.');
  }
  return writeZip(
    workbook.archive.members.map((member) => {
      const pieces = replaced.get(member.name);
      return pieces ? { name: member.name, deflated: true, content: encodePieces(pieces) } : member;
    }),
  );
}

function changesIn(sheet: Worksheet, cells: readonly ChangedCell[], note: Warn): Change[] {
  const changes: Change[] = [];
  const spared: string[] = [];
  for (const { row, column, text } of cells) {
    const address = sheet.addressOf(row, column);
    if (sheet.isFormula(row, column) || sheet.isCovered(row, column)) spared.push(spellAddress(address));
    else changes.push({ row: address.row, column: address.column, text });
  }
  if (spared.length > 0) note(`Formulas and merged cells were left as they are: ${listed(spared)}.`);
  return changes.sort((a, b) => a.row - b.row || a.column - b.column);
}
