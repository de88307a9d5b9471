// Taking the answer back: from a grid to its problem's order and units, and from the pieces to the whole.
import { allocate, typeOf } from '../../../base/allocate.js';
import { skipWords, viewOfBytes } from '../../../base/bytes.js';
import { whole } from '../../../base/regions.js';
import type { FloatArray, NumericArray } from '../../../base/tensor.js';
import { blankWhere } from '../../../pipeline/output/blank.js';
import type { Bounds } from '../../../pipeline/output/interval.js';
import { markWild } from '../../../pipeline/output/outliers.js';
import { copyRegion } from '../../../pipeline/parts/copy.js';
import { writeCrop } from '../../../pipeline/parts/crops.js';
import { excerptOf } from '../../../pipeline/parts/problem-excerpt.js';
import { Tally } from '../../../pipeline/parts/tally.js';
import type { Run } from '../../../pipeline/run.js';
import type { Outcome } from '../../method.js';
import { guardWarning } from '../guard.js';
import { fillFromGrid } from './convert.js';
import { forEachColumn } from './grid.js';
import type { LaidOut } from './lay-out.js';
import type { Pieces } from './pieces.js';
import type { Assessment } from './trust/assess.js';

/** `replaced` are the positions at which the guard acted. */
export async function deliver(
  laidOut: LaidOut,
  { error, reaches, warnings }: Assessment,
  replaced: readonly number[],
  run: Run,
): Promise<Pick<Outcome, 'interval' | 'outliers' | 'estimatedRmse' | 'warnings'>> {
  const { problem, grid, layout } = laidOut;
  const { values } = problem;
  let outliers = await markWild(problem, run);
  for (const position of laidOut.outliers) (outliers ??= new Uint8Array(values.length))[position] = 1;
  if (problem.outliers === 'replace') await blankWhere(outliers, values, run);
  await fillFromGrid(values, grid, problem, layout, run);
  return {
    estimatedRmse: error === null ? null : Math.sqrt(error) * problem.scale.span,
    interval: reaches && (await boundsOf(laidOut, reaches, run)),
    outliers: outliers ?? null,
    warnings: replaced.length > 0 ? [...warnings, guardWarning(replaced.length)] : warnings,
  };
}

/** They hold only in the grid's gaps. */
async function boundsOf({ problem, grid, layout }: LaidOut, reaches: Float32Array, run: Run): Promise<Bounds> {
  const { values, scale, limits } = problem;
  const [lower, upper] = [0, 1].map(() => allocate(typeOf(values), values.length));
  const strides = layout.map(({ stride }) => stride);
  const [words, [rows], [step]] = [viewOfBytes(grid.gaps), grid.shape, strides];
  await forEachColumn(grid.shape, strides, run, (first, corner) => {
    const end = first + rows;
    for (let from = skipWords(words, 0, first, end); from < end; from = skipWords(words, 0, from + 1, end)) {
      const [to, reach] = [corner + (from - first) * step, scale.span * reaches[from]];
      lower[to] = Math.max(values[to] - reach, limits[0]);
      upper[to] = Math.min(values[to] + reach, limits[1]);
    }
  });
  return { lower, upper };
}

/** Puts the cores of the pieces in the problem's values, and joins their reports, intervals and bad readings. */
export async function joinPieces(
  { problem, route, all }: Pieces,
  outcomes: readonly Outcome[],
  run: Run,
): Promise<Outcome> {
  if (!route.parts) return outcomes[0];
  const { values, shape } = problem;
  const join = async <Data extends NumericArray>(
    data: Data,
    own: readonly (Data | null | undefined)[],
  ): Promise<Data> => {
    for (const [n, { part }] of all.entries()) {
      const source = own[n];
      if (!source) continue;
      for (const { place, core } of part.pieces)
        await copyRegion({ ...place, data: source }, { ...whole(shape), data }, core, run);
    }
    return data;
  };
  const bound = (side: keyof Bounds): Promise<FloatArray> =>
    join(
      allocate(typeOf(values), values.length).fill(NaN),
      outcomes.map(({ interval }) => interval?.[side]),
    );

  // Wild readings are known everywhere, but only on the scale of the whole.
  const wild = route.coding.name === 'variables' ? undefined : await markWild(problem, run);
  const found = outcomes.map(({ outliers }) => outliers);
  const [tally, excerpt] = [new Tally(), excerptOf(problem)];
  for (const [n, { part, gaps, problem: filled }] of all.entries()) {
    tally.add(outcomes[n], part, gaps);
    await writeCrop(excerpt, part, filled.values, run);
  }
  return {
    ...tally.summary(),
    interval: outcomes.some(({ interval }) => interval)
      ? { lower: await bound('lower'), upper: await bound('upper') }
      : undefined,
    outliers: found.some(Boolean) ? await join(wild ?? new Uint8Array(values.length), found) : (wild ?? null),
  };
}
