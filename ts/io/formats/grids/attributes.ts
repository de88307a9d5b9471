import type { NumericArray } from '../../../base/tensor.js';
import type { DataType } from '../../dataset.js';
import { isBigIntArray, traits } from '../../support/dtypes.js';

/** Numbers keep their type, which the CF conventions give a meaning. A single number is an array of one. */
export type Attribute = string | readonly string[] | NumericArray;
export type Attributes = ReadonlyMap<string, Attribute>;

export function textIn(attributes: Attributes | undefined, name: string): string | undefined {
  const value = attributes?.get(name);
  if (value === undefined || ArrayBuffer.isView(value)) return undefined;
  return (typeof value === 'string' ? value : value.join(' ')).trim();
}

/** None if there is no such attribute. Some programs write numbers as text, such as "-999" or "0, 100". */
export function numbersIn(attributes: Attributes | undefined, name: string): number[] {
  const value = attributes?.get(name);
  if (ArrayBuffer.isView(value)) return Array.from(value as ArrayLike<number | bigint>, Number);
  const numbers = (textIn(attributes, name)?.match(/[^\s,]+/g) ?? []).map(Number);
  return numbers.some(Number.isNaN) ? [] : numbers;
}

export function typed(dtype: DataType, values: readonly (number | bigint)[]): NumericArray {
  const array = new traits[dtype].array(values.length);
  const convert = isBigIntArray(array) ? BigInt : Number;
  values.forEach((value, i) => (array[i] = convert(value)));
  return array;
}

/** A group's `history` with one more line. */
export function historyWith(attributes: Attributes | undefined, line: string): string {
  return [attributes?.get('history') ?? [], line]
    .flat()
    .filter((earlier) => typeof earlier === 'string' && earlier !== '')
    .join('\n');
}

/** The attributes that were set, and without a value those that were removed. */
export function changesBetween(before: Attributes, after: Attributes): [name: string, value?: Attribute][] {
  const names = [...new Set([...before.keys(), ...after.keys()])];
  return names.filter((name) => before.get(name) !== after.get(name)).map((name) => [name, after.get(name)]);
}
