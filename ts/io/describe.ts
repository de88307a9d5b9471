import type { Dataset, DataType, FormatName, Variable } from './dataset.js';
import { gapPattern, type GapPattern } from './gap-pattern.js';
import { evidentMarkers } from './markers.js';
import { finiteRange, numbersOf } from './support/values.js';

/** Plain data: it survives `JSON.stringify`. */
export interface Description {
  format: FormatName;
  shape: number[];
  dtype: DataType;
  /** The names of the axes, where the format gives them a meaning. */
  axes: string[] | null;
  variable: string | null;
  variables: Variable[];
  /** The least and the greatest finite entry. */
  range: [number, number] | null;
  nodata: number | null;
  /** Numbers of entries. */
  entries: number;
  missing: number;
  zeros: number;
  infinite: number;
  /** From 0 to 1. */
  missingShare: number;
  gaps: GapPattern;
  /** Values such as -9999 that evidently stand for gaps, the commonest first. */
  markers?: number[];
  /** The first of `markers`; or else 0, where the data has no gaps but so many zeros that they may stand for gaps. */
  suggestedMissing: number | null;
  notes: string[];
}

const SUSPICIOUS_SHARE_OF_ZEROS = 0.05;

/** Sums up a dataset. To count a mask or a missing value, pass it through `withGaps` first. */
export function describe(dataset: Dataset): Description {
  const { format, shape, dtype, nodata } = dataset;
  const values = numbersOf(dataset.data);
  const entries = values.length;
  const gaps = new Uint8Array(entries);
  let [missing, zeros, infinite] = [0, 0, 0];
  for (let i = 0; i < entries; i++) {
    const value = values[i];
    if (value === 0) zeros++;
    else if (Number.isNaN(value)) missing += gaps[i] = 1;
    else if (!Number.isFinite(value)) infinite++;
  }
  const axes = dataset.axes?.map(({ name }) => name) ?? null;
  const manyZeros = !missing && dtype !== 'bool' && zeros < entries && zeros >= SUSPICIOUS_SHARE_OF_ZEROS * entries;
  const variables = dataset.hints?.axes?.at(-1)?.role === 'variable' ? shape[shape.length - 1] : 1;
  const markers = evidentMarkers(values, variables);
  return {
    format,
    shape: [...shape],
    dtype,
    axes,
    variable: dataset.variable ?? null,
    variables: dataset.variables ?? [],
    range: finiteRange(values),
    nodata: nodata !== undefined && Number.isFinite(nodata) ? nodata : null,
    entries,
    missing,
    zeros,
    infinite,
    missingShare: missing / entries,
    gaps: gapPattern(gaps, missing, shape, axes ?? shape.map((_, axis) => `axis ${axis}`)),
    markers,
    suggestedMissing: markers.at(0) ?? (manyZeros ? 0 : null),
    notes: dataset.notes,
  };
}
