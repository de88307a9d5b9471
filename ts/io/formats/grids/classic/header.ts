import { entryCount } from '../../../../base/tensor.js';
import type { DataType } from '../../../dataset.js';
import type { Chunks } from '../../../format.js';
import { concatenate, encodeLatin1, section, viewOf } from '../../../support/bytes.js';
import { decodeEntries, dtypeOf, encodeEntries, traits } from '../../../support/dtypes.js';
import { malformed, unsupported } from '../../../support/refusals.js';
import type { Attribute } from '../attributes.js';

// The header lists the dimensions, the attributes and the variables, big-endian and padded to 4 bytes. Version 1 has
// offsets of 32 bits, version 2 ("64-bit offset") of 64, and version 5 ("64-bit data") also counts in 64.

export type Type = DataType | 'char';

/** An attribute as it is stored, so that text in any encoding is written back as it was. */
export interface StoredAttribute {
  type: Type;
  bytes: Uint8Array;
}

export interface StoredVariable {
  name: string;
  /** Positions in `Header.dimensions`. */
  dimensions: number[];
  attributes: Map<string, StoredAttribute>;
  type: Type;
  /** The offset of its first entry in the file. */
  begin: number;
}

export interface Header {
  version: number;
  /** The length of the unlimited dimension, or undefined if it must be told from the size of the file. */
  records: number | undefined;
  /** The unlimited one has length 0. */
  dimensions: { name: string; length: number }[];
  attributes: Map<string, StoredAttribute>;
  variables: StoredVariable[];
}

/** A type's code is its position, counted from 1. Only version 5 has more than the first six. */
// prettier-ignore
const TYPES: readonly Type[] = [
  'int8', 'char', 'int16', 'int32', 'float32', 'float64', 'uint8', 'uint16', 'uint32', 'int64', 'uint64',
];
const [DIMENSIONS, VARIABLES, ATTRIBUTES] = [10, 11, 12];
const MAX_AXES = 1024;

export function hasType({ version }: Header, type: Type): boolean {
  return TYPES.slice(0, version === 5 ? undefined : 6).includes(type);
}

export function sizeOf(type: Type): number {
  return type === 'char' ? 1 : traits[type].size;
}

export function padded(length: number): number {
  return Math.ceil(length / 4) * 4;
}

export function isRecordVariable(header: Header, { dimensions }: StoredVariable): boolean {
  return dimensions.length > 0 && header.dimensions[dimensions[0]].length === 0;
}

/** The bytes of a variable, or of one of its records, without padding. */
export function slabSize(header: Header, { dimensions, type }: StoredVariable): number {
  return entryCount(dimensions.map((index) => header.dimensions[index].length || 1)) * sizeOf(type);
}

export function decodeAttribute({ type, bytes }: StoredAttribute): Attribute {
  return type === 'char' ? new TextDecoder().decode(bytes).split('\0')[0] : decodeEntries(bytes, type, false);
}

export function encodeAttribute(value: Attribute): StoredAttribute {
  if (!ArrayBuffer.isView(value)) return { type: 'char', bytes: new TextEncoder().encode([value].flat().join(' ')) };
  return { type: dtypeOf(value), bytes: encodeEntries(value, dtypeOf(value), false) };
}

export function readHeader(bytes: Uint8Array): Header {
  let position = 0;
  const take = (length: number): Uint8Array => {
    const part = section(bytes, position, length, 'the header');
    position += padded(length);
    return part;
  };
  const version = take(4)[3];
  if (![1, 2, 5].includes(version)) throw unsupported(`Version ${version} of the NetCDF format is not known.`);
  const integer = (wide = false): number =>
    wide ? Number(viewOf(take(8)).getBigUint64(0)) : viewOf(take(4)).getUint32(0);
  const count = (): number => integer(version === 5);
  const name = (): string => new TextDecoder().decode(take(count()));
  const type = (): Type => {
    const code = integer();
    if (code < 1 || code > TYPES.length) throw malformed(`The header is damaged: there is no type ${code}.`);
    return TYPES[code - 1];
  };
  // Each item takes bytes of the file, so a false count ends in an error and not in a long list.
  const repeat = <Item>(length: number, item: () => Item): Item[] => {
    const items: Item[] = [];
    while (items.length < length) items.push(item());
    return items;
  };
  const list = <Item>(tag: number, item: () => Item): Item[] => {
    const [found, length] = [integer(), count()];
    if (found !== tag && (found || length)) throw malformed('The header is damaged: a list has the wrong tag.');
    return repeat(length, item);
  };
  const attribute = (): [string, StoredAttribute] => {
    const [key, kind] = [name(), type()];
    return [key, { type: kind, bytes: take(count() * sizeOf(kind)) }];
  };

  const records = count();
  const dimensions = list(DIMENSIONS, () => ({ name: name(), length: count() }));
  const attributes = new Map(list(ATTRIBUTES, attribute));
  const variables = list(VARIABLES, (): StoredVariable => {
    const [key, axes] = [name(), repeat(count(), count)];
    const isValid = (index: number, axis: number): boolean =>
      index < dimensions.length && (axis === 0 || dimensions[index].length > 0);
    if (axes.length > MAX_AXES || !axes.every(isValid)) throw malformed(`The dimensions of ${key} are damaged.`);
    const own = new Map(list(ATTRIBUTES, attribute));
    const kind = type();
    count(); // The size, which follows from the shape and overflows in large files.
    return { name: key, dimensions: axes, attributes: own, type: kind, begin: integer(version > 1) };
  });
  const early = variables.find(({ begin }) => begin < position);
  if (early) throw malformed(`The header is damaged: ${early.name} starts inside it.`);
  const isStreamed = records === 2 ** 32 - 1 || records === 2 ** 64;
  return { version, records: isStreamed ? undefined : records, dimensions, attributes, variables };
}

export function writeHeader(header: Header): Uint8Array {
  const { version } = header;
  const chunks: Chunks = [encodeLatin1('CDF'), Uint8Array.of(version)];
  const put = (bytes: Uint8Array): void => void chunks.push(bytes, new Uint8Array(-bytes.length & 3));
  const integer = (value: number, wide = false): void =>
    put(
      wide
        ? encodeEntries(BigUint64Array.of(BigInt(value)), 'uint64', false)
        : encodeEntries(Uint32Array.of(Math.min(value, 2 ** 32 - 1)), 'uint32', false),
    );
  const count = (value: number): void => integer(value, version === 5);
  const name = (text: string): void => {
    const bytes = new TextEncoder().encode(text);
    count(bytes.length);
    put(bytes);
  };
  const list = <Item>(tag: number, items: readonly Item[], item: (each: Item) => void): void => {
    integer(items.length ? tag : 0);
    count(items.length);
    items.forEach(item);
  };
  const attribute = ([key, { type, bytes }]: [string, StoredAttribute]): void => {
    name(key);
    integer(TYPES.indexOf(type) + 1);
    count(bytes.length / sizeOf(type));
    put(bytes);
  };

  count(header.records ?? 0);
  list(DIMENSIONS, header.dimensions, (dimension) => {
    name(dimension.name);
    count(dimension.length);
  });
  list(ATTRIBUTES, [...header.attributes], attribute);
  list(VARIABLES, header.variables, (variable) => {
    name(variable.name);
    count(variable.dimensions.length);
    variable.dimensions.forEach(count);
    list(ATTRIBUTES, [...variable.attributes], attribute);
    integer(TYPES.indexOf(variable.type) + 1);
    count(padded(slabSize(header, variable)));
    integer(variable.begin, version > 1);
  });
  return concatenate(chunks);
}
