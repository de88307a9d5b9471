import { seededRandom } from '../base/random.js';
import type { Tensor } from '../base/tensor.js';
import { noise, type SampleOptions } from './sample.js';

export interface AtomOptions extends SampleOptions {
  atoms: number;
  /** Of each atom's slice of the codes. */
  rank: number;
}

/**
 * The paper's synthetic tensor, Z x_3 D, with the dictionary D behind it: tube length x atoms, of unit norm. Each slice
 * of Z is a product of two thin matrices. All are drawn from a bell curve about 0.
 */
export function sampleFromAtoms({ shape = [50, 50, 50], seed = 0, atoms, rank }: AtomOptions): {
  tensor: Tensor<Float64Array>;
  dictionary: Tensor<Float64Array>;
} {
  const [rows, cols, depth] = shape;
  // Apart from the stream of a mask with the same seed.
  const random = seededRandom(-1 - seed);
  const draw = (length: number): Float64Array => Float64Array.from({ length }, () => noise(random));
  const data = new Float64Array(rows * cols * depth);
  const dictionary = new Float64Array(depth * atoms);
  for (let index = 0; index < atoms; index++) {
    const [direction, left, right] = [draw(depth), draw(rows * rank), draw(cols * rank)];
    const norm = Math.sqrt(direction.reduce((sum, value) => sum + value * value, 0));
    const atom = direction.map((value) => value / norm);
    atom.forEach((value, k) => (dictionary[k * atoms + index] = value));
    for (let pixel = 0; pixel < rows * cols; pixel++) {
      const [row, col] = [Math.floor(pixel / cols), pixel % cols];
      let code = 0;
      for (let term = 0; term < rank; term++) code += left[row * rank + term] * right[col * rank + term];
      for (let k = 0; k < depth; k++) data[pixel * depth + k] += code * atom[k];
    }
  }
  return { tensor: { data, shape: [...shape] }, dictionary: { data: dictionary, shape: [depth, atoms] } };
}
