import { counted, type Warn } from '../../../table/messages.js';
import type { FormatName } from '../../dataset.js';
import type { Chunks } from '../../format.js';
import { concatenate } from '../../support/bytes.js';
import { decodeSheet, delimiterOf } from '../text/decode.js';
import { UTF_8 } from '../text/encoding.js';
import { Sheet } from '../text/sheet.js';
import type * as Workbooks from '../workbook/index.js';
import { DISARMED, SheetWriter } from '../write/sheet-writer.js';
import { checkWritable, editionOf, type Edition } from './edition.js';
import { plainText } from './plain-text.js';
import type { Original } from './read-table.js';
import { rewriteSheet, spellersOf, type Speller } from './to-sheet.js';
import { TYPED_FORMATS } from './typed-formats.js';
import type { WritableTable, WriteTableOptions } from './types.js';

type Target = WriteTableOptions & { name: string; format: FormatName; onNote: Warn };

const loadWorkbooks = (): Promise<typeof Workbooks> => import('../workbook/index.js');
const ignore = (): void => undefined;

export async function writeRecords(table: WritableTable, target: Target): Promise<Chunks> {
  checkWritable(table, target);
  const edition = editionOf(table, target);
  const { name, format, like, onNote: note } = target;
  const original = like?.metadata as Original | undefined;
  const typed = await TYPED_FORMATS[format]?.();
  if (typed)
    return typed.format.write(edition, { name, note, original: like?.format === format ? original?.bytes : undefined });
  if (format !== 'xlsx') return (await asText(edition, target)).chunks;

  const { createWorkbook, openSheet, patchWorkbook } = await loadWorkbooks();
  if (like?.format === 'xlsx' && original?.placement) {
    const open = openSheet(original, like.variable, ignore);
    const spellers = spellersOf(edition, open.sheet, original.placement, { ...target, like });
    return patchWorkbook(open, changedCells(edition, spellers, original.placement.rows, table, note), note);
  }
  // A table from another format goes by way of its text. The apostrophes that keep text from running come off again.
  const { chunks, delimiter } = await asText(edition, { ...target, onNote: (text) => text !== DISARMED && note(text) });
  return createWorkbook(
    new Sheet(new TextDecoder().decode(concatenate(chunks)), delimiter),
    original?.placement?.mark ?? '.',
  );
}

async function asText(edition: Edition, target: Target): Promise<{ chunks: Chunks; delimiter: string }> {
  const { format, like, onNote: note } = target;
  const original = like?.metadata as Original | undefined;
  if (!like || !original?.placement) {
    return { chunks: plainText(edition.columns, delimiterOf(format), note), delimiter: delimiterOf(format) };
  }
  const { sheet, encoding } =
    like.format === 'xlsx'
      ? { sheet: (await loadWorkbooks()).openSheet(original, like.variable, ignore).sheet, encoding: UTF_8 }
      : decodeSheet(original, ignore);
  const { rows } = original.placement;
  const delimiter = format === like.format || format === 'xlsx' ? sheet.delimiter : delimiterOf(format);
  const writer = new SheetWriter(sheet, rows[0], format === 'xlsx' ? UTF_8 : encoding, delimiter);
  const spellers = spellersOf(edition, sheet, original.placement, { ...target, like });
  return { chunks: rewriteSheet(edition, spellers, sheet, rows, writer, note), delimiter };
}

/** A workbook gains no rows, which would move the cells that formulas refer to, and no stamps, which would be text. */
function changedCells(
  { origins, columns }: Edition,
  spellers: readonly Speller[],
  rows: Int32Array,
  { report }: WritableTable,
  note: Warn,
): Workbooks.ChangedCell[] {
  const added = origins.length - rows.length;
  if (added > 0)
    note(`The sheet lacks ${counted(added, 'row')} of its clock. A workbook gains none; a .csv file does.`);
  const changes: Workbooks.ChangedCell[] = [];
  origins.forEach((record, at) => {
    columns.forEach(({ name }, column) => {
      const text = record < 0 || report?.table?.time?.includes(name) ? undefined : spellers[column](at);
      if (text !== undefined) changes.push({ row: rows[record], column, text });
    });
  });
  return changes;
}
