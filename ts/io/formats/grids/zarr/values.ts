import type { NumericArray } from '../../../../base/tensor.js';
import type { DataType } from '../../../dataset.js';
import { bytesOf, decodeLatin1, encodeLatin1 } from '../../../support/bytes.js';
import { decodeEntries, dtypeOf, isFloat, traits } from '../../../support/dtypes.js';
import { malformed } from '../../../support/refusals.js';
import { typed, type Attribute } from '../attributes.js';
import { formatJson, isObject, Literal, numberIn, type Json, type JsonObject } from './json.js';

// Fill values and attributes, between JSON and their own types.

const NOT_FINITE = ['NaN', 'Infinity', '-Infinity'];

function isNumber(value: Json): value is number | Literal {
  return typeof value === 'number' || value instanceof Literal;
}

function spelling(value: number | Literal): string {
  return value instanceof Literal ? value.text : String(value);
}

function isInteger(value: number | Literal): boolean {
  return /^-?\d+$/.test(spelling(value));
}

function exactly(value: number | Literal): number | bigint {
  return isInteger(value) ? BigInt(spelling(value)) : numberIn(value);
}

/** One entry. Besides a number, it may be "NaN" or the like, the bits in hexadecimal, or xarray's float64 in Base64. */
export function parseFill(value: Json, dtype: DataType): NumericArray {
  if (typeof value === 'boolean') return typed(dtype, [Number(value)]);
  if (isNumber(value) && (isFloat(dtype) || Number.isInteger(numberIn(value)))) return typed(dtype, [exactly(value)]);
  if (typeof value === 'string' && isFloat(dtype)) {
    if (NOT_FINITE.includes(value)) return typed(dtype, [Number(value)]);
    if (/^0x[\da-f]+$/i.test(value) && value.length === 2 + 2 * traits[dtype].size) {
      const bytes = Uint8Array.from(value.slice(2).match(/../g) ?? [], (digits) => parseInt(digits, 16));
      return decodeEntries(bytes, dtype, false);
    }
    if (/^[a-z\d+/]{11}=$/i.test(value)) return typed(dtype, [decodeEntries(encodeLatin1(atob(value)), 'float64')[0]]);
  }
  throw malformed(`The fill value ${JSON.stringify(isNumber(value) ? spelling(value) : value)} is no ${dtype}.`);
}

function formatNumber(value: number | bigint, dtype: DataType): Literal {
  const text = String(value);
  return new Literal(isFloat(dtype) && /^-?\d+$/.test(text) ? `${text}.0` : text);
}

export function formatFill(value: number | bigint, dtype: DataType): Json {
  if (dtype === 'bool') return Boolean(value);
  return NOT_FINITE.includes(String(value)) ? String(value) : formatNumber(value, dtype);
}

/** The attribute `_FillValue`, as xarray writes it in Zarr 3. */
export function formatFillAttribute(value: number | bigint, dtype: DataType): Json {
  return isFloat(dtype) ? btoa(decodeLatin1(bytesOf(Float64Array.of(Number(value))))) : formatFill(value, dtype);
}

/** What is neither text nor numbers becomes the text of its JSON. */
export function toAttribute(value: Json): Attribute {
  if (typeof value === 'string') return value;
  const items = Array.isArray(value) ? value : [value];
  if (items.length && items.every((item) => typeof item === 'string')) return items;
  if (!items.length || !items.every(isNumber)) {
    return isObject(value) ? new TextDecoder().decode(formatJson(value)) : JSON.stringify(value, plain);
  }
  const largest = items.reduce<number>((most, item) => Math.max(most, Math.abs(numberIn(item))), 0);
  if (!items.every(isInteger) || largest > 2 ** 63) return typed('float64', items.map(numberIn));
  return typed(largest < 2 ** 31 ? 'int32' : 'int64', items.map(exactly));
}

function plain(_: string, value: unknown): unknown {
  return value instanceof Literal ? numberIn(value) : value;
}

export function fromAttribute(value: Attribute): Json {
  if (typeof value === 'string') return value;
  if (!ArrayBuffer.isView(value)) return [...value];
  const numbers = Array.from(value as ArrayLike<number | bigint>, (entry) => formatNumber(entry, dtypeOf(value)));
  return numbers.length === 1 ? numbers[0] : numbers;
}

export function toAttributes(document: JsonObject): Map<string, Attribute> {
  return new Map(Object.entries(document).map(([name, value]) => [name, toAttribute(value ?? null)]));
}
