import { indicesOf, type Region } from '../../../../base/regions.js';
import { entryCount, rowMajorStrides } from '../../../../base/tensor.js';
import { isRecordVariable, padded, sizeOf, slabSize, writeHeader, type Header, type StoredVariable } from './header.js';

// After the header come the variables of fixed size, each in one piece, and then the records. A record holds one slab
// of every variable that has the unlimited dimension.

/** A stretch of the file, in bytes. */
export interface Run {
  offset: number;
  length: number;
}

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
export function* runsOf(header: Header, variable: StoredVariable, { start, shape }: Region): Generator<Run> {
  const full = shapeOf(header, variable);
  const size = sizeOf(variable.type);
  const steps = rowMajorStrides(full).map((stride) => stride * size);
  const firstJoined = Number(isRecordVariable(header, variable));
  if (firstJoined) steps[0] = recordSize(header);
  let outer = Math.max(shape.length - 1, firstJoined);
  while (outer > firstJoined && shape[outer] === full[outer]) outer--;
  const length = entryCount(shape.slice(outer)) * size;
  const first = start.reduce((sum, at, axis) => sum + at * steps[axis], variable.begin);
  for (const index of indicesOf(shape.slice(0, outer))) {
    yield { offset: index.reduce((sum, at, axis) => sum + at * steps[axis], first), length };
  }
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
