// Small tensors, and the algebra's definitions written out naively.
import { seededRandom } from '../../ts/base/random.js';
import { entryCount, rowMajorStrides, unravel } from '../../ts/base/tensor.js';

export const build = (shape, entry) => ({
  data: Float64Array.from({ length: entryCount(shape) }, (_, position) => entry(...unravel(position, shape))),
  shape,
});

export const at = ({ data, shape }, ...index) =>
  data[rowMajorStrides(shape).reduce((position, stride, axis) => position + stride * index[axis], 0)];

export const sum = (count, term) => Array.from({ length: count }, (_, i) => term(i)).reduce((a, b) => a + b, 0);

export function randomTensor(shape, seed = 1) {
  const random = seededRandom(seed);
  return build(shape, () => 2 * random() - 1);
}

export const scaled = ({ data, shape }, factor) => ({ data: data.map((value) => factor * value), shape });

export const norm = ({ data }) => Math.sqrt(sum(data.length, (i) => data[i] ** 2));

export function distance(a, b) {
  if (String(a.shape) !== String(b.shape)) throw new Error(`The shapes differ: ${a.shape} and ${b.shape}.`);
  return Math.sqrt(sum(a.data.length, (i) => (a.data[i] - b.data[i]) ** 2));
}

/** The block-circulant matrix of `a` times the stacked frontal slices of `b`. */
export function blockCirculantProduct(a, b) {
  const [rows, inner, depth] = a.shape;
  return build([rows, b.shape[1], depth], (i, j, k) =>
    sum(depth, (block) => sum(inner, (l) => at(a, i, l, (k - block + depth) % depth) * at(b, l, j, block))),
  );
}

export const lowTubalRank = ([rows, cols, depth], rank, seed = 1) =>
  blockCirculantProduct(randomTensor([rows, rank, depth], seed), randomTensor([rank, cols, depth], seed + 1));

export function dctMatrix(n) {
  const entry = (k, j) => Math.sqrt((k === 0 ? 1 : 2) / n) * Math.cos((Math.PI * k * (j + 0.5)) / n);
  return { data: new Float64Array(n * n).map((_, i) => entry(Math.floor(i / n), i % n)), shape: [n, n] };
}

/** Invertible, and far from orthogonal. */
export function skewMatrix(n) {
  const noise = randomTensor([n, n], 99);
  return build([n, n], (i, j) => (i === j ? 2 + i : at(noise, i, j) / Math.sqrt(n)));
}

export const alongTubes = (a, matrix) =>
  build([a.shape[0], a.shape[1], matrix.shape[0]], (i, j, k) =>
    sum(a.shape[2], (l) => at(matrix, k, l) * at(a, i, j, l)),
  );
