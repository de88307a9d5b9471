import { entryCount } from '../../../base/tensor.js';
import type { Chunks } from '../../format.js';
import { decodeLatin1, section, totalLength, viewOf } from '../../support/bytes.js';
import { checkLimit, malformed } from '../../support/refusals.js';
import { MATRIX, MAX_VARIABLE_SIZE, readElement } from './elements.js';
import { readDescription, type StoredVariable } from './version5.js';

// A struct or a cell array is a MATRIX element that holds one more for each of its values.

/** A value at any depth of a struct or a cell array, named as MATLAB would reach it: `scan.data`, `runs(2).x`, `c{1}`. */
export interface Field extends StoredVariable {
  /** Its offset in the outermost element. */
  start: number;
  /** The offsets of the elements around it, from the outermost. */
  holders: number[];
}

const MAX_DEPTH = 64;

export function holdsFields({ type }: { type: string }): boolean {
  return type === 'struct' || type === 'cell';
}

/** The names of a struct's fields, which all take the same number of bytes, and where its values start. */
function readNames(matrix: Uint8Array, start: number, littleEndian: boolean): { names: string[]; end: number } {
  const first = readElement(matrix, start, littleEndian);
  const width = viewOf(section(first.content, 0, 4, 'a struct')).getUint32(0, littleEndian);
  const { content, end } = readElement(matrix, first.end, littleEndian);
  if (content.length && content.length % width !== 0) throw malformed("The names of a struct's fields are damaged.");
  const nameAt = (_: unknown, i: number): string =>
    decodeLatin1(content.subarray(i * width, (i + 1) * width)).split('\0')[0];
  return { names: Array.from({ length: content.length && content.length / width }, nameAt), end };
}

/** The values inside an unpacked variable, other than structs and cell arrays, which are looked into. */
export function fieldsOf(matrix: Uint8Array, littleEndian: boolean): Field[] {
  const fields: Field[] = [];
  const visit = (start: number, end: number, holders: number[], path?: string): void => {
    const bytes = matrix.subarray(start, end);
    const description = readDescription(bytes, littleEndian);
    const variable = { ...description.variable, name: path ?? description.variable.name };
    if (!holdsFields(variable) || holders.length === MAX_DEPTH) {
      fields.push({ variable, bytes, start, holders });
      return;
    }
    const isCell = variable.type === 'cell';
    const header = isCell ? { names: [''], end: description.end } : readNames(bytes, description.end, littleEndian);
    const [count, within] = [entryCount(variable.shape), [...holders, start]];
    for (let i = 0, position = header.end; i < count && header.names.length; i++) {
      for (const name of header.names) {
        const { type, content, end: next } = readElement(bytes, position, littleEndian);
        if (type !== MATRIX) return;
        const step = isCell ? `{${i + 1}}` : `${count > 1 ? `(${i + 1})` : ''}.${name}`;
        // An element without content is an empty array.
        if (content.length) visit(start + position, start + next, within, variable.name + step);
        position = next;
      }
    }
  };
  visit(0, matrix.length, []);
  return fields;
}

/** The variable with another element in a field's place. All else is copied, but for the lengths around it. */
export function withField(matrix: Uint8Array, field: Field, element: Chunks, littleEndian: boolean): Chunks {
  const growth = totalLength(element) - field.bytes.length;
  checkLimit('A variable of a version 7 MAT-file', matrix.length + growth, MAX_VARIABLE_SIZE);
  const before = matrix.slice(0, field.start);
  const view = viewOf(before);
  for (const holder of field.holders)
    view.setUint32(holder + 4, view.getUint32(holder + 4, littleEndian) + growth, littleEndian);
  return [before, ...element, matrix.subarray(field.start + field.bytes.length)];
}
