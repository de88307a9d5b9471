import type { Dataset, Group } from 'h5wasm';
import { isDataType } from '../../../support/dtypes.js';
import { typed, type Attribute, type Attributes } from '../attributes.js';
import { typeOf } from './entries.js';

/** How HDF5 and NetCDF-4 tie dimensions to arrays. They mean nothing in another file. */
const BOOKKEEPING = /^(CLASS|NAME|DIMENSION_(LIST|LABELS)|REFERENCE_LIST|_Netcdf4\w+|_NCProperties|_nc3_strict)$/;

/** Text and plain numbers. */
export function readAttributes(node: Dataset | Group): Attributes {
  const attributes = new Map<string, Attribute>();
  const all = node.attrs;
  for (const name of Object.keys(all).filter((key) => !BOOKKEEPING.test(key))) {
    const attribute = all[name];
    const type = typeOf(attribute.metadata);
    if (type === 'string') {
      const lines = [attribute.value ?? ''].flat() as string[];
      attributes.set(name, lines.length === 1 ? lines[0] : lines);
    } else if (isDataType(type) && type !== 'float16' && attribute.metadata.total_size > 0) {
      const value = attribute.value as ArrayLike<number | bigint> | number | bigint;
      attributes.set(name, typed(type, typeof value === 'object' ? Array.from(value) : [value]));
    }
  }
  return attributes;
}

export function writeAttribute(node: Dataset | Group, name: string, value: Attribute): void {
  if (typeof value === 'string') {
    // NetCDF takes a string of fixed length for its ordinary text.
    node.create_attribute(name, value, null, `S${Math.max(new TextEncoder().encode(value).length, 1)}`);
  } else if (value.length) {
    node.create_attribute(name, ArrayBuffer.isView(value) ? value : [...value]);
  }
}
