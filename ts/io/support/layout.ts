import { entryCount, rowMajorStrides, type NumericArray, type Tensor } from '../../base/tensor.js';
import { dtypeOf, traits } from './dtypes.js';

type Words = Uint8Array | Uint16Array | Uint32Array | Float64Array;

/** The side of the squares that are copied at once, so that both the reads and the writes stay in cache. */
const BLOCK = 64;

/** The same memory as plain numbers of the same size: moving entries needs no more, and BigInts are slow. */
function wordsOf({ buffer, byteOffset, length, BYTES_PER_ELEMENT: size }: NumericArray): Words {
  const type = size === 1 ? Uint8Array : size === 2 ? Uint16Array : size === 4 ? Uint32Array : Float64Array;
  return new type(buffer as ArrayBuffer, byteOffset, length);
}

interface Step {
  length: number;
  from: number;
  to: number;
}

function copyPlane(source: Words, from: number, target: Words, to: number, rows: Step, columns: Step): void {
  for (let start = 0; start < columns.length; start += BLOCK) {
    const count = Math.min(BLOCK, columns.length - start);
    const stride = columns.from;
    for (let row = 0; row < rows.length; row++) {
      let read = from + row * rows.from + start * stride;
      let write = to + row * rows.to + start;
      for (const end = write + count; write < end; write++, read += stride) target[write] = source[read];
    }
  }
}

/** As NumPy's `transpose`, but row-major again: axis i of the result is axis `order[i]`. It copies only if it must. */
export function transpose<Data extends NumericArray>(tensor: Tensor<Data>, order: readonly number[]): Tensor<Data> {
  const shape = order.map((axis) => tensor.shape[axis]);
  const [sourceStrides, targetStrides] = [rowMajorStrides(tensor.shape), rowMajorStrides(shape)];
  const steps = order
    .map((axis, i): Step => ({ length: shape[i], from: sourceStrides[axis], to: targetStrides[i] }))
    .filter(({ length }) => length > 1);
  if (steps.every(({ from, to }) => from === to)) return { data: tensor.data, shape };

  const data = new traits[dtypeOf(tensor.data)].array(entryCount(shape)) as Data;
  const [source, target] = [wordsOf(tensor.data), wordsOf(data)];
  const [columns] = steps.splice(-1);
  const outer = steps.sort((a, b) => b.from - a.from);
  const [rows] = outer.splice(-1);
  const visit = (depth: number, from: number, to: number): void => {
    const step = outer.at(depth);
    if (!step) copyPlane(source, from, target, to, rows, columns);
    else for (let i = 0; i < step.length; i++) visit(depth + 1, from + i * step.from, to + i * step.to);
  };
  visit(0, 0, 0);
  return { data, shape };
}

function reverseAxes<Data extends NumericArray>(tensor: Tensor<Data>): Tensor<Data> {
  return transpose(tensor, [...tensor.shape.keys()].reverse());
}

export function fromColumnMajor<Data extends NumericArray>(data: Data, shape: readonly number[]): Tensor<Data> {
  return reverseAxes({ data, shape: [...shape].reverse() });
}

export function toColumnMajor<Data extends NumericArray>(tensor: Tensor<Data>): Data {
  return reverseAxes(tensor).data;
}

export function sameShape(first: readonly number[], second: readonly number[]): boolean {
  return first.length === second.length && first.every((length, axis) => length === second[axis]);
}
