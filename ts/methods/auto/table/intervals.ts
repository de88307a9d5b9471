// Bounds for a table's filled entries: a predicted size of error, times what covers enough of the hidden readings.
import { allocate, typeOf } from '../../../base/allocate.js';
import { mean, quantile, sum } from '../../../base/statistics.js';
import type { FloatArray } from '../../../base/tensor.js';
import type { Bounds } from '../../../pipeline/output/interval.js';
import type { Run } from '../../../pipeline/run.js';
import type { Answer, Blended } from './answer.js';
import type { Mix, Mixes } from './blend.js';
import { fitErrorSize, type Sample } from './error-size.js';
import type { TableScene } from './scene.js';
import { readColumn, restore, type Field } from './sheet.js';
import { RESTLESS_CLUES, surroundingsOf } from './surroundings.js';
import type { Held } from './validate.js';
import { keepRising } from './variable.js';

/** The hidden readings that are used: about this many in all, but this many of each variable. */
const SAMPLES = { all: 20_000, each: 300 };
/** A variable with fewer of them gets the range of its readings. */
const LEAST_SAMPLES = 8;
/** A variable's own quantile counts as much as that of all variables once it has this many. */
const HALF_TRUST = 300;

/** A hidden reading, before its clues are known. */
interface Tried extends Blended {
  situation: number;
  restlessness: number[];
  error: number;
}

function triedOf({ columns }: Field, trials: readonly Held[], mixes: Mix[], most: number): Tried[] {
  const stride = Math.ceil(sum(trials.map(({ rows }) => rows.length)) / most);
  return trials.flatMap(({ rows, situations, estimates, restlessness = [] }) =>
    Array.from({ length: Math.ceil(rows.length / stride) || 0 }, (_, k): Tried => {
      const n = k * stride;
      const { weights, optimism } = mixes[situations[n]];
      const meanOf = (term: (e: number) => number): number => sum(weights.map((w, e) => w * term(e)));
      const features = estimates.map((own) => meanOf((e) => own[e][n]));
      return {
        features,
        disagreement: sum(estimates.map((own, c) => meanOf((e) => (own[e][n] - features[c]) ** 2))),
        situation: situations[n],
        restlessness: Array.from({ length: RESTLESS_CLUES }, (_, clue) => restlessness[n * RESTLESS_CLUES + clue]),
        error: Math.sqrt(optimism) * Math.hypot(...columns.map(({ plain }, c) => features[c] - plain.values[rows[n]])),
      };
    }),
  );
}

/** Besides restlessness: how far the estimates disagree, and how far the blend is from each end of the readings. */
function cluesFor(field: Field, tried: readonly Tried[]): (blended: Blended, restlessness: number[]) => number[] {
  const typical = mean(tried.map(({ disagreement }) => Math.sqrt(disagreement))) || 1;
  const plain = field.columns.length === 1 && field.kind !== 'class' ? field.columns[0].plain : undefined;
  const ends = field.tame.map((end) => (plain ? (plain.warp.forward(end) - plain.mean) / plain.spread : 0));
  return ({ features, disagreement }, restlessness) => [
    ...restlessness,
    Math.log(Math.sqrt(disagreement) / typical + 0.3),
    ...ends.map((end) => (end === 0 ? 0 : Math.log(Math.max(1 - features[0] / end, 0) + 0.05))),
  ];
}

/** The quantile that a new draw stays below with this probability, as in conformal prediction. */
function covering(ratios: readonly number[], level: number): number {
  return quantile(ratios, (Math.ceil(level * (ratios.length + 1)) - 0.5) / ratios.length);
}

/** `values` has been filled. */
export async function boundsOf(
  values: FloatArray,
  level: number,
  { scene, held, mixes, answer }: { scene: TableScene; held: readonly Held[][]; mixes: Mixes; answer: Answer },
  run: Run,
): Promise<Bounds> {
  const { fields, rows } = scene;
  const most = Math.max(SAMPLES.each, SAMPLES.all / fields.length);
  const [clues, samples]: [ReturnType<typeof cluesFor>[], Sample[][]] = [[], []];
  const sampleAll = (start: number, end: number): void => {
    for (let field = start; field < end; field++) {
      const tried = triedOf(fields[field], held[field], mixes[field], most);
      clues.push(cluesFor(fields[field], tried));
      samples.push(
        tried.map((each) => ({
          field,
          situation: each.situation,
          error: each.error,
          clues: clues[field](each, each.restlessness),
        })),
      );
    }
  };
  await run.inSlices(fields.length, sampleAll, 64 * most);
  const sizeOf = await fitErrorSize(samples.flat(), fields.length, run);
  const ratios = samples.map((own) => own.map((sample) => sample.error / sizeOf(sample)));
  const common = covering(ratios.flat(), level);

  const [lower, upper] = [0, 1].map(() => allocate(typeOf(values), values.length).fill(NaN));
  const surroundings = await surroundingsOf(
    scene,
    fields.map(({ gaps }) => gaps),
    run,
  );
  for (const [n, field] of fields.entries()) {
    if (field.wantedCount === 0) continue;
    const trust = ratios[n].length / (ratios[n].length + HALF_TRUST);
    const factor = trust * covering(ratios[n], level) + (1 - trust) * common;
    const restlessness = surroundings(n);
    const low = await readColumn(values, rows, field.offset, run);
    const high = low.slice();
    const boundAll = (start: number, end: number): void => {
      for (let row = start; row < end; row++) {
        if (!field.wanted[row]) continue;
        const blended = answer.at(n, row);
        const size = sizeOf({
          field: n,
          situation: scene.situations[n][row],
          clues: clues[n](blended, restlessness(row)),
        });
        const isKnown = ratios[n].length >= LEAST_SAMPLES && field.columns.length > 0;
        [low[row], high[row]] = isKnown ? boundsAround(field, blended, factor * size) : field.tame;
      }
    };
    await run.inSlices(rows.length, boundAll, 16);
    if (field.kind === 'cumulative') for (const bound of [low, high]) keepRising(bound, field);
    await run.inSlices(rows.length, (start, end) => {
      for (let row = start; row < end; row++) {
        lower[field.offset + rows[row]] = low[row];
        upper[field.offset + rows[row]] = high[row];
      }
    });
  }
  return { lower, upper };
}

/** The least and the greatest value whose standard features are within this distance of the blend. */
function boundsAround(field: Field, { features }: Blended, radius: number): readonly [number, number] {
  const scales = field.columns.map(({ plain }) => plain);
  const value = field.valueOf(scales.map((scale, c) => restore(scale, features[c])));
  if (field.classes) {
    const distanceTo = (code: number): number =>
      Math.hypot(...scales.map(({ mean, spread }, c) => (field.features[c].of(code) - mean) / spread - features[c]));
    const plausible = field.classes.filter((code) => code === value || distanceTo(code) <= radius);
    return [plausible[0], plausible[plausible.length - 1]];
  }
  if (field.kind === 'angle') return arcAround(field, value, features, radius);
  // Rounded inwards, since a value beyond the last whole step cannot occur.
  const inset = field.decimals === null ? 0 : 0.499 * 10 ** -field.decimals;
  const [low, high] = [-1, 1].map((side) =>
    field.valueOf([restore(scales[0], features[0] + side * radius) - side * inset]),
  );
  return [low, high];
}

/** An arc that crosses the end of the turn goes on beyond it, so that its lower bound is still the lesser. */
function arcAround(
  { columns, features: parts }: Field,
  angle: number,
  blend: ArrayLike<number>,
  radius: number,
): [number, number] {
  const isWithin = (degrees: number): boolean =>
    Math.hypot(...columns.map(({ plain }, c) => (parts[c].of(degrees) - plain.mean) / plain.spread - blend[c])) <=
    radius;
  const [low, high] = [-1, 1].map((side) => {
    let reach = 0;
    for (let step = 90; step > 0.01; step /= 2) if (isWithin(angle + side * (reach + step))) reach += step;
    return angle + side * reach;
  });
  return [low, high];
}
