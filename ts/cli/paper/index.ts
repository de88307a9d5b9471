import { ablationTable, CODINGS, STARTS, sweepFigure } from './ablations.js';
import { comparisonFigure, comparisonTable, iterationsTable, type Protocol } from './comparisons.js';
import type { Experiment } from './experiment.js';
import { atomsAndTubes, convergence, inspection, twoModels } from './insides.js';
import { FIVE_RATES } from './setup.js';
import { errorByIterations, recoveryChart } from './synthetic.js';
import { frontal, lateral, pseudoColour } from './views.js';

const PICTURES: Protocol = { rates: FIVE_RATES, metrics: ['psnr', 'ssim', 'uiqi'] };
const SPECTRA: Protocol = { rates: [0.05, ...FIVE_RATES], metrics: ['psnr', 'ssim', 'sam'] };
const TRAFFIC: Protocol = {
  rates: [0.05, 0.1, 0.15, 0.2, 0.25, 0.3],
  metrics: ['rmse', 'mape'],
  gaps: 'random+adjacent-slices:3',
  isRescaled: true,
};

/** By the paper's own numbers. */
export const EXPERIMENTS: Record<string, Experiment> = {
  'table-1': comparisonTable('Seven methods on a video', PICTURES),
  'table-2': comparisonTable('Seven methods on a spectral cube', SPECTRA),
  'table-3': comparisonTable('Seven methods on traffic, scaled to a peak of 1, with three sensors lost', TRAFFIC),
  'table-4': comparisonTable('Seven methods on an MRI volume', PICTURES),
  'table-5': ablationTable('Sparse against low-rank coding', CODINGS),
  'table-6': ablationTable("DTNN's first estimate and first dictionary", STARTS),
  'table-7': iterationsTable('The iterations of each method, and the work of one'),
  'figure-1': inspection('The models of TNN and DTNN', twoModels),
  'figure-2': comparisonFigure('A frame of a video, by each method', PICTURES, 0.5, frontal),
  'figure-3': comparisonFigure('A spectral cube in pseudo-colour, by each method', SPECTRA, 0.05, pseudoColour),
  'figure-4': comparisonFigure('A lateral slice of traffic, by each method', TRAFFIC, 0.3, lateral),
  'figure-5': comparisonFigure('A slice of an MRI volume, by each method', PICTURES, 0.3, frontal),
  'figure-6': sweepFigure('The number of atoms and the proximal weights, each swept alone'),
  'figure-7': inspection('The learned atoms, beside tubes of the data', atomsAndTubes),
  'figure-8': errorByIterations('The error of a synthetic dictionary, by iterations'),
  'figure-9': inspection('The relative changes, by iterations', convergence),
  recovery: recoveryChart('Where the recovery of a synthetic dictionary ends'),
};
