// Files that hold records. They are read, filled and written by the library's functions for tables.
import { describeTable, DtnnError, type Model } from 'dtnn';
import type { TableFile } from 'dtnn/io';
import { describeCarried } from '../../display/columns.js';
import { matrixOf, type TableMatrix } from '../../display/table-matrix.js';
import { valueOfMarker } from '../data/markers.js';
import type { OpenRequest } from './request.js';
import { type MaskedCells, maskedCellsOf, type MaskSource, withoutCells } from './table-mask.js';

export interface Records extends TableMatrix {
  /** The number of rows that the table's clock lacks, whether or not they are added. */
  absentRows: number;
  /** The cells that a mask has emptied in `file`. */
  masked?: MaskedCells;
}

/** What to type for the marker that says that only empty cells are gaps. */
const EMPTY = 'empty';

async function modelIn(file: File): Promise<Model> {
  try {
    return JSON.parse(await file.text()) as Model;
  } catch (cause) {
    throw new DtnnError('INVALID_MODEL', `${file.name} is no model. Choose a file that “Save a model” made.`, {
      cause,
    });
  }
}

/** Undefined for a file that holds a tensor or is wanted as one, unless the user has said what only suits records. */
export async function recordsIn(file: TableFile, request: OpenRequest): Promise<Records | undefined> {
  // New rows would move the cells that a workbook's formulas refer to.
  const { time, by, ignore, kinds, period, newRows = file.format !== 'xlsx' } = request.options;
  const { asRecords = !file.holdsTensor || period !== undefined } = request;
  if (!asRecords && (time ?? by ?? ignore ?? request.model) === undefined) return undefined;
  const missing = request.missing?.map((marker) => (marker === EMPTY ? '' : valueOfMarker(marker)));
  const model = request.model && (await modelIn(request.model));
  const matrix = matrixOf(file, { time, by, ignore, kinds, missing, newRows, model });
  const { description } = matrix;
  if (description.variables.length === 0)
    throw new DtnnError('NOTHING_OBSERVED', `No column can be filled: ${describeCarried(description.carried)}.`);
  const { origins } =
    newRows || !description.clock?.isRegular ? description : describeTable(file, { ...matrix.options, newRows: true });
  return { ...matrix, absentRows: origins.length - rowCountOf(file) };
}

/** The table is described anew, so that nothing is learned from a masked cell. */
export async function withMask(records: Records, mask: MaskSource): Promise<Records> {
  const masked = await maskedCellsOf(mask, records);
  const matrix = matrixOf(withoutCells(records.file, masked), records.options);
  return { ...matrix, absentRows: records.absentRows, masked };
}

export function rowCountOf({ names, columns }: TableFile): number {
  return columns[names[0]].length;
}
