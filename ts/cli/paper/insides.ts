// What one run of DTNN learns, and how it gets there: Figures 1, 7 and 9.
import type { CompleteOptions, Completion, DtnnHistory, DtnnModel, Tensor } from 'dtnn';
import { modeProduct } from 'dtnn/algebra';
import { createMask } from 'dtnn/metrics';
import { formatNumber, formatShape, formatShare } from '../../display/numbers.js';
import { runCompletion } from '../completion.js';
import { hide } from '../evaluation/hiding.js';
import type { Fields, ScoreTable, Summary } from '../evaluation/score-table.js';
import { formatScore, METRICS } from '../evaluation/scores.js';
import { addSettingFlags } from '../flags/methods.js';
import { displayRange, type Plane } from '../pictures/plane.js';
import { warn } from '../terminal/streams.js';
import { addDataFlags, crop, readTruth, type Truth } from './data.js';
import type { Experiment } from './experiment.js';
import type { Figure, Image, Series } from './figure.js';
import { addRateFlag, optionsOf } from './setup.js';
import { frontalSlice } from './views.js';

/** A run of DTNN that has kept its model and its history. */
interface Inspection {
  truth: Truth;
  observed: Tensor;
  result: Completion & { model: DtnnModel; history: DtnnHistory };
  /** Runs another method on the same gaps. */
  fill: (options: CompleteOptions) => Promise<Completion>;
}

interface Sight extends Omit<Figure, 'title'> {
  table: ScoreTable;
  records: Fields[];
}

const MOST_ATOMS = 100;

export function inspection(title: string, look: (run: Inspection) => Sight | Promise<Sight>): Experiment {
  return {
    title,
    draws: true,
    define: (command) => {
      addRateFlag(command, 0.5);
      addDataFlags(command);
      addSettingFlags(command, { methods: ['dtnn'], without: ['axis', 'tile', 'overlap'] });
    },
    prepare: async (flags, sources) => {
      const { seed = 0, quiet } = flags;
      const [rate] = flags.rate;
      const [options] = await optionsOf(['dtnn'], flags, sources);
      const truth = await readTruth(flags, sources);
      const mask = createMask(truth.shape, { rate, seed });
      const fill: Inspection['fill'] = async (settings) => {
        const filled = await runCompletion(hide(truth, mask), { ...settings, seed }, { label: settings.method, quiet });
        for (const { message } of filled.report.warnings) warn(message);
        return filled;
      };
      return async () => {
        const result = await fill({ ...options, model: true, history: true } as CompleteOptions);
        const run = { truth, observed: hide(truth, mask), result: result as Inspection['result'], fill };
        const { table, records, ...figure } = await look(run);
        const caption = [
          `The data is ${formatShape(truth.shape)}, and ${formatShare(rate)} of it is observed (seed ${seed}).`,
          `DTNN took ${result.report.iterations} iterations, and has a PSNR of ${formatScore('psnr', psnrOf(result, truth))} dB.`,
        ];
        const summary: Summary = { tables: [{ caption, table }], records };
        return { summary, figure: { ...figure, title: `${truth.name}, ${formatShare(rate)} observed` } };
      };
    },
  };
}

function psnrOf(result: Tensor, truth: Truth): number {
  return METRICS.psnr.score(truth, result, { peak: truth.peak });
}

function tableOf(heading: string, rows: string[], title: string, columns: Record<string, string[]>): ScoreTable {
  const cells = Object.entries(columns).map(([name, texts]) => ({
    title: name,
    cells: texts.map((text) => ({ text })),
  }));
  return { heading, rows, groups: [{ title, columns: cells }] };
}

function mapped(title: string, plane: Plane): Image {
  return { title, plane, range: displayRange([plane]), isMapped: true };
}

function firstAtoms({ dictionary: { data, shape } }: DtnnModel): Plane {
  return crop({ data, shape: [...shape, 1] }, [[0], [0, Math.min(shape[1], MOST_ATOMS)]]);
}

/** The paper's sketch of the two models, drawn from data: a fixed transform, and a learned dictionary. */
export async function twoModels({ truth, observed, result, fill }: Inspection): Promise<Sight> {
  const tnn = await fill({ method: 'tnn' });
  const depth = truth.shape[2];
  const angleAt = (at: number): number => (2 * Math.PI * Math.floor(at / depth) * (at % depth)) / depth;
  const cosines = Float64Array.from({ length: depth * depth }, (_, at) => Math.cos(angleAt(at)));
  const spectrum = await modeProduct(tnn, { data: cosines, shape: [depth, depth] }, 2);

  const range = displayRange([frontalSlice(truth, depth >> 1)]);
  const frame = (title: string, tensor: Tensor): Image => ({ title, plane: frontalSlice(tensor, depth >> 1), range });
  const scores = [tnn, result].map((each) => psnrOf(each, truth));
  const texts = scores.map((score) => formatScore('psnr', score));
  return {
    notes: [
      'Both ask for slices of coefficients with low rank. TNN fixes the transform of the tubes, and DTNN learns it.',
    ],
    columns: 4,
    panels: [
      frame('Observed', observed),
      mapped('The DFT, real part', { data: cosines, shape: [depth, depth, 1] }),
      mapped('A slice of its coefficients', frontalSlice(spectrum, Math.min(1, depth - 1))),
      { ...frame('TNN', tnn), detail: `PSNR ${texts[0]}` },
      frame('Original', truth),
      mapped('The learned atoms, as columns', firstAtoms(result.model)),
      mapped('A slice of their codes', frontalSlice(result.model.codes, 0)),
      { ...frame('DTNN', result), detail: `PSNR ${texts[1]}` },
    ],
    table: tableOf('Method', ['TNN', 'DTNN'], 'All entries', { PSNR: texts }),
    records: ['tnn', 'dtnn'].map((method, at) => ({ method, psnr: scores[at] })),
  };
}

export function atomsAndTubes({ truth, result }: Inspection): Sight {
  const [rows, cols, depth] = truth.shape;
  const places = [1, 2, 3].map((quarters) => [rows, cols].map((length) => Math.floor((length * quarters) / 4)));
  const names = places.map((place) => `(${place.join(', ')})`);
  const [known, filled] = [truth, result].map((tensor) =>
    places.map(([row, col]) => [...tensor.data.subarray((row * cols + col) * depth, (row * cols + col + 1) * depth)]),
  );
  const pointsOf = (tube: number[]): Series['points'] => tube.map((y, x) => ({ x, y }));
  const atoms = firstAtoms(result.model);
  const atomAt = (atom: number): number[] => [...crop(atoms, [[0], [atom, atom + 1]]).data];
  const x = { label: 'Place in the tube' };
  const errorOf = (at: number): number => Math.hypot(...known[at].map((y, k) => y - filled[at][k])) / Math.sqrt(depth);
  return {
    notes: ['Tubes are named by their row and column. Lines are the truth, and dots the result.'],
    columns: 3,
    panels: [
      mapped(`The first ${atoms.shape[1]} atoms, as columns`, atoms),
      {
        ...{ title: 'The first atoms', x, y: { label: 'Entry' } },
        series: [0, 1, 2]
          .slice(0, atoms.shape[1])
          .map((atom) => ({ name: `Atom ${atom}`, points: pointsOf(atomAt(atom)) })),
      },
      {
        ...{ title: 'Three tubes', x, y: { label: 'Value' } },
        series: names.flatMap((name, colour) => [
          { name, colour, points: pointsOf(known[colour]) },
          { colour, points: pointsOf(filled[colour]), hasOnlyDots: true },
        ]),
      },
    ],
    table: tableOf('Tube', names, 'Result', { RMSE: names.map((_, at) => formatScore('rmse', errorOf(at))) }),
    records: places.flatMap(([row, column], at) =>
      known[at].map((value, index) => ({ row, column, index, truth: value, result: filled[at][index] })),
    ),
  };
}

export function convergence({ result: { history } }: Inspection): Sight {
  const { beta, objective, codesChange, dictionaryChange, estimateChange } = history;
  const changes = { 'Codes, Z': codesChange, 'Dictionary, D': dictionaryChange, 'Estimate, X': estimateChange };
  const shown = [...beta.keys()].filter((at) => at === 0 || (at + 1) % 10 === 0 || at === beta.length - 1);
  const columns = Object.entries(changes).map(
    ([name, values]) => [name, shown.map((at) => formatNumber(values[at]))] as const,
  );
  // A variable that is held does not change, and a logarithm has no place for that.
  const pointsOf = (values: number[]): Series['points'] => values.flatMap((y, at) => (y > 0 ? [{ x: at + 1, y }] : []));
  const x = { label: 'Iteration' };
  return {
    notes: ['Iterations count from the first, with those that hold the dictionary or the estimate.'],
    columns: 2,
    panels: [
      {
        ...{ title: 'The relative changes', x, y: { label: 'Change', isLogarithmic: true } },
        series: Object.entries(changes).map(([name, values]) => ({ name, points: pointsOf(values) })),
      },
      {
        title: 'The weight of the fit',
        x,
        y: { label: 'beta', isLogarithmic: true },
        series: [{ points: pointsOf(beta) }],
      },
    ],
    table: tableOf(
      'Iteration',
      shown.map((at) => String(at + 1)),
      'Relative change',
      Object.fromEntries(columns),
    ),
    records: beta.map((weight, at) => ({
      ...{ iteration: at + 1, beta: weight, objective: objective[at] },
      ...{ codesChange: codesChange[at], dictionaryChange: dictionaryChange[at], estimateChange: estimateChange[at] },
    })),
  };
}
