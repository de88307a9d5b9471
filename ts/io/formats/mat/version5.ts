import { formatShape, type NumericArray } from '../../../base/tensor.js';
import type { DataType, Variable } from '../../dataset.js';
import { decodeLatin1, section, viewOf } from '../../support/bytes.js';
import { inflateUpTo, unzlib } from '../../support/deflate.js';
import { decodeEntries, dtypeWithCode, isBigIntArray, traits } from '../../support/dtypes.js';
import { checkLimit, claimedSize, malformed } from '../../support/refusals.js';
import {
  CLASSES,
  COMPLEX_FLAG,
  COMPRESSED,
  ELEMENT_TYPES,
  HEADER_LENGTH,
  LOGICAL_FLAG,
  MATRIX,
  readElement,
} from './elements.js';

/** A top-level element. */
export interface StoredVariable {
  /** The one without a name is MATLAB's own: it holds the content of objects. */
  variable: Variable;
  /** As it is in the file, with its tag. */
  bytes: Uint8Array;
}

/** Enough for the flags, shape and name of a variable. */
const DESCRIPTION_LENGTH = 1024;

/** `end` is where the content starts. */
export function readDescription(matrix: Uint8Array, littleEndian: boolean): { variable: Variable; end: number } {
  if (viewOf(section(matrix, 0, 8, 'a variable')).getUint32(0, littleEndian) !== MATRIX) {
    throw malformed('The file is damaged: it holds something that is not a variable.');
  }
  const first = readElement(matrix, 8, littleEndian);
  const flags = viewOf(first.content).getUint32(0, littleEndian);
  const kind = CLASSES.at(flags & 0xff) ?? 'unknown';
  const second = readElement(matrix, first.end, littleEndian);
  // Strings, tables and the like have no shape here.
  if (kind === 'opaque')
    return { variable: { name: decodeLatin1(second.content), shape: [], type: 'object' }, end: second.end };
  if (second.content.length % 4 || second.content.length > 256) throw malformed('The shape of a variable is damaged.');
  const shape = Array.from(decodeEntries(second.content, 'int32', littleEndian) as Int32Array);
  const name = readElement(matrix, second.end, littleEndian);
  const type = kind === 'sparse' ? kind : flags & COMPLEX_FLAG ? 'complex' : flags & LOGICAL_FLAG ? 'bool' : kind;
  return { variable: { name: decodeLatin1(name.content), shape, type }, end: name.end };
}

/** Unpacks no more of each variable than its description. */
export function scanVariables(bytes: Uint8Array, littleEndian: boolean): StoredVariable[] {
  const found: StoredVariable[] = [];
  for (let start = HEADER_LENGTH; start < bytes.length;) {
    const { type, content, end } = readElement(bytes, start, littleEndian);
    const element = bytes.subarray(start, end);
    const matrix = type === COMPRESSED ? inflateUpTo(content, 'zlib', DESCRIPTION_LENGTH) : element;
    found.push({ variable: readDescription(matrix, littleEndian).variable, bytes: element });
    start = end;
  }
  return found;
}

/** A top-level element as a MATRIX. */
export function unpack(element: Uint8Array, littleEndian: boolean, maxBytes: number): Uint8Array {
  const { type, content } = readElement(element, 0, littleEndian);
  if (type !== COMPRESSED) return element;
  const size = 8 + viewOf(inflateUpTo(content, 'zlib', 8)).getUint32(4, littleEndian);
  checkLimit('The variable', size, maxBytes);
  // Some writers count the last padding and do not write it, or the reverse.
  return unzlib(content, 'the variable', size - 7, size + 7);
}

/** The entries of a numeric variable, column-major. They never share the file's memory. */
export function readEntries(
  { variable, bytes }: StoredVariable,
  littleEndian: boolean,
  maxBytes: number,
): NumericArray {
  const { size, array } = traits[variable.type as DataType];
  const count = claimedSize(variable.shape, size, maxBytes) / size;
  const matrix = unpack(bytes, littleEndian, maxBytes);
  const { type, content } = readElement(matrix, readDescription(matrix, littleEndian).end, littleEndian);
  const storedType = dtypeWithCode(ELEMENT_TYPES, type);
  if (!storedType || content.length !== count * traits[storedType].size) {
    throw malformed(`The entries of ${variable.name} do not fit its shape, ${formatShape(variable.shape)}.`);
  }
  const stored = decodeEntries(content, storedType, littleEndian);
  if (storedType === variable.type) return stored.buffer === bytes.buffer ? stored.slice() : stored;
  // MATLAB stores whole numbers in the narrowest type that holds them, whatever their class.
  const data = new array(count);
  const convert = isBigIntArray(data) ? BigInt : Number;
  for (let i = 0; i < count; i++) data[i] = convert(stored[i]);
  return data;
}
