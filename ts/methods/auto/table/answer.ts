// One column's answer: its blend, written into a copy of its values, with its bounds and its expected error.
import { clamp } from '../../../base/statistics.js';
import type { FloatArray } from '../../../base/tensor.js';
import type { Run } from '../../../pipeline/run.js';
import type { Column } from '../../../table/table.js';
import { widthAt } from '../shared/error-model.js';
import { blendOf, featuresAt, type Blend } from './blend.js';
import { chanceOf, decoderOf, keepRising, limitsFor, restore, type Coding } from './coding.js';
import { predictorsOf, sizesOf, widthOf } from './errors.js';
import { bounderOf } from './intervals.js';
import { forEachMarked } from './marked.js';
import type { TableModel } from './model.js';
import type { TableSettings } from './settings.js';
import { IGNORED, PADDING, WANTED, type Sheet } from './sheet.js';
import type { Gaps } from './situations.js';

export interface FilledColumn {
  name: string;
  /** A new array. It still has NaN where a gap was excluded, and in a column that had no reading at the fit. */
  values: FloatArray;
  /** With several draws: the second and later versions. The first is `values`. */
  draws?: FloatArray[];
  /** For a category: the table's levels, and then any that only the model knows. */
  levels?: readonly string[];
  /** 1 for each entry that is an estimate. */
  filled: Uint8Array;
  /** The rows of the bad readings. */
  bad: number[];
  /** With a level, the bounds of each entry. Any that is no estimate is both of its own. */
  lower?: FloatArray;
  upper?: FloatArray;
  /** For a class: the chance that each filled entry is right, and NaN elsewhere. */
  chances?: Float32Array;
  /** The error to expect of each estimate, where relations are to be kept or stations reported. */
  misses?: Float32Array;
  /** The number of its estimates, without padding, and the root mean square error to expect of them, if it is known. */
  count: number;
  error: number | null;
}

/** A column that is not filled. */
export function passedThrough({ name, values, levels }: Column, { level }: TableSettings): FilledColumn {
  const bounds = level === undefined ? {} : { lower: values.slice(), upper: values.slice() };
  const filled = new Uint8Array(values.length);
  return { name, values: values.slice(), ...(levels && { levels }), filled, bad: [], ...bounds, count: 0, error: null };
}

/** For variable number `n`. */
export async function answerOf(
  column: Column,
  n: number,
  { sheet, gaps, model }: { sheet: Sheet; gaps: Gaps; model: Pick<TableModel, 'weights' | 'errors' | 'relations'> },
  settings: TableSettings,
  run: Run,
): Promise<FilledColumn> {
  const { model: coding, states, bad } = sheet.variables[n];
  const answer = { ...passedThrough(column, settings), bad };
  if (!states.includes(WANTED) && !states.includes(PADDING)) return answer;
  const { values, filled, lower, upper } = answer;
  const { level, limits } = settings;
  const blend = await blendOf(coding, gaps, model.weights[n], limits, run);
  const errors = model.errors.variables[n];
  const predictors = errors && (await predictorsOf(coding, gaps, blend, errors.disagreement, run));
  const sizes = predictors && sizesOf(predictors, gaps.situations, model.errors.slopes, errors.offsets);

  // The entries that are not among the gaps are idle.
  const resting = coding.idle ? decoderOf(coding, limits)([coding.range[0]]) : NaN;
  await forEachMarked(states, run, (row) => {
    if (states[row] === IGNORED) return;
    answer.count += +(states[row] === WANTED);
    filled[row] = 1;
    values[row] = resting;
    if (lower && upper) lower[row] = upper[row] = resting;
  });
  let squares = 0;
  gaps.rows.forEach((row, k) => {
    values[row] = blend.values[k];
    if (sizes && states[row] === WANTED) squares += sizes[k] ** 2;
  });
  if (errors && answer.count > 0) answer.error = widthOf(coding) * errors.unit * Math.sqrt(squares / answer.count);
  if (sizes && (model.relations.length > 0 || sheet.stations) && coding.kind !== 'class') {
    const misses = (answer.misses = new Float32Array(states.length));
    gaps.rows.forEach((row, k) => (misses[row] = widthOf(coding) * errors.unit * sizes[k]));
  }
  if (coding.kind === 'class') {
    answer.chances = chancesOf(coding, gaps, blend, states.length);
    answer.error &&= Math.sqrt(steadiedRate(answer.error ** 2, answer.chances));
  }

  if (level !== undefined && lower && upper) {
    const [bound, features] = [bounderOf(coding, level, limits), new Float64Array(coding.features.length)];
    const width = errors?.quantiles ? widthAt(errors.quantiles, level) : Infinity;
    const boundAll = (start: number, end: number): void => {
      for (let k = start; k < end; k++) {
        const [low, high] = bound(featuresAt(blend, k, features), blend.values[k], width * (sizes?.[k] ?? 1));
        lower[gaps.rows[k]] = low;
        upper[gaps.rows[k]] = high;
      }
    };
    await run.inSlices(gaps.rows.length, boundAll, 16 * Math.max(features.length, 1));
  }
  keepSegmentsRising([values, lower, upper], sheet, n, filled);
  await finish(answer, coding, settings, run);
  return answer;
}

/** For estimates of variable number `n`, if it is a running total. */
export function keepSegmentsRising(
  estimates: readonly (FloatArray | undefined)[],
  { starts, variables }: Sheet,
  n: number,
  filled: Uint8Array,
): void {
  const { model, readings } = variables[n];
  for (let k = 1; model.kind === 'cumulative' && k < starts.length; k++) {
    const segment = [starts[k - 1], starts[k]] as const;
    for (const each of estimates) {
      if (each) keepRising(each.subarray(...segment), readings.subarray(...segment), filled.subarray(...segment));
    }
  }
}

function chancesOf({ features, classes }: Coding, { rows }: Gaps, blend: Blend, length: number): Float32Array {
  const [chances, own] = [new Float32Array(length).fill(NaN), new Float64Array(features.length)];
  rows.forEach((row, k) => {
    featuresAt(blend, k, own).forEach((standard, c) => (own[c] = restore(features[c].plain, standard)));
    const total = classes.reduce((sum, _, nth) => sum + chanceOf(own, nth), 0);
    chances[row] = chanceOf(own, classes.indexOf(blend.values[k])) / Math.max(total, 1);
  });
  return chances;
}

/**
 * A few gaps have as few hidden readings, of which one run more or less may be wrong. The fills' own chances then tell as
 * much of the error rate. Those of least squares are too timid, so their odds are squared.
 */
function steadiedRate(tried: number, chances: Float32Array): number {
  const FEW = 50;
  let [count, misses] = [0, 0];
  for (const chance of chances) {
    if (Number.isNaN(chance)) continue;
    count++;
    misses += (1 - chance) ** 2 / ((1 - chance) ** 2 + chance ** 2);
  }
  return count > 0 ? (count * tried + (FEW * misses) / count) / (count + FEW) : tried;
}

/** Keeps the estimates within the limits and their bounds around them, and gives a category the table's own codes. */
export async function finish(
  answer: Pick<FilledColumn, 'values' | 'filled' | 'levels' | 'lower' | 'upper'>,
  coding: Coding,
  settings: TableSettings,
  run: Run,
): Promise<void> {
  const { values, filled, lower, upper } = answer;
  const [low, high] = limitsFor(coding, settings.limits);
  let codes: number[] | undefined;
  if (coding.levels && !answer.levels && values.some((value, row) => !filled[row] && !Number.isNaN(value))) {
    // The table has the levels as numbers.
    codes = coding.levels.map(Number);
  } else if (coding.levels) {
    const levels = (answer.levels = [...new Set([...(answer.levels ?? []), ...coding.levels])]);
    codes = coding.levels.map((level) => levels.indexOf(level));
  }
  await forEachMarked(filled, run, (row) => {
    values[row] = codes ? codes[values[row]] : clamp(values[row], low, high);
    if (!lower || !upper) return;
    // Text has no order, and so no bounds.
    lower[row] = codes ? values[row] : Math.min(clamp(lower[row], low, high), values[row]);
    upper[row] = codes ? values[row] : Math.max(clamp(upper[row], low, high), values[row]);
  });
}
