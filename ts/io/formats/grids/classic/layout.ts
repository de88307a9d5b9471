import type { Region } from '../../../../base/regions.js';
import { runsIn, type Run } from '../../../support/open-file.js';
import { isRecordVariable, padded, sizeOf, slabSize, writeHeader, type Header, type StoredVariable } from './header.js';

// After the header come the variables of fixed size, each in one piece, and then the records. A record holds one slab
// of every variable that has the unlimited dimension.

/** The records of a single variable follow each other without padding. */
function recordSize(header: Header): number {
  const sizes = header.variables.filter((each) => isRecordVariable(header, each)).map((each) => slabSize(header, each));
  return sizes.length === 1 ? sizes[0] : sizes.reduce((sum, size) => sum + padded(size), 0);
}

/** The number of records, for a file that was written as a stream and does not give it. */
export function countRecords(header: Header, fileSize: number): number {
  const first = header.variables.find((variable) => isRecordVariable(header, variable));
  return first ? Math.max(Math.floor((fileSize - first.begin) / recordSize(header)), 0) : 0;
}

export function shapeOf(header: Header, { dimensions }: StoredVariable): number[] {
  return dimensions.map((index) => header.dimensions[index].length || (header.records ?? 0));
}

/** The offset after a variable's last entry. */
export function endOf(header: Header, variable: StoredVariable): number {
  const slabs = isRecordVariable(header, variable) ? (header.records ?? 0) : 1;
  return slabs ? variable.begin + (slabs - 1) * recordSize(header) + slabSize(header, variable) : 0;
}

/** Where the entries of a region lie, in their row-major order. */
export function runsOf(header: Header, variable: StoredVariable, region: Region): Generator<Run> {
  const recordStep = isRecordVariable(header, variable) ? recordSize(header) : undefined;
  const array = { offset: variable.begin, shape: shapeOf(header, variable), entrySize: sizeOf(variable.type) };
  return runsIn({ ...array, recordStep }, region);
}

/** The header with a place for each variable, and the size of its file. */
export function layOut(unplaced: Header): { header: Header; fileSize: number } {
  const header = { ...unplaced, variables: unplaced.variables.map((variable) => ({ ...variable })) };
  let position = writeHeader(header).length;
  const place = (inRecords: boolean): number => {
    for (const variable of header.variables.filter((each) => isRecordVariable(header, each) === inRecords)) {
      variable.begin = position;
      position += padded(slabSize(header, variable));
    }
    return position;
  };
  const firstRecord = place(false);
  place(true);
  const overflows = header.version === 1 && header.variables.some(({ begin }) => begin >= 2 ** 31);
  if (overflows) return layOut({ ...header, version: 2 });
  return { header, fileSize: firstRecord + (header.records ?? 0) * recordSize(header) };
}
