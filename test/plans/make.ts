// Makes the built-in plans: for each sort of scene, the weights with the least mean logarithm of the error over many
// generated ones. Run it with `npm run plans` after a change to an estimator.
import { writeFileSync } from 'node:fs';
import { complete, createPool, fit } from '../../dist/index.js';
import { mean, sum } from '../../ts/base/statistics.js';
import { fitWeights, gramOf, squaredError, worthMaking } from '../../ts/methods/auto/shared/weights.js';
import { pan } from '../support/scenes.js';
import { damaged, video } from '../support/tensors.js';
import { deadLeaves, lostBlocks, stroke } from './scenes.js';

const SIDE = 112;
/** The natural logarithm of the factor of squared error that one more estimator must gain, to be worth its time. */
const PRICE = 0.012;
const pool = createPool({ idleTimeoutMs: Infinity });
const hints = (...roles) => ({ axes: roles.map((role) => ({ role })) });

const pictures = (widths) =>
  Array.from({ length: 40 }, (_, seed) => {
    const truth = deadLeaves(SIDE, seed);
    const input = damaged(truth, stroke(SIDE, widths[seed % widths.length], 50, seed));
    return { truth, input: { ...input, hints: hints('space', 'space', 'channel') } };
  });

const clips = (damages, speeds) =>
  damages.flatMap((damage, n) =>
    [video([56, 72, 16]), pan([56, 72, 16], [0.2 * n, speeds[n]], n)].map((truth) => ({
      truth,
      input: { ...damaged(truth, damage), hints: hints('space', 'space', 'time') },
    })),
  );

/** The errors in the gaps of a fill with exactly these weights. */
async function errorsUnder(weights, { truth, input }, template) {
  const lessons = template.grid.lessons.map((lesson) => ({ ...lesson, weights, errors: null }));
  const model = {
    ...template,
    grid: { ...template.grid, lessons: lessons.filter(({ situation }) => situation.gaps === template.gaps) },
  };
  const { data } = await complete(input, { model, pool, outliers: 'trust' });
  return data.map((value, at) => value - truth.data[at]).filter((_, at) => Number.isNaN(input.data[at]));
}

/** Each round weighs a scene by the inverse of its error so far, which descends on the mean logarithm. */
function bestOverAll(grams) {
  let [weights, used] = [grams[0].map(() => 1 / grams[0].length), grams[0].map((_, e) => e)];
  for (let round = 0; round < 30; round++) {
    const errors = grams.map((gram) => squaredError(gram, weights));
    const pooled = grams[0].map((row, e) => row.map((_, f) => sum(grams.map((gram, n) => gram[e][f] / errors[n]))));
    if (round === 20) used = worthMaking(pooled, (set) => PRICE * set.length);
    weights = fitWeights(pooled, used);
  }
  return weights;
}

/** The weights of one stage after those of `before`. With `keeps`, what they leave of 1 goes to the start. */
async function stage(names, before, keeps, scenes, template) {
  const grams = [];
  for (const scene of scenes) {
    const rivals = [...names.map((name) => ({ ...before, [name]: 1 })), ...(keeps ? [before] : [])];
    grams.push(gramOf(await Promise.all(rivals.map((weights) => errorsUnder(weights, scene, template)))));
  }
  const weights = bestOverAll(grams);
  // The running sum is rounded, so that weights which add up to 1 still do.
  const upTo = (count) => Math.round(100 * sum(weights.slice(0, count)));
  const named = names.map((name, e) => [name, (upTo(e + 1) - upTo(e)) / 100]).filter(([, weight]) => weight > 0);
  const logError = mean(grams.map((gram) => Math.log(squaredError(gram, weights))));
  return { weights: { ...before, ...Object.fromEntries(named) }, logError };
}

async function planFor(gaps, scenes, starts, refiners) {
  const template = { ...(await fit(scenes[0].input, { pool })), gaps };
  const first = await stage(starts, {}, gaps === 'holes', scenes, template);
  const last = await stage(refiners, first.weights, true, scenes, template);
  return { weights: last.weights, gain: Number(Math.exp((last.logError - first.logError) / 2).toFixed(3)) };
}

/** A start that only shows where the later stages fail is judged after them. */
async function startFor(later, scenes, starts) {
  const template = { ...(await fit(scenes[0].input, { pool })), gaps: 'holes' };
  return { weights: (await stage(starts, later, false, scenes, template)).weights };
}

const [surfaces, textures] = [
  ['membrane', 'plate', 'grain'],
  ['patches', 'spectra'],
];
const plans = {
  scratches: await planFor('holes', pictures([2, 3, 5, 7]), surfaces, textures),
  strokes: await planFor('holes', pictures([10, 14, 18, 26]), surfaces, textures),
  clips: await planFor('scattered', clips([0.15, 0.3, 0.6], [0.5, 1.5, 2.5]), ['smooth'], ['tracks']),
  lostBlocks: await startFor({ flow: 1, tracks: 1 }, clips([20, 16, 12, 8].map(lostBlocks), [0.5, 2, 8, 32]), [
    'membrane',
    'plate',
    'smooth',
  ]),
};
await pool.close();
writeFileSync('ts/methods/auto/grid/validate/built-in-plans.json', `${JSON.stringify(plans, null, 2)}\n`);
console.log(plans);
