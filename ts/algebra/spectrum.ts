// The t-SVD, and all that follows from the singular values of the transformed slices.
import { DtnnError } from '../base/errors.js';
import { checkOption, checkOptionsOf, integer, nonNegative, oneOf, show, type Rules } from '../base/rules.js';
import { entryCount, type FloatArray, type TensorInput } from '../base/tensor.js';
import type { JobOutputs } from '../core/job.js';
import { fromCore, threeWay, zeros, type Argument } from './arrays.js';
import { computeTransformed, overflow, TRANSFORM_RULES } from './compute.js';
import type { RankOptions, Tensor64, TransformOptions, TSvd, TSvdOptions } from './options.js';

const RANK_RULES: Rules<RankOptions> = { ...TRANSFORM_RULES, tolerance: nonNegative };
const SVD_RULES: Rules<TSvdOptions> = { ...RANK_RULES, form: oneOf('full', 'reduced'), rank: integer(1, 2 ** 30) };

/** The t-SVD: full, reduced to the tubal rank, or truncated to a given one. */
export async function tSvd(tensor: TensorInput, options: TSvdOptions = {}): Promise<TSvd> {
  checkOptionsOf('tSvd', options, SVD_RULES);
  const a = threeWay(tensor, 'The tensor');
  const [rows, cols, depth] = a.shape;
  const side = Math.min(rows, cols);
  const { form, rank, tolerance } = options;
  checkOption('rank', rank, integer(1, side));
  if (form !== undefined && rank !== undefined) {
    throw new DtnnError('INVALID_OPTION', 'The options `form` and `rank` both set the size of the factors. Give one.');
  }
  if (tolerance !== undefined && form !== 'reduced') {
    throw new DtnnError('INVALID_OPTION', 'The option `tolerance` belongs to the form "reduced".');
  }

  const vectors = rank ?? (form === 'reduced' ? side : Math.max(rows, cols));
  const { left, diagonal, right, values } = await decompose(a, vectors, options);
  const kept = form === 'reduced' ? Math.max(1, largest(ranksOf(values, a.shape, tolerance))) : vectors;
  const factor = (data: FloatArray, length: number): Tensor64 =>
    fromCore(data, [length, Math.min(length, vectors), depth], [length, Math.min(length, kept), depth]);
  const [u, v] = [factor(left, rows), factor(right, cols)];
  const s = zeros([u.shape[1], v.shape[1], depth]);
  for (let i = 0; i < Math.min(side, kept); i++) {
    for (let k = 0; k < depth; k++) s.data[i * (s.shape[1] + 1) * depth + k] = diagonal[i + k * side];
  }
  return { u, s, v };
}

/** The rank of each frontal slice after the transform. */
export async function multiRank(tensor: TensorInput, options: RankOptions = {}): Promise<number[]> {
  checkOptionsOf('multiRank', options, RANK_RULES);
  const a = threeWay(tensor, 'The tensor');
  return ranksOf((await decompose(a, 0, options)).values, a.shape, options.tolerance);
}

/** The number of singular tubes that are not zero, which is the largest entry of the multi-rank. */
export async function tubalRank(tensor: TensorInput, options: RankOptions = {}): Promise<number> {
  checkOptionsOf('tubalRank', options, RANK_RULES);
  return largest(await multiRank(tensor, options));
}

/** The sum of the nuclear norms of the frontal slices after the transform. As in the paper, it is not divided by n3. */
export async function nuclearNorm(tensor: TensorInput, options: TransformOptions = {}): Promise<number> {
  checkOptionsOf('nuclearNorm', options, TRANSFORM_RULES);
  const { values } = await decompose(threeWay(tensor, 'The tensor'), 0, options);
  let sum = 0;
  for (const value of values) sum += value;
  if (sum === Infinity) throw overflow();
  return sum;
}

/** The X that minimises `weight * nuclearNorm(X) + |X - tensor|^2 / 2`, in the Frobenius norm. */
export async function proxNuclearNorm(
  tensor: TensorInput,
  weight: number,
  options: TransformOptions = {},
): Promise<Tensor64> {
  checkOptionsOf('proxNuclearNorm', options, TRANSFORM_RULES);
  const a = threeWay(tensor, 'The tensor');
  if (!nonNegative.accepts(weight)) {
    throw new DtnnError('INVALID_OPTION', `The weight must be ${nonNegative.expected}, not ${show(weight)}.`);
  }
  const [rows, cols, depth] = a.shape;
  const copies = typeof options.transform === 'object' ? 4 : 2;
  const entries = copies * entryCount(a.shape) + sliceEntries(rows, cols, Math.min(rows, cols));
  const { result } = await computeTransformed(
    { task: 'proximal', tensors: { a }, inputs: { weight }, entries },
    depth,
    options,
  );
  return fromCore(result, a.shape);
}

/** The core's `left`, `diagonal`, `right` and `values`, with at most this many lateral slices in each factor. */
function decompose(a: Argument, vectors: number, options: TransformOptions): Promise<JobOutputs> {
  const [rows, cols, depth] = a.shape;
  const factors = rows * Math.min(rows, vectors) + cols * Math.min(cols, vectors);
  const entries = 2 * depth * (rows * cols + factors + 2 * Math.min(rows, cols)) + sliceEntries(rows, cols, vectors);
  return computeTransformed({ task: 'tSvd', tensors: { a }, inputs: { vectors }, entries }, depth, options);
}

/** What the SVD of one complex slice holds. */
function sliceEntries(rows: number, cols: number, vectors: number): number {
  return 6 * rows * cols + 6 * Math.min(rows, cols) ** 2 + 2 * Math.max(rows, cols) * vectors;
}

function ranksOf(values: FloatArray, [rows, cols, depth]: number[], tolerance?: number): number[] {
  const side = Math.min(rows, cols);
  const floor = largest(values) * (tolerance ?? Math.max(rows, cols) * depth * Number.EPSILON);
  const ranks = new Array<number>(depth).fill(0);
  values.forEach((value, position) => (ranks[Math.floor(position / side)] += Number(value > floor)));
  return ranks;
}

function largest(values: Iterable<number>): number {
  let result = 0;
  for (const value of values) result = Math.max(result, value);
  return result;
}
