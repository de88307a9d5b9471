import { entryCount } from '../../ts/base/tensor.js';
import { ElementWriter } from '../../ts/io/formats/mat/elements.js';
import { counting, join } from './support.js';

/**
 * A MAT-file from values by name. A number is a scalar, and a list the shape of an array that counts from 0. An object
 * is a struct, or with `shape` an array of equal ones, or with `cell` a cell array of those values.
 */
export function matOfStructs(variables, { littleEndian = true, compressed = false } = {}) {
  const writer = new ElementWriter(littleEndian);
  function matrix(value, name = '') {
    if (typeof value === 'number' || Array.isArray(value)) {
      const { data, shape } = Array.isArray(value)
        ? counting(value, Float64Array)
        : { data: Float64Array.of(value), shape: [1, 1] };
      return writer.matrix({ name, type: 'float64', shape }, writer.numbers(data));
    }
    const { shape = [1, 1], cell, ...fields } = value;
    const contents = (cell ?? Object.values(fields)).flatMap((each) => matrix(each));
    if (cell) return writer.matrix({ name, type: 'cell', shape: [1, cell.length] }, contents);
    const names = writer.text(
      Object.keys(fields)
        .map((field) => field.padEnd(8, '\0'))
        .join(''),
    );
    const entries = Array(entryCount(shape)).fill(contents).flat();
    return writer.matrix({ name, type: 'struct', shape }, [...writer.numbers(Int32Array.of(8)), ...names, ...entries]);
  }
  const elements = Object.entries(variables).map(([name, value]) => matrix(value, name));
  return {
    name: 'a.mat',
    bytes: join(writer.header(0), ...elements.map((each) => (compressed ? writer.compressed(each) : each))),
  };
}
