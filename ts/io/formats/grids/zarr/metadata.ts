import type { DataType } from '../../../dataset.js';
import { isDataType, isFloat } from '../../../support/dtypes.js';
import { typeOfCode, codeOfType } from '../../../support/numpy.js';
import { malformed, unsupported } from '../../../support/refusals.js';
import { changesBetween, typed, type Attributes } from '../attributes.js';
import { isObject, objectIn, type Json, type JsonObject } from './json.js';
import type { CodecSpec, Storage } from './storage.js';
import { formatFill, formatFillAttribute, fromAttribute, parseFill, toAttributes } from './values.js';

/** The metadata of an array or a group. Version 2 keeps its two parts in two files, and version 3 in one. */
export interface Node {
  version: 2 | 3;
  document: JsonObject;
  attributes: JsonObject;
}

/** Where xarray keeps the names of the dimensions in version 2. */
const DIMENSIONS = '_ARRAY_DIMENSIONS';
const MAX_AXES = 64;

export function lengthsIn(value: Json | undefined, least: number, rank?: number): number[] {
  const isLength = (item: Json): item is number => Number.isSafeInteger(item) && (item as number) >= least;
  const fits = (length: number): boolean => (rank === undefined ? length <= MAX_AXES : length === rank);
  if (Array.isArray(value) && fits(value.length) && value.every(isLength)) return value;
  throw malformed('The metadata gives an impossible shape for an array or its chunks.');
}

/** A `DataType`, or what else the array holds. */
export function typeOf({ version, document }: Node): string {
  const { dtype, data_type: type } = document;
  if (version === 2) return typeof dtype === 'string' ? typeOfCode(dtype.replace(/^[<>|]/, '')) : 'structured';
  const name = isObject(type) ? type.name : type;
  return typeof name === 'string' ? name.replace(/^complex\d+$/, 'complex') : 'unknown';
}

export function dimensionsOf({ document, attributes }: Node, rank: number): string[] | undefined {
  const names = document.dimension_names ?? attributes[DIMENSIONS];
  const isName = (name: Json): name is string => typeof name === 'string' && name !== '';
  return Array.isArray(names) && names.length === rank && names.every(isName) ? names : undefined;
}

/**
 * Whether `fill_value` marks gaps, as it does in the version 2 that xarray writes. Elsewhere it is most often 0, and
 * only says what an absent chunk holds.
 */
function fillMarksGaps({ version, attributes }: Node): boolean {
  return version === 2 && DIMENSIONS in attributes;
}

export function attributesOf(node: Node): Attributes {
  const attributes = toAttributes(node.attributes);
  attributes.delete(DIMENSIONS);
  const type = typeOf(node);
  const fill = node.attributes._FillValue ?? (fillMarksGaps(node) ? node.document.fill_value : null) ?? null;
  if (fill === null) attributes.delete('_FillValue');
  else if (isDataType(type)) attributes.set('_FillValue', parseFill(fill, type));
  return attributes;
}

export function codecsIn(list: Json | undefined): CodecSpec[] {
  if (!Array.isArray(list)) throw malformed('The metadata lists no codecs.');
  return list.map((item) => {
    const { name, configuration } = isObject(item) ? item : { name: item, configuration: {} };
    if (typeof name !== 'string') throw malformed('A codec has no name.');
    return { name: name.replace(/^numcodecs\./, ''), configuration: objectIn(configuration) };
  });
}

function storage2(
  { dtype, order, chunks, filters, compressor, dimension_separator }: JsonObject,
  rank: number,
): Omit<Storage, 'dtype' | 'fill'> {
  if (order !== 'C' && order !== 'F') throw malformed('The metadata gives no order, "C" or "F".');
  const reversed = Array.from({ length: rank }, (_, axis) => rank - 1 - axis);
  const steps = [filters ?? [], compressor ?? []].flat().map(objectIn);
  return {
    chunk: lengthsIn(chunks, 1, rank),
    codecs: codecsIn([
      ...(order === 'F' ? [{ name: 'transpose', configuration: { order: reversed } }] : []),
      { name: 'bytes', configuration: { endian: (dtype as string).startsWith('>') ? 'big' : 'little' } },
      ...steps.map((configuration) => ({ name: configuration.id, configuration })),
    ]),
    keyOf: (index: readonly number[]) => index.join(dimension_separator === '/' ? '/' : '.') || '0',
  };
}

function storage3(
  { chunk_grid, chunk_key_encoding, codecs, storage_transformers }: JsonObject,
  rank: number,
): Omit<Storage, 'dtype' | 'fill'> {
  const [grid, keys] = codecsIn([chunk_grid ?? null, chunk_key_encoding ?? null]);
  if (grid.name !== 'regular') throw unsupported(`The chunk grid is "${grid.name}". Only a regular one is read.`);
  if (keys.name !== 'default' && keys.name !== 'v2')
    throw unsupported(`Chunk keys of kind "${keys.name}" are not read.`);
  if ([storage_transformers ?? []].flat().length) throw unsupported('Storage transformers are not read.');
  const separator = keys.configuration.separator ?? (keys.name === 'v2' ? '.' : '/');
  if (separator !== '.' && separator !== '/') throw malformed('The separator of chunk keys must be "." or "/".');
  return {
    chunk: lengthsIn(grid.configuration.chunk_shape, 1, rank),
    codecs: codecsIn(codecs),
    keyOf: (index: readonly number[]) => (keys.name === 'v2' ? index : ['c', ...index]).join(separator) || '0',
  };
}

export function storageOf(node: Node, rank: number): Storage {
  const dtype = typeOf(node) as DataType;
  const fill = node.document.fill_value ?? (isFloat(dtype) ? 'NaN' : 0);
  return { dtype, fill: parseFill(fill, dtype)[0], ...(node.version === 2 ? storage2 : storage3)(node.document, rank) };
}

/** An array in the version and the compression that every reader and host has. It has no type or attributes yet. */
export function newNode(shape: number[], chunks: number[], dimensions: readonly string[]): Node {
  const compressor = { id: 'zlib', level: 1 };
  return {
    version: 2,
    document: { zarr_format: 2, shape, chunks, order: 'C', compressor },
    attributes: { [DIMENSIONS]: [...dimensions] },
  };
}

/** Filters and codecs may be bound to the old type, so they give way to the usual ones. */
function withType({ version, document }: Node, dtype: DataType): JsonObject {
  if (version === 2) return { ...document, dtype: codeOfType(dtype), fill_value: null, filters: null };
  const codecs = [
    { name: 'bytes', configuration: { endian: 'little' } },
    { name: 'zstd', configuration: { level: 0, checksum: false } },
  ];
  return { ...document, data_type: dtype, fill_value: formatFill(isFloat(dtype) ? NaN : 0, dtype), codecs };
}

/** An array's metadata with another type or other attributes. The node itself is returned if nothing changes. */
export function changed(node: Node, dtype: DataType, before: Attributes, after: Attributes): Node {
  const changes = changesBetween(before, after);
  const hasType = dtype === typeOf(node);
  if (hasType && !changes.length) return node;
  const document = hasType ? { ...node.document } : withType(node, dtype);
  const attributes = { ...node.attributes };
  for (const [name, value] of changes) attributes[name] = value === undefined ? undefined : fromAttribute(value);

  const marker = after.get('_FillValue');
  const fill = ArrayBuffer.isView(marker) ? typed(dtype, [marker[0]])[0] : undefined;
  if (fillMarksGaps(node)) {
    document.fill_value = fill === undefined ? null : formatFill(fill, dtype);
    attributes._FillValue = undefined;
  } else if (fill !== undefined) {
    attributes._FillValue = (node.version === 3 ? formatFillAttribute : formatFill)(fill, dtype);
  }
  return { version: node.version, document, attributes };
}
