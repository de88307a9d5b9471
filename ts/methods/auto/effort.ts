import type { Effort } from '../../pipeline/options.js';
import { ESTIMATES, type EstimateName } from './weights.js';

/** `Recipe` in `cpp/blend/estimates.h`. */
export interface Recipe {
  smoothSteps: number;
  steerRounds: number;
  components: number;
  draftRounds: number;
  curvedRounds: number;
  whiteningSteps: number;
  atoms: number;
  dtnnIterations: number;
  slack: number;
}

/** A tile is about `side` x `side` x `depth`. */
export interface TileSize {
  side: number;
  depth: number;
  overlap: number;
}

export interface EffortLevel {
  /** The tensor is solved once for each size, and the answers are averaged. */
  tiles: readonly TileSize[];
  /** Other tube axes get a pass too, with the first size, if they are within this many decibels of the best. */
  axisMargin: number;
  /** How many blocks at a time try the tube axes, and how many times at most. */
  axisSamples: number;
  axisRounds: number;
  /** The same for the tiles that weigh the blend. */
  probes: number;
  probeRounds: number;
  candidates: readonly EstimateName[];
  /** An estimate is not made unless it lowers the squared error by this share, for each unit of its cost. */
  leastGain: number;
  recipe: Recipe;
}

const BALANCED: Recipe = {
  smoothSteps: 24,
  steerRounds: 2,
  components: 32,
  draftRounds: 8,
  curvedRounds: 2,
  whiteningSteps: 10,
  atoms: 96,
  dtnnIterations: 12,
  slack: 1,
};

const FAST: Recipe = { ...BALANCED, smoothSteps: 8, steerRounds: 1, components: 24, draftRounds: 2, whiteningSteps: 4 };

export const EFFORTS: Record<Effort, EffortLevel> = {
  fast: {
    tiles: [{ side: 32, depth: 84, overlap: 2 }],
    axisMargin: 0,
    axisSamples: 2,
    axisRounds: 2,
    probes: 2,
    probeRounds: 2,
    candidates: ['smooth', 'steered', 'whitened', 'lowRank'],
    leastGain: 0.05,
    recipe: FAST,
  },
  balanced: {
    tiles: [{ side: 32, depth: 84, overlap: 6 }],
    axisMargin: 0,
    axisSamples: 4,
    axisRounds: 4,
    probes: 6,
    probeRounds: 3,
    candidates: ESTIMATES,
    leastGain: 0.007,
    recipe: BALANCED,
  },
  best: {
    tiles: [
      { side: 32, depth: 84, overlap: 12 },
      { side: 48, depth: 168, overlap: 16 },
      { side: 20, depth: 84, overlap: 7 },
    ],
    axisMargin: 2.5,
    axisSamples: 8,
    axisRounds: 3,
    probes: 6,
    probeRounds: 3,
    candidates: ESTIMATES,
    leastGain: 0.002,
    recipe: {
      ...BALANCED,
      smoothSteps: 40,
      steerRounds: 3,
      draftRounds: 10,
      curvedRounds: 3,
      dtnnIterations: 18,
      slack: 0.5,
    },
  },
};

/** The choice of the tube axis needs only the order of three errors, which shows early. */
export const AXIS_RECIPE: Recipe = { ...FAST, draftRounds: 3 };
