import type { Tensor, TensorInput } from '../base/tensor.js';
import type { LaneOptions } from '../workers/pool.js';

/** Everything here is computed and returned in float64. */
export type Tensor64 = Tensor<Float64Array>;

/** Where a computation runs, and how to stop it. */
export type AlgebraOptions = Pick<LaneOptions, 'pool' | 'signal'>;

export interface TransformOptions extends AlgebraOptions {
  /**
   * What is applied to each tube: `dft` (default) without normalisation, the orthonormal DCT-II `dct`, or a real
   * invertible n3 x n3 matrix.
   */
  transform?: 'dft' | 'dct' | TensorInput;
}

export interface RankOptions extends TransformOptions {
  /**
   * A singular value counts as zero if it is at most this share of the largest in any transformed slice. By default,
   * max(n1, n2) n3 times the rounding unit of float64.
   */
  tolerance?: number;
}

export interface TSvdOptions extends RankOptions {
  /** `full` (default) has square `u` and `v`. `reduced` keeps as many singular tubes as the tubal rank, and at least one. */
  form?: 'full' | 'reduced';
  /** Truncates to this many singular tubes, from 1 to min(n1, n2). Not with `form`. */
  rank?: number;
}

/** The tensor is `u * s * v^H`, where `s` is f-diagonal and the lateral slices of `u` and of `v` are orthonormal. */
export interface TSvd {
  u: Tensor64;
  s: Tensor64;
  v: Tensor64;
}
