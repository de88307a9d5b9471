import { whole, type Region } from '../../../../base/regions.js';
import { entryCount, type NumericArray } from '../../../../base/tensor.js';
import type { DataType } from '../../../dataset.js';
import { decodeEntries, encodeEntries } from '../../../support/dtypes.js';
import { readRuns, writeRuns, type OpenFile } from '../../../support/open-file.js';
import { checkLimit, claimedSize, malformed, truncated } from '../../../support/refusals.js';
import { changesBetween, historyWith, type Attributes } from '../attributes.js';
import type { GridArray, Open, Replacement } from '../container.js';
import {
  decodeAttribute,
  encodeAttribute,
  hasType,
  padded,
  readHeader,
  sizeOf,
  writeHeader,
  type Header,
  type StoredAttribute,
  type StoredVariable,
} from './header.js';
import { countRecords, endOf, layOut, runsOf, shapeOf } from './layout.js';

/** The longest typed array that every host can make. */
const MAX_FILE_SIZE = 2 ** 32;
const MAX_HEADER_SIZE = 2 ** 28;
const MOVED_AT_ONCE = 2 ** 24;

function decodeAttributes(stored: ReadonlyMap<string, StoredAttribute>): Attributes {
  return new Map([...stored].map(([name, attribute]) => [name, decodeAttribute(attribute)]));
}

function checkExtent(header: Header, fileSize: number): void {
  for (const variable of header.variables) {
    const end = endOf(header, variable);
    if (end > fileSize)
      throw truncated(`the variable ${variable.name}`, end - variable.begin, fileSize - variable.begin);
  }
  // Only padding may be absent.
  if (layOut(header).fileSize > fileSize + 4) throw malformed('The header is damaged: its variables overlap.');
}

function readBytes(file: OpenFile, header: Header, variable: StoredVariable, region: Region): Uint8Array {
  return readRuns(file, runsOf(header, variable, region), entryCount(region.shape) * sizeOf(variable.type));
}

/** The header does not give its own length, so ever more of the file is tried. */
function headerOf(file: OpenFile, length = 2 ** 16): Header {
  try {
    return readHeader(file.read(0, length));
  } catch (error) {
    if (length >= Math.min(file.size, MAX_HEADER_SIZE)) throw error;
    return headerOf(file, 16 * length);
  }
}

/** A whole file. `contentOf` gives the big-endian entries of the variable at a position. */
export function assemble(unplaced: Header, contentOf: (index: number) => Uint8Array): Uint8Array {
  const { header, fileSize } = layOut(unplaced);
  checkLimit('The file', fileSize, MAX_FILE_SIZE);
  const file = new Uint8Array(fileSize);
  file.set(writeHeader(header));
  header.variables.forEach((variable, index) => {
    const content = contentOf(index);
    let position = 0;
    for (const { offset, length } of runsOf(header, variable, whole(shapeOf(header, variable)))) {
      file.set(content.subarray(position, (position += length)), offset);
    }
  });
  return file;
}

function changed(variable: StoredVariable, array: GridArray, replacement: Replacement): StoredVariable {
  const attributes = new Map(variable.attributes);
  for (const [name, value] of changesBetween(array.attributes, replacement.attributes)) {
    if (value === undefined) attributes.delete(name);
    else attributes.set(name, encodeAttribute(value));
  }
  return { ...variable, attributes, type: replacement.dtype };
}

function withHistory(header: Header, line: string | undefined): Header {
  if (line === undefined) return header;
  const history = encodeAttribute(historyWith(decodeAttributes(header.attributes), line));
  return { ...header, attributes: new Map(header.attributes).set('history', history) };
}

/** Where the header has outgrown its room, all the entries move back, the last ones first. */
function replaceHeader(file: OpenFile, header: Header): void {
  const start = header.variables.reduce((least, { begin }) => Math.min(least, begin), file.size);
  const shiftFor = (version: number): number => padded(Math.max(writeHeader({ ...header, version }).length - start, 0));
  const overflows = header.version === 1 && header.variables.some(({ begin }) => begin + shiftFor(1) >= 2 ** 31);
  const version = overflows ? 2 : header.version;
  const shift = shiftFor(version);
  for (let end = file.size; shift > 0 && end > start; end -= MOVED_AT_ONCE) {
    const from = Math.max(end - MOVED_AT_ONCE, start);
    file.write?.(from + shift, file.read(from, end - from).slice());
  }
  const variables = header.variables.map((variable) => ({ ...variable, begin: variable.begin + shift }));
  file.write?.(0, writeHeader({ ...header, version, variables }));
}

/** NetCDF's classic format, with its variants for 64-bit offsets and 64-bit data. */
export const open: Open = ([file], maxBytes) => {
  const header = headerOf(file);
  header.records ??= countRecords(header, file.size);
  checkExtent(header, file.size);
  const arrays = header.variables.map((variable): GridArray => ({
    name: variable.name,
    shape: shapeOf(header, variable),
    type: variable.type,
    dimensions: variable.dimensions.map((index) => header.dimensions[index].name),
    attributes: decodeAttributes(variable.attributes),
    hasDefaultFill: true,
    read(region): NumericArray {
      claimedSize(region.shape, sizeOf(variable.type), maxBytes);
      return decodeEntries(readBytes(file, header, variable, region), variable.type as DataType, false);
    },
  }));
  return {
    groups: new Map([['', decodeAttributes(header.attributes)]]),
    arrays,
    overwrite(array, block) {
      const variable = header.variables[arrays.indexOf(array)];
      writeRuns(file, runsOf(header, variable, block), encodeEntries(block.data, variable.type as DataType, false));
    },
    addHistory: (line) => replaceHeader(file, withHistory(header, line)),
    withReplaced(array, replacement) {
      if (!hasType(header, replacement.dtype)) return undefined;
      const variables = header.variables.map((variable, index) =>
        arrays[index] === array ? changed(variable, array, replacement) : variable,
      );
      const contentOf = (index: number): Uint8Array =>
        arrays[index] === array
          ? encodeEntries(replacement.entries, replacement.dtype, false)
          : readBytes(file, header, header.variables[index], whole(arrays[index].shape));
      return [[assemble({ ...withHistory(header, replacement.history), variables }, contentOf)]];
    },
  };
};
