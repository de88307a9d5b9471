// A table in the form that the estimators take: a column of about unit variance for each feature of each variable.
import type { FloatArray } from '../../../base/tensor.js';
import type { Stations } from '../../../table/table.js';
import type { Coding } from './coding.js';
import type { Idle } from './idle.js';
import type { Screen } from './screen.js';
import type { OnScales } from './warps.js';

/** The state of an entry: a good reading; a gap to fill; one to leave; or one to fill that is no part of the series. */
export const READ = 0;
export const WANTED = 1;
export const IGNORED = 2;
export const PADDING = 3;

/** All that is known of a variable on its own. */
export interface VariableModel extends Coding, Screen {
  idle: Idle | null;
}

export interface Variable {
  model: VariableModel;
  /** In the coding's terms, and NaN where there is no good reading. */
  readings: FloatArray;
  states: Uint8Array;
  /** The rows of its bad readings. */
  bad: number[];
  /** For each feature, its standard values, with NaN in the gaps. Two scales that are the same share an array. */
  features: OnScales<Float32Array>[];
}

export interface Sheet {
  rowCount: number;
  ordered: boolean;
  isGrouped: boolean;
  /** The first row of each segment, and then the number of rows. No estimate reaches across a start. */
  starts: readonly number[];
  /** Of each row, in steps. */
  times: Float64Array;
  /** Whether those are on the clock of the fit, so that the phase of a cycle is known. */
  isPlaced: boolean;
  variables: readonly Variable[];
  stations?: Stations;
  /** Sets of one-hot variables. Each is in truth one class, and is estimated and hidden as one. */
  tied?: readonly (readonly number[])[];
}

/** The place of one of the estimators' columns. */
export interface FeatureIndex {
  variable: number;
  feature: number;
}

/** The estimators' columns, in the order in which a model counts them. */
export function columnsOf(variables: readonly Pick<Coding, 'features'>[]): FeatureIndex[] {
  return variables.flatMap(({ features }, variable) => features.map((_, feature) => ({ variable, feature })));
}

/** A variable with each array of features replaced. */
export function mapFeatures({ features }: Variable, map: (values: Float32Array) => Float32Array): Variable['features'] {
  return features.map(({ plain, even }) => {
    const mapped = map(plain);
    return { plain: mapped, even: even === plain ? mapped : map(even) };
  });
}

/** The starts within a stretch of rows, counted from its first, and then its length. */
export function startsWithin(starts: readonly number[], first: number, end: number): number[] {
  return [0, ...starts.filter((start) => start > first && start < end).map((start) => start - first), end - first];
}

/** `count` rows from `first` on, `stride` apart. Only a sheet of one segment may have a stride above 1. */
export function excerptOf(sheet: Sheet, first: number, count: number, stride: number): Sheet {
  const rows = new Int32Array(count).map((_, row) => first + Math.floor(row * stride));
  return withRows(sheet, rows, startsWithin(sheet.starts, first, first + count));
}

/** A sheet of these rows alone, among which the segments begin at `starts`. */
export function withRows(sheet: Sheet, rows: Int32Array, starts: readonly number[]): Sheet {
  const pick = <Values extends FloatArray | Uint8Array | Int32Array>(values: Values): Values => {
    const picked = values.slice(0, rows.length) as Values;
    for (let row = 0; row < rows.length; row++) picked[row] = values[rows[row]];
    return picked;
  };
  const variables = sheet.variables.map((variable) => ({
    ...variable,
    readings: pick(variable.readings),
    states: pick(variable.states),
    features: mapFeatures(variable, pick),
  }));
  const stations = sheet.stations && { ...sheet.stations, codes: pick(sheet.stations.codes) };
  return { ...sheet, rowCount: rows.length, starts, times: pick(sheet.times), variables, stations };
}
