// A table in the form that the estimators take: a column of unit variance for each feature of each variable.
import { allocate, typeOf } from '../../../base/allocate.js';
import type { CategoryHint } from '../../../base/hints.js';
import type { FloatArray } from '../../../base/tensor.js';
import { hintOf } from '../../../pipeline/axes.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Run } from '../../../pipeline/run.js';
import { givenKinds, nameOf, type Kinds } from '../shared/kinds.js';
import { labelsOf, offsetsOf, type TableLayout } from '../route/tables.js';
import { findLeaps, spikesAmong, type Leap } from './spikes.js';
import { followsOn, sampleOf } from './traits.js';
import { describeVariable, indicator, type Feature, type Variable } from './variable.js';
import type { Warp, Warps } from './warps.js';

/** Of a column of text, only the commonest classes inform the fill. */
const MAX_CATEGORIES = 16;
/** So few rows cannot show whether they have an order, and are taken to have one. */
const FEW_ROWS = 24;

/** A stretch of rows. */
export type Span = readonly [first: number, end: number];

/** A feature on one scale: standard = (warp(feature) - mean) / spread. */
export interface Standard {
  warp: Warp;
  mean: number;
  spread: number;
  /** NaN in the gaps. */
  values: Float32Array;
}

/** A feature on each of its two scales, which are one object where they are the same. */
export type Column = Record<keyof Warps, Standard>;

/** A variable, with its place in the tensor and its columns. */
export interface Field extends Variable {
  offset: number;
  columns: Column[];
  /** 1 where a row is missing, or is a bad reading. */
  gaps: Uint8Array;
  /** 1 where it is to get an estimate: not where it is to stay empty, nor a bad reading that is to be kept. */
  wanted: Uint8Array;
  wantedCount: number;
  /** The rows of its bad readings. */
  bad: number[];
}

export interface Sheet {
  /** The position of each row in the tensor, to which a field's offset is added. */
  rows: Int32Array;
  ordered: boolean;
  fields: Field[];
  /** The variables that were never observed. */
  unseen: { name: string; offset: number }[];
  /** Those of the fields, then the indicators of the columns of text. */
  columns: Column[];
}

export async function readColumn(values: FloatArray, rows: Int32Array, offset: number, run: Run): Promise<FloatArray> {
  const column = allocate(typeOf(values), rows.length);
  await run.inSlices(rows.length, (start, end) => {
    for (let row = start; row < end; row++) column[row] = values[offset + rows[row]];
  });
  return column;
}

export async function readSheet(problem: Problem, layout: TableLayout, kinds: Kinds, run: Run): Promise<Sheet> {
  const labels = labelsOf(problem, layout);
  const given = givenKinds(kinds, labels);
  const [rows, offsets] = [offsetsOf(layout.rows), offsetsOf([...layout.variables].reverse())];
  const ordered = await isOrdered(problem, layout, rows, offsets, run);
  const sheet: Sheet = { rows, ordered, fields: [], unseen: [], columns: [] };
  const describe = (n: number, readings: FloatArray): Promise<Variable | undefined> =>
    describeVariable(readings, { name: nameOf(labels[n]), given: given[n], ordered }, problem, run);

  const [variables, leaps]: [(Variable | undefined)[], Leap[][]] = [[], []];
  for (const [n, offset] of offsets.entries()) {
    const readings = await readColumn(problem.values, rows, offset, run);
    const variable = await describe(n, readings);
    const maySpike = variable?.features.length === 1 && !variable.classes && ordered && problem.outliers !== 'trust';
    variables.push(variable);
    leaps.push(maySpike ? await findLeaps(readings, variable.features[0].even, run) : []);
  }
  for (const [n, spikes] of spikesAmong(leaps, rows.length).entries()) {
    const readings = await readColumn(problem.values, rows, offsets[n], run);
    for (const row of spikes) readings[row] = NaN;
    const variable = spikes.length > 0 ? await describe(n, readings) : variables[n];
    if (variable) sheet.fields.push(await fieldOf(variable, readings, { problem, rows, offset: offsets[n] }, run));
    else sheet.unseen.push({ name: nameOf(labels[n]), offset: offsets[n] });
  }
  sheet.columns = sheet.fields.flatMap(({ columns }) => columns);
  for (const category of (layout.rows.length === 1 && hintOf(problem, layout.rows[0]).categories) || []) {
    sheet.columns.push(...(await indicatorsOf(category, run)));
  }
  return sheet;
}

async function isOrdered(
  problem: Problem,
  layout: TableLayout,
  rows: Int32Array,
  offsets: Int32Array,
  run: Run,
): Promise<boolean> {
  const { role } = hintOf(problem, layout.rows[0]);
  if (layout.rows.length > 1 || role === 'time') return true;
  const areSamples = role === 'sample' || role === 'variable';
  if (rows.length <= FEW_ROWS || offsets.length === 1) return !areSamples;
  for (let n = 0; n < offsets.length; n += Math.ceil(offsets.length / 32)) {
    if (followsOn(sampleOf(await readColumn(problem.values, rows, offsets[n], run)))) return true;
  }
  return false;
}

/** `readings` lacks the spikes, and loses the wild readings too. */
async function fieldOf(
  variable: Variable,
  readings: FloatArray,
  { problem, rows, offset }: { problem: Problem; rows: Int32Array; offset: number },
  run: Run,
): Promise<Field> {
  const [lowest, highest] = variable.tame;
  const [gaps, wanted] = [new Uint8Array(rows.length), new Uint8Array(rows.length)];
  const bad: number[] = [];
  let wantedCount = 0;
  await run.inSlices(rows.length, (start, end) => {
    for (let row = start; row < end; row++) {
      if (readings[row] >= lowest && readings[row] <= highest) continue;
      const isMissing = Number.isNaN(problem.values[offset + rows[row]]);
      if (!isMissing) bad.push(row);
      wantedCount += wanted[row] = +(isMissing
        ? !problem.excluded?.[offset + rows[row]]
        : problem.outliers === 'replace');
      gaps[row] = 1;
      readings[row] = NaN;
    }
  });
  const columns: Column[] = [];
  for (const feature of variable.features) columns.push(await columnOf(feature, readings, run));
  return { ...variable, offset, columns, gaps, wanted, wantedCount, bad };
}

async function indicatorsOf({ codes }: CategoryHint, run: Run): Promise<Column[]> {
  const counts = new Map<number, number>();
  for (const code of codes) if (code >= 0) counts.set(code, (counts.get(code) ?? 0) + 1);
  const common = [...counts].sort((a, b) => b[1] - a[1]).slice(0, counts.size > 2 ? MAX_CATEGORIES : counts.size - 1);
  const readings = Float32Array.from(codes, (code) => (code >= 0 ? code : NaN));
  const columns: Column[] = [];
  for (const [code] of common) columns.push(await columnOf(indicator(code), readings, run));
  return columns;
}

async function columnOf({ of, plain, even }: Feature, readings: FloatArray, run: Run): Promise<Column> {
  const standard = await standardise(of, plain, readings, run);
  return { plain: standard, even: even === plain ? standard : await standardise(of, even, readings, run) };
}

async function standardise(of: Feature['of'], warp: Warp, readings: FloatArray, run: Run): Promise<Standard> {
  const warped = new Float64Array(readings.length);
  const values = allocate(Float32Array, readings.length) as Float32Array;
  let [count, mean, size, squares] = [0, 0, 0, 0];
  await run.inSlices(readings.length, (start, end) => {
    for (let row = start; row < end; row++) {
      warped[row] = Number.isNaN(readings[row]) ? NaN : warp.forward(of(readings[row]));
      if (Number.isNaN(warped[row])) continue;
      mean += (warped[row] - mean) / ++count;
      size = Math.max(size, Math.abs(warped[row]));
    }
  });
  // In units of the greatest value, whose own square may overflow.
  await run.inSlices(readings.length, (start, end) => {
    for (let row = start; row < end; row++) squares += ((warped[row] - mean) / size) ** 2 || 0;
  });
  const spread = size * Math.sqrt(squares / count) || 1;
  await run.inSlices(readings.length, (start, end) => {
    for (let row = start; row < end; row++) values[row] = (warped[row] - mean) / spread;
  });
  return { warp, mean, spread, values };
}

/** The feature's value that a standard one stands for. */
export function restore({ warp, mean, spread }: Standard, standard: number): number {
  return warp.back(mean + spread * standard);
}

/** From a column's even scale to its plain one. */
export function toPlain({ plain, even }: Column, standard: number): number {
  return even === plain ? standard : (plain.warp.forward(restore(even, standard)) - plain.mean) / plain.spread;
}

export function entriesOf({ rows, columns }: Sheet): number {
  return rows.length * columns.length;
}
