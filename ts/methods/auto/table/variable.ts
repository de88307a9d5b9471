// Finding what a variable's values can be, from its readings.
import type { FloatArray } from '../../../base/tensor.js';
import { sortedSample, tameRange, wallsOf } from '../../../pipeline/input/scale.js';
import type { Run } from '../../../pipeline/run.js';
import type { Column, Table } from '../../../table/table.js';
import { classesOf } from '../shared/kinds.js';
import { countFeatures, type Coding } from './coding.js';
import { hasShortColumns } from './order.js';
import type { TableSettings } from './settings.js';
import { evidentKind, traitsOf } from './traits.js';
import { chooseWarps, UNWARPED, type OnScales, type Warp } from './warps.js';

/** The commonest levels of a category get indicators: this many if it only informs, and this many if it is filled. */
const MOST_LEVELS = { informing: 16, filled: 64 };

export interface Description {
  /** The means and spreads of its features, and its step, are yet to be fitted. */
  coding: Coding;
  /** The range outside which readings were taken for wild, and left out. An end is null where none was. */
  tame: [number | null, number | null];
}

/** Whether a column that has no negative reading only lacks one by chance, as it does among many short ones that have. */
export function isSigned(table: Table): boolean {
  const { columns } = table;
  const signed = hasShortColumns(table) ? columns.filter(({ values }) => values.some((value) => value < 0)) : [];
  return signed.length > columns.length / 10;
}

export async function describeVariable(
  column: Column,
  context: { ordered: boolean; isSigned: boolean },
  settings: TableSettings,
  run: Run,
): Promise<Description> {
  const { name, values, kind: given } = column;
  if (column.levels) return describeCategory(column, column.levels, settings, run);
  const traits = await traitsOf(values, run);
  const { observed, lowest, highest } = traits;
  if (observed === 0) return described({ name, kind: 'empty' });
  const common = { name, decimals: traits.decimals, range: [lowest + 0, highest + 0] as [number, number] };
  if (lowest === highest) return described({ ...common, kind: 'constant' });
  const evident = evidentKind(traits, name, context.ordered);
  const kind = given ?? (context.isSigned && (evident === 'positive' || evident === 'count') ? 'number' : evident);
  if (kind === 'angle') return described({ ...common, kind });
  if (kind === 'class') {
    return described({ ...common, kind, classes: (await classesOf(values, `'${name}'`, run)).map((code) => code + 0) });
  }

  const trustsAll = settings.outliers === 'trust' || settings.hasRange === true;
  const observations = { values, shape: [values.length], observed, lowest, highest };
  const sorted = await sortedSample(values.length, (row) => values[row], run);
  const scale = trustsAll ? undefined : await tameRange(observations, sorted, run);
  if (scale && scale.outliers > 0) {
    // A stray -9999 does not make a variable one that can be negative, or that falls.
    const tamed = values.map((value) => (value >= scale.lowest && value <= scale.highest ? value : NaN));
    const { coding, tame } = await describeVariable({ ...column, values: tamed }, context, settings, run);
    const [low, high] = [scale.lowest > lowest ? scale.lowest : null, scale.highest < highest ? scale.highest : null];
    return { coding, tame: [tame[0] ?? low, tame[1] ?? high] };
  }
  const mayBeNegative = kind === 'number' || (kind === 'cumulative' && lowest < 0);
  const walls = kind === 'cumulative' ? [-Infinity, Infinity] : wallsOf(sorted, traits);
  const [floor, ceiling] = [Math.max(walls[0], mayBeNegative ? -Infinity : 0), walls[1]].map((end) =>
    Number.isFinite(end) ? end + 0 : null,
  );
  const decimals = given === 'count' ? 0 : given === 'number' || given === 'positive' ? null : traits.decimals;
  const warps = kind === 'cumulative' ? UNWARPED : chooseWarps(values, sorted, lowest, context.ordered);
  return described({ ...common, kind, decimals, floor, ceiling }, warps);
}

function described(
  known: Pick<Coding, 'name' | 'kind'> & Partial<Coding>,
  warps: OnScales<Warp> = UNWARPED,
): Description {
  const coding: Coding = {
    decimals: null,
    range: [0, 0],
    floor: null,
    ceiling: null,
    classes: [],
    features: [],
    step: 0,
    ...known,
  };
  coding.features = Array.from({ length: countFeatures(coding) }, () => ({
    plain: { warp: warps.plain, mean: 0, spread: 1 },
    even: { warp: warps.even, mean: 0, spread: 1 },
  }));
  return { coding, tame: [null, null] };
}

/** Its levels are those that were observed, the commonest first. */
async function describeCategory(
  { name, values, excluded }: Column,
  all: readonly string[],
  { reusable }: TableSettings,
  run: Run,
): Promise<Description> {
  const counts = new Int32Array(all.length);
  let wanted = 0;
  await run.inSlices(values.length, (start, end) => {
    for (let row = start; row < end; row++) {
      if (Number.isNaN(values[row])) wanted += +!excluded?.[row];
      else counts[values[row]]++;
    }
  });
  const seen = [...all.keys()].filter((code) => counts[code] > 0).sort((a, b) => counts[b] - counts[a]);
  const levels = seen.map((code) => all[code]);
  const common = { name, levels, decimals: 0, range: [0, Math.max(seen.length - 1, 0)] as [number, number] };
  if (seen.length < 2) return described({ ...common, kind: seen.length === 0 ? 'empty' : 'constant' });
  const most = wanted > 0 || reusable ? MOST_LEVELS.filled : MOST_LEVELS.informing;
  return described({ ...common, kind: 'class', classes: [...seen.keys()].slice(0, most) });
}

/** A copy of a column's values in the coding's terms. A class that the coding does not know is NaN. */
export async function readingsOf({ values, levels }: Column, coding: Coding, run: Run): Promise<FloatArray> {
  const readings = values.slice();
  if (coding.kind === 'empty') return readings.fill(NaN);
  if (!coding.levels && coding.kind !== 'class') return readings;
  const codes = new Map<string | number, number>(
    coding.levels ? coding.levels.map((level, code) => [level, code]) : coding.classes.map((code) => [code, code]),
  );
  await run.inSlices(
    values.length,
    (start, end) => {
      for (let row = start; row < end; row++) {
        const key = coding.levels ? (levels?.[values[row]] ?? String(values[row])) : values[row];
        if (!Number.isNaN(values[row])) readings[row] = codes.get(key) ?? NaN;
      }
    },
    4,
  );
  return readings;
}
