export { findDamage, type Damage } from './damage.js';
export type { Axis, Dataset, DataType, Direction, FormatName, NamedBytes, OutputFile, Variable } from './dataset.js';
export { describe, type Description } from './describe.js';
export { readY4m, writeY4m, type Y4mFrame } from './formats/y4m/stream.js';
export type { GapPattern } from './gap-pattern.js';
export { withGaps, type Gaps } from './gaps.js';
export { readMask, type MaskOptions } from './mask.js';
export type { ReadOptions, WriteOptions } from './options.js';
export { listVariables, read } from './read.js';
export {
  openArray,
  updateArray,
  writeZarr,
  type ArraySink,
  type OpenOptions,
  type SinkOptions,
  type StoredArray,
  type ZarrSink,
  type ZarrTarget,
} from './regions/index.js';
export { fileExtensions, formatOf } from './registry.js';
export { companions } from './select.js';
export type { OpenFile } from './support/open-file.js';
export type { TableFile, WritableTable, WriteTableOptions } from './table/records/types.js';
export { isTableFormat, readTable, writeTable } from './tables.js';
export { outputNames, write } from './write.js';
