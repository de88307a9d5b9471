import type { Kind } from '../base/hints.js';
import type { Tensor } from '../base/tensor.js';
import type { CarriedColumn } from '../table/table.js';

export type { CarriedColumn, Kind };

export type MethodName = 'auto' | 'dtnn' | 'halrtc' | 'tnn' | 'dctnn' | 'ftnn' | 'bcpf' | 'trlrf' | 'lrtc-tnn';

export interface Progress {
  /** From 0 to 1; it never falls. */
  fraction: number;
  stage: 'preparing' | 'calibrating' | 'solving' | 'done';
  /** Null until there is enough to go on. */
  etaSeconds: number | null;
  /** For `completeFrames`: the number of frames that are finished. */
  frames?: number;
}

/** A copy of the answer so far, in the data's units. Entries that no estimate has reached yet are NaN. */
export interface Preview extends Tensor {
  fraction: number;
}

/** Something that the data cannot determine, or that deserves a look. */
export interface Warning {
  code:
    | 'EMPTY_SLICES'
    | 'EMPTY_TUBES'
    | 'FEW_OBSERVATIONS'
    | 'OUTLIERS'
    | 'NOTHING_MISSING'
    | 'NOT_CONVERGED'
    | 'UNCERTAIN_ERROR'
    | 'WIDE_HOLE'
    | 'IMPLAUSIBLE_FILL'
    | 'MOSTLY_EXCLUDED';
  message: string;
  /** The options that the message names, if any. `spellOptions` puts other words in their place. */
  options?: string[];
}

/** What the default method assumed of one variable of a table, and how well it expects to have filled it. */
export interface VariableReport {
  /** Its label, or else its index. */
  name: string;
  kind: Kind | 'constant';
  /** The decimals that its filled entries are rounded to, or null if they are not. */
  decimals: number | null;
  /** The scale on which it was modelled. */
  scale: 'linear' | 'root' | 'log';
  filled: number;
  /** In its own units. Null for a class, and where nothing was filled or too little was observed to tell. */
  estimatedRmse: number | null;
  /** For a class: the share of the filled entries that are expected to be wrong. */
  estimatedErrorRate?: number;
}

/** How the default method understood a table or a series. */
export interface TableReport {
  /** Whether the rows follow one another, as in time. */
  ordered: boolean;
  /** The cycles that were used, in rows, or in typical steps where those are uneven. */
  periods: number[];
  variables: VariableReport[];
  /** Where groups on a shared clock were filled side by side: each variable of each of them. */
  sites?: (VariableReport & { group: string })[];
  /** From `completeTable`: the columns of the time and of the groups, and those that were only carried along. */
  time?: string[];
  by?: string[];
  carried?: CarriedColumn[];
  /** From `completeTable`: the numbers of groups, and of rows that were added. */
  groups?: number;
  addedRows?: number;
}

/** One choice on the way from the input to the result. Both parts are for people, and may be reworded. */
export interface Decision {
  choice: string;
  reason: string;
}

/** Plain data: it survives `JSON.stringify`. */
export interface Report {
  method: MethodName;
  /** The tube axis that was used, or null where each tube is a single entry. */
  axis: number | null;
  /** The numbers of entries that were observed and that were filled in. */
  observed: number;
  filled: number;
  /** With `exclude` or `maxGap`: the number of entries that were left empty, which are in neither of those counts. */
  excluded?: number;
  /** With `exclude: 'unobserved'` or `maxGap`: the axis that was taken for time, or the two of a fold. */
  timeAxes?: number[];
  /** The number of observed entries that were taken for bad readings, if any were. */
  outliers?: number;
  tiles: number;
  /** The most iterations that any tile took. */
  iterations: number;
  /** False if the iteration cap ended the run before the tolerance was met. */
  converged: boolean;
  /** The root mean square error expected of the filled entries, in the data's units. `auto` alone can tell it. */
  estimatedRmse: number | null;
  /** For `auto`, the share of each estimate in the answer. */
  weights: Record<string, number> | null;
  /** For `bcpf`, the number of components that it kept. */
  rank?: number;
  /** For `auto`, where it took the tensor for a table. */
  table?: TableReport;
  /** For `auto`: which path was taken, and why. */
  route?: Decision[];
  warnings: Warning[];
  /** Wall-clock seconds. */
  timings: { preparing: number; calibrating: number; solving: number; total: number };
}

/** What DTNN learned: each tube is about `offset + scale * dictionary * (its tube of codes)`. */
export interface DtnnModel {
  /** Tube length x atoms, with columns of unit norm. */
  dictionary: Tensor<Float64Array>;
  /** n1 x n2 x atoms. */
  codes: Tensor;
  offset: number;
  scale: number;
}

/**
 * All that `fit` learned, for the option `model`. It is plain data: `JSON.stringify` saves it, and every later release
 * reads it. Its other fields are private.
 */
export interface Model {
  readonly format: 'dtnn-model';
  readonly version: number;
  /** What it fills. */
  readonly engine: 'grid' | 'table';
}

/** One value per iteration of DTNN, in scaled units. */
export interface DtnnHistory {
  objective: number[];
  beta: number[];
  /** Relative changes, in the Frobenius norm. */
  codesChange: number[];
  dictionaryChange: number[];
  estimateChange: number[];
}

/** For each entry, bounds that hold the truth with the probability `level`. An observed entry is both of its own. */
export interface Interval {
  level: number;
  lower: Tensor;
  upper: Tensor;
}

/** The filled tensor, row-major, in the input's shape and units. */
export interface Completion extends Tensor {
  report: Report;
  interval?: Interval;
  /** With the option `draws`: every version. The first is the result's own `data`. */
  draws?: Tensor[];
  /** 1 for each bad reading. Absent if none was found. */
  outliers?: Tensor<Uint8Array>;
  model?: DtnnModel;
  history?: DtnnHistory;
}
