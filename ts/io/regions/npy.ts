// A .npy file, as a grid of one array.
import type { Region } from '../../base/regions.js';
import type { GridArray, Open } from '../formats/grids/container.js';
import { MAX_HEADER_LENGTH, readNumericHeader } from '../formats/npy.js';
import { decodeEntries, encodeEntries, traits } from '../support/dtypes.js';
import { fromColumnMajor, transpose } from '../support/layout.js';
import { readRuns, runsIn, writeRuns, type Run } from '../support/open-file.js';
import { claimedSize, truncated } from '../support/refusals.js';
import { DEFAULT_VARIABLE } from '../support/variables.js';

export const open: Open = ([file], maxBytes) => {
  const {
    type,
    shape,
    littleEndian,
    columnMajor,
    dataOffset: offset,
  } = readNumericHeader(file.read(0, MAX_HEADER_LENGTH));
  const entrySize = traits[type].size;
  const size = claimedSize(shape, entrySize, Infinity);
  if (offset + size > file.size) throw truncated('the array', size, file.size - offset);
  // A column-major array is the row-major one of its axes reversed.
  const stored = (values: readonly number[]): number[] => (columnMajor ? [...values].reverse() : [...values]);
  const runsOf = (region: Region): Generator<Run> =>
    runsIn({ offset, entrySize, shape: stored(shape) }, { start: stored(region.start), shape: stored(region.shape) });
  const array: GridArray = {
    name: DEFAULT_VARIABLE,
    shape,
    type,
    attributes: new Map(),
    read(region) {
      const data = decodeEntries(
        readRuns(file, runsOf(region), claimedSize(region.shape, entrySize, maxBytes)),
        type,
        littleEndian,
      );
      return columnMajor ? fromColumnMajor(data, [...region.shape]).data : data;
    },
  };
  return {
    groups: new Map([['', new Map()]]),
    arrays: [array],
    withReplaced: () => undefined,
    overwrite(_, block) {
      const { data } = transpose({ data: block.data, shape: [...block.shape] }, stored([...shape.keys()]));
      writeRuns(file, runsOf(block), encodeEntries(data, type, littleEndian));
    },
  };
};
