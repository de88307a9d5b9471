import type { Effort } from '../../options.js';
import { ESTIMATES, type EstimateName } from './weights.js';

/** `Recipe` in `cpp/blend/estimates.h`. */
export interface Recipe {
  smoothSteps: number;
  steerRounds: number;
  components: number;
  draftRounds: number;
  whiteningSteps: number;
  atoms: number;
  dtnnIterations: number;
}

export interface EffortLevel {
  /** The side of a tile, and how far tiles overlap. */
  side: number;
  overlap: number;
  /** Long tubes are cut into pieces of about this length. */
  depth: number;
  /** How many samples choose the tube axis, and how many tiles weigh the blend. */
  axisSamples: number;
  probes: number;
  candidates: readonly EstimateName[];
  /** An estimate is not made unless it lowers the squared error by this share, for each unit of its cost. */
  leastGain: number;
  recipe: Recipe;
}

export const EFFORTS: Record<Effort, EffortLevel> = {
  fast: {
    side: 32,
    overlap: 2,
    depth: 84,
    axisSamples: 2,
    probes: 4,
    candidates: ['smooth', 'steered', 'whitened', 'lowRank'],
    leastGain: 0.05,
    recipe: {
      smoothSteps: 8,
      steerRounds: 1,
      components: 24,
      draftRounds: 2,
      whiteningSteps: 4,
      atoms: 1,
      dtnnIterations: 0,
    },
  },
  balanced: {
    side: 32,
    overlap: 6,
    depth: 84,
    axisSamples: 4,
    probes: 6,
    candidates: ESTIMATES,
    leastGain: 0.007,
    recipe: {
      smoothSteps: 24,
      steerRounds: 2,
      components: 32,
      draftRounds: 8,
      whiteningSteps: 10,
      atoms: 96,
      dtnnIterations: 12,
    },
  },
  best: {
    side: 32,
    overlap: 18,
    depth: 84,
    axisSamples: 8,
    probes: 16,
    candidates: ESTIMATES,
    leastGain: 0.001,
    recipe: {
      smoothSteps: 40,
      steerRounds: 2,
      components: 48,
      draftRounds: 12,
      whiteningSteps: 20,
      atoms: 128,
      dtnnIterations: 24,
    },
  },
};

/** The choice of the tube axis needs only the order of three errors, which shows early. */
export const AXIS_RECIPE: Recipe = { ...EFFORTS.fast.recipe, draftRounds: 3 };
