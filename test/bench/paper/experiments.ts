// The experiments of the paper's section IV-E. docs/paper.md has the results.
//
//     npm run experiments -- [FILE] [--only starts|coding|atoms|dictionary]...
import { parseArgs } from 'node:util';
import { modeProduct, facewiseProduct } from '../../../dist/algebra.js';
import { createMask, dictionaryError } from '../../../dist/metrics.js';
import { seededRandom } from '../../../ts/base/random.js';
import { entryCount } from '../../../ts/base/tensor.js';
import { complete, loadTruth, percent, rounded, trial } from './trial.js';

/** The settings that give the paper's main tables, with its start. */
const DTNN = { method: 'dtnn', preset: 'reproduced', start: 'linear' };

async function starts(truth) {
  const table = {};
  const estimates = { random: 'random', linear: 'linear' };
  for (const method of ['halrtc', 'dctnn']) {
    const { result, row } = await trial(truth, 0.5, { method });
    estimates[method] = result;
    table[`${method} alone`] = row;
  }
  for (const [name, start] of Object.entries(estimates)) {
    for (const dictionary of ['random', 'tubes']) {
      table[`X ${name}, D ${dictionary}`] = (await trial(truth, 0.5, { ...DTNN, start, dictionary })).row;
    }
  }
  return table;
}

async function coding(truth) {
  const table = {};
  for (const rate of [0.1, 0.3, 0.5]) {
    for (const penalty of ['l1', 'l12', 'nuclear']) {
      table[`${percent(rate)}, ${penalty}`] = (await trial(truth, rate, { ...DTNN, coding: penalty })).row;
    }
  }
  return table;
}

async function atoms(truth) {
  const table = {};
  for (const multiple of [0.8, 2, 5, 10, 16]) {
    const count = Math.ceil(multiple * truth.shape[2]);
    table[`${multiple} n3 = ${count}`] = (await trial(truth, 0.5, { ...DTNN, atoms: count })).row;
  }
  return table;
}

/** 50 x 50 x 50, from 250 unit atoms whose codes are slices of rank 5. */
async function synthetic(draw) {
  const [side, count, rank] = [50, 250, 5];
  const tensor = (...shape) => ({ data: Float64Array.from({ length: entryCount(shape) }, draw), shape });
  const atoms = tensor(side, count);
  const lengths = new Float64Array(count);
  atoms.data.forEach((value, i) => (lengths[i % count] += value ** 2));
  atoms.data = atoms.data.map((value, i) => value / Math.sqrt(lengths[i % count]));
  const codes = await facewiseProduct(tensor(side, rank, count), tensor(rank, side, count));
  return { atoms, truth: await modeProduct(codes, atoms, 2) };
}

async function dictionary() {
  const random = seededRandom(0);
  // The paper does not say how it draws its factors.
  const draws = {
    uniform: random,
    normal: () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random()),
  };
  const table = {};
  for (const [name, draw] of Object.entries(draws)) {
    const { atoms, truth } = await synthetic(draw);
    // Scaled without a shift, which would add to every atom.
    const range = [0, truth.data.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0)];
    for (const rate of [0.3, 0.6, 0.9]) {
      const options = { ...DTNN, mask: createMask(truth.shape, { rate }), range, model: true, tolerance: 0 };
      const row = (table[`${name}, ${percent(rate)}`] = {});
      for (const maxIterations of [1, 10, 25, 60]) {
        const { model } = await complete(truth, { ...options, maxIterations });
        row[`after ${maxIterations}`] = rounded(dictionaryError(atoms, model.dictionary), 4);
      }
    }
  }
  return table;
}

const EXPERIMENTS = {
  starts: ['The first estimate X and the first dictionary D, at 50% observed', starts],
  coding: ['Sparse against low-rank coding', coding],
  atoms: ['The number of atoms, at 50% observed', atoms],
  dictionary: ['The estimation error of a synthetic dictionary, by iterations', dictionary],
};

const names = Object.keys(EXPERIMENTS);
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string', multiple: true, default: names } },
});
const unknown = values.only.find((name) => !names.includes(name));
if (unknown !== undefined) throw new Error(`There is no experiment "${unknown}". There are ${names.join(', ')}.`);

const truth = await loadTruth(positionals[0], [72, 88, 24]);
console.log(`${positionals[0] ?? 'A generated video'}, ${truth.shape.join(' x ')}`);
for (const name of values.only) {
  const [title, run] = EXPERIMENTS[name];
  console.log(`\n${title}`);
  console.table(await run(truth));
}
