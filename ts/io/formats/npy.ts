import type { NumericArray, Tensor } from '../../base/tensor.js';
import type { DataType } from '../dataset.js';
import type { Chunks, Contents, Format, Target } from '../format.js';
import { decodeLatin1, encodeLatin1, section, viewOf } from '../support/bytes.js';
import { DATA_TYPES, decodeEntries, encodeEntries, isDataType, traits } from '../support/dtypes.js';
import { fromColumnMajor } from '../support/layout.js';
import { codeOfType, typeOfCode } from '../support/numpy.js';
import { claimedSize, complexData, malformed, unsupported } from '../support/refusals.js';
import { store } from '../support/store.js';

const MAGIC = '\x93NUMPY';
const ALIGNMENT = 64;
const MAX_AXES = 64;

/** No header of a plain array comes near this. */
export const MAX_HEADER_LENGTH = 2 ** 14;

interface Header {
  /** A `DataType`, or what else the array holds. */
  type: string;
  shape: number[];
  littleEndian: boolean;
  columnMajor: boolean;
  dataOffset: number;
}

export function readHeader(bytes: Uint8Array): Header {
  if (decodeLatin1(bytes.subarray(0, MAGIC.length)) !== MAGIC) throw malformed('This is not a NumPy array.');
  const start = section(bytes, 0, 12, 'the header');
  const version = start[6];
  if (version < 1 || version > 3) throw unsupported(`Version ${version} of the NumPy format is not known.`);
  const [offset, length] =
    version === 1 ? [10, viewOf(start).getUint16(8, true)] : [12, viewOf(start).getUint32(8, true)];
  const text = decodeLatin1(section(bytes, offset, Math.min(length, MAX_HEADER_LENGTH - offset), 'the header'));

  const descr = /['"]descr['"]\s*:\s*(?:['"]([<>|=]?)(\w+)|\[)/.exec(text);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text);
  const lengths = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(text);
  if (!descr || !order || !lengths) throw malformed('The header lacks its type, order or shape.');
  const code = descr.at(2) ?? '';
  const shape = (lengths[1].match(/\d+/g) ?? []).map(Number);
  if (shape.length > MAX_AXES) throw malformed(`The header gives ${shape.length} axes.`);
  return {
    type: typeOfCode(code),
    shape,
    littleEndian: descr[1] !== '>',
    columnMajor: order[1] === 'True',
    dataOffset: offset + length,
  };
}

/** The header of an array that can be read. A single number is an array of one. */
export function readNumericHeader(bytes: Uint8Array): Header & { type: DataType } {
  const { type, shape, ...header } = readHeader(bytes);
  if (type === 'complex') throw complexData();
  if (!isDataType(type)) throw unsupported(`The array holds ${type} entries, not plain real numbers.`);
  return { ...header, type, shape: shape.length ? shape : [1] };
}

export function readArray(bytes: Uint8Array, maxBytes: number): Contents<never> {
  const { type, shape, littleEndian, columnMajor, dataOffset } = readNumericHeader(bytes);
  const size = claimedSize(shape, traits[type].size, maxBytes);
  const data = decodeEntries(section(bytes, dataOffset, size, 'the array'), type, littleEndian);
  return { ...(columnMajor ? fromColumnMajor(data, shape) : { data, shape }), dtype: type };
}

export function writeArray(tensor: Tensor<NumericArray>, target: Target): Chunks {
  const { dtype, shape } = target;
  const descr = codeOfType(dtype);
  const fields = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape.join(', ')}${shape.length === 1 ? ',' : ''}), }`;
  const start = `${MAGIC}\x01\x00\x00\x00${fields}`;
  const header = encodeLatin1(`${start.padEnd(Math.ceil((start.length + 1) / ALIGNMENT) * ALIGNMENT - 1)}\n`);
  viewOf(header).setUint16(8, header.length - 10, true);
  return [header, encodeEntries(store(tensor, target).data, dtype)];
}

export const format: Format = {
  dtypes: DATA_TYPES,
  gaps: 'nan',
  read: ([{ bytes }], { maxBytes }) => readArray(bytes, maxBytes),
  write: (tensor, target) => [writeArray(tensor, target)],
};
