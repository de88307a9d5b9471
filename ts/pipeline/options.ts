import type { NumericArray, TensorInput } from '../base/tensor.js';
import type { Pool } from '../workers/pool.js';
import type { Kind, Model, Preview, Progress } from './result.js';

/** Options that every method takes. */
export interface CommonOptions {
  /**
   * 1 or true where an entry is observed, 0 or false where it is missing. It has the tensor's shape, or its leading
   * axes (a 2-D mask applies to every slice). A bare flat array has the same layout as the tensor's `data`.
   */
  mask?: TensorInput | NumericArray;
  /** A value that marks gaps besides NaN, or several. */
  missing?: number | readonly number[];
  /**
   * Entries to leave empty, as NaN. A mask has 1 or true there, and the observations under it are dropped; it is given
   * as `mask` is, or with the tensor's trailing axes. `unobserved` means the places that were not observed at any time.
   */
  exclude?: TensorInput | NumericArray | 'unobserved';
  /** Longer runs of gaps along time stay empty. A number of steps, or a duration such as `6h` if the hints have times. */
  maxGap?: number | string;
  /** The tube axis, counted from 0: frames, bands or sensors. `auto` picks it; other methods take axis 2. */
  axis?: number;
  /** The lowest and highest value that a filled entry may take. Either may be infinite. */
  bounds?: readonly [number, number];
  /** The values that are scaled to 0 and 1 for the solver. By default, the range of the observations. */
  range?: readonly [number, number];
  /** The same seed gives the same bits. Default 0. */
  seed?: number;
  /** The most workers that this call uses at once. By default, the pool's size. */
  workers?: number;
  /** Where to run. By default, a shared pool whose workers end when idle. */
  pool?: Pool;
  /** Detaches the tensor's buffer once it has been read and checked, which frees its memory for the run. */
  transfer?: boolean;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  onPreview?: (preview: Preview) => void;
}

/** Options of every method that is one iterative solver. */
export interface IterationOptions {
  maxIterations?: number;
  /** Stop when the largest relative change of the variables falls below this. */
  tolerance?: number;
}

export type Effort = 'fast' | 'balanced' | 'best';

/**
 * What becomes of bad readings, such as hot pixels and spikes. `ignore` returns them untouched but does not learn from
 * them; `replace` fills them as it does gaps; `trust` takes every reading for true.
 */
export type OutlierMode = 'ignore' | 'replace' | 'trust';

/**
 * `expected` has the least error, and is smoother than the data. `realistic` looks and varies like the data: it is one
 * draw from what the gaps may have held, and another seed gives another.
 */
export type Fill = 'expected' | 'realistic';

export interface AutoOptions extends CommonOptions {
  method?: 'auto';
  /** What `fit` learned. The fill then learns nothing, and keeps the model's `effort` and `kinds`. */
  model?: Model;
  /** Default `balanced`. */
  effort?: Effort;
  /** Default `expected`. */
  fill?: Fill;
  /** Adds `draws` to the result: this many realistic versions, for multiple imputation. From 1 to 1000. */
  draws?: number;
  /** Adds `interval` to the result: bounds that hold the truth with this probability. `true` is 0.9. */
  interval?: boolean | number;
  /** Default `ignore`. Data without gaps is searched for bad readings only if this is given. */
  outliers?: OutlierMode;
  /**
   * The kind of all values, or of variables by their label or index, with `*` for the rest. In a table, the kinds that
   * are not given are found from the data.
   */
  kinds?: Kind | Readonly<Record<string, Kind>>;
}

/** Those of the default method's options that bear on what is learned. */
export type FitOptions = Omit<AutoOptions, 'method' | 'model' | 'interval' | 'fill' | 'draws' | 'onPreview'>;

export interface DtnnOptions extends CommonOptions, IterationOptions {
  method: 'dtnn';
  /** `factored` (default) is float32 and needs no SVD; `exact` is the paper's Algorithm 1 in float64. */
  solver?: 'factored' | 'exact';
  /**
   * The settings that the others default to. `reproduced` gives the paper's tables and is the exact solver's default;
   * `accelerated` takes 20 iterations and is the factored solver's; `printed` is the paper's text; `recovery` learns
   * the true atoms, where the data can single them out.
   */
  preset?: 'accelerated' | 'reproduced' | 'printed' | 'recovery';
  /** The penalty on the codes. `l1` and `l12` are the paper's sparse ablations. Default `nuclear`. */
  coding?: 'nuclear' | 'l1' | 'l12';
  /** The number of atoms, d. Default 5 times the tube length. */
  atoms?: number;
  /** The largest rank of a slice of the codes, for the factored solver. */
  rank?: number;
  /** The weight of the fit at the first iteration. */
  beta?: number;
  /** The factor by which beta grows after an iteration, counted from 1. */
  betaGrowth?: number | ((iteration: number) => number);
  /** The proximal weights of the codes, the dictionary and the estimate. */
  rhoZ?: number;
  rhoD?: number;
  rhoX?: number;
  /** The share of its last move that the estimate repeats. The paper has none. */
  momentum?: number;
  /** The number of leading iterations that leave the dictionary alone. */
  holdDictionary?: number;
  /** The number of leading iterations that leave the estimate alone. */
  holdEstimate?: number;
  /** The first estimate, X. A tensor is in the data's units, such as another method's result. Default `smooth`. */
  start?: 'smooth' | 'linear' | 'random' | TensorInput;
  /** The first dictionary, D: tube length x atoms. Default `tubes`, or `random` for `recovery`. */
  dictionary?: 'tubes' | 'random' | TensorInput;
  /** The first codes, Z: n1 x n2 x atoms, in scaled units. By default they are small and random. */
  codes?: TensorInput;
  /** The side of square tiles, each with a dictionary of its own. By default the tensor is solved whole. */
  tile?: number;
  /** The least overlap of neighbouring tiles. Default an eighth of `tile`. */
  overlap?: number;
  /** Adds `model` to the result. Not with `tile`. */
  model?: boolean;
  /** Adds `history` to the result. Not with `tile`. */
  history?: boolean;
}

/** HaLRTC: the least weighted sum of the nuclear norms of the three unfoldings. */
export interface HalrtcOptions extends CommonOptions, IterationOptions {
  method: 'halrtc';
  /** For the rows, the columns and the tubes. Default [1, 1, 5], and less for an axis shorter than 16. */
  weights?: readonly [number, number, number];
}

/** TNN: the least sum of the nuclear norms of the frontal slices, after a DFT of each tube. */
export interface TnnOptions extends CommonOptions, IterationOptions {
  method: 'tnn';
  /** A real matrix to use in place of the DFT, with a column for each entry of a tube and at least as many rows. */
  transform?: TensorInput;
}

/** DCTNN: as TNN, with the DCT. */
export interface DctnnOptions extends CommonOptions, IterationOptions {
  method: 'dctnn';
}

/** FTNN: as TNN, with an undecimated framelet transform. */
export interface FtnnOptions extends CommonOptions, IterationOptions {
  method: 'ftnn';
  /** The B-spline that gives the filters. Default `linear`. */
  framelet?: 'linear' | 'cubic';
  /** From 1 to 8. Default 2. */
  levels?: number;
}

/** BCPF: Bayesian CP factorisation, which finds its own rank. */
export interface BcpfOptions extends CommonOptions, IterationOptions {
  method: 'bcpf';
  /** The number of components to start from. Default 100, and fewer for a small tensor. */
  rank?: number;
}

/** TRLRF: a tensor ring whose cores have low rank. Its tube axis is by default the longest. */
export interface TrlrfOptions extends CommonOptions, IterationOptions {
  method: 'trlrf';
  /** The rank of each link of the ring. Default 12, and less for a small tensor. */
  rank?: number;
  /** The weight of the fit against the cores' nuclear norms. Default 5, and more below 100,000 entries. */
  lambda?: number;
}

/** LRTC-TNN: the least sum of the truncated nuclear norms of the three unfoldings. */
export interface LrtcTnnOptions extends CommonOptions, IterationOptions {
  method: 'lrtc-tnn';
  /** The share of each unfolding's singular values, the largest, that are not shrunk. Default 0.1. */
  truncation?: number;
}

export type CompleteOptions =
  | AutoOptions
  | DtnnOptions
  | HalrtcOptions
  | TnnOptions
  | DctnnOptions
  | FtnnOptions
  | BcpfOptions
  | TrlrfOptions
  | LrtcTnnOptions;
