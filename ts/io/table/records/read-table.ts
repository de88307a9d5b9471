import { DtnnError } from '../../../base/errors.js';
import type { Warn } from '../../../table/messages.js';
import type { FormatName } from '../../dataset.js';
import type { ReadSettings } from '../../format.js';
import { checkOptions } from '../options.js';
import { decodeSheet, delimiterOf, type TableSource } from '../text/decode.js';
import { columnsOfSheet, type Placement } from './from-sheet.js';
import { TYPED_FORMATS } from './typed-formats.js';
import type { TableFile } from './types.js';

/** `TableFile.metadata`. The file itself is the most compact record of how it was typed, so the writer parses it again. */
export interface Original extends TableSource {
  placement?: Placement;
}

export async function readRecords(bytes: Uint8Array, settings: ReadSettings): Promise<TableFile> {
  const { format, maxBytes } = settings;
  const source: TableSource = {
    bytes: bytes.slice(),
    delimiter: delimiterOf(format),
    options: checkOptions(settings),
    maxBytes,
  };
  const notes: string[] = [];
  const warn: Warn = (note) => void notes.push(note);
  if (TYPED_FORMATS[format]) return { ...(await readTyped(format, source)), format, notes, metadata: source };

  const workbooks = format === 'xlsx' ? await import('../workbook/index.js') : undefined;
  const open = workbooks?.openSheet(source, settings.variable, warn);
  const sheet = open?.sheet ?? decodeSheet(source, warn).sheet;
  const options = open ? { ...source.options, decimal: open.sheet.mark } : source.options;
  const { placement, ...table } = columnsOfSheet(sheet, options, warn);
  const sheets = open && { variable: open.name, variables: workbooks?.listSheets(open.workbook) };
  return { format, ...table, ...sheets, notes, metadata: { ...source, placement } satisfies Original };
}

export async function readTyped(
  format: FormatName,
  { bytes, maxBytes, options }: TableSource,
): Promise<Pick<TableFile, 'names' | 'columns' | 'holdsTensor' | 'hints'>> {
  const load = TYPED_FORMATS[format];
  if (!load) throw new DtnnError('INTERNAL_ERROR', `The format ${format} has no types.`);
  const columns = await (await load()).format.read(bytes, maxBytes);
  const names = columns.map(([name]) => name);
  const { keys, value, dateOrder, timeZone, period } = options;
  const hints = { names, keys, values: value === undefined ? undefined : [value].flat(), dateOrder, timeZone, period };
  return { names, columns: Object.fromEntries(columns), holdsTensor: false, hints };
}
