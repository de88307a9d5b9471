import { DtnnError } from '../../base/errors.js';
import { show } from '../../base/rules.js';
import type { Scale } from '../../pipeline/input/scale.js';
import type { DtnnOptions } from '../../pipeline/options.js';

type Settings = Required<
  Pick<DtnnOptions, 'beta' | 'betaGrowth' | 'rhoZ' | 'rhoD' | 'rhoX' | 'momentum' | 'holdDictionary' | 'holdEstimate'>
>;

interface Preset extends Settings {
  /** About how many iterations the schedule takes. */
  iterations: number;
  /** Whether it stops then. Its factors go on turning long after the estimate has settled, so the tolerance comes late. */
  endsThere?: boolean;
  /** The default rank, as a share of a slice's shorter side. Natural data keeps up to a quarter of its singular values. */
  rankShare?: number;
  /** During this many iterations, beta grows only when the tolerance is met. It ends once growth changes nothing. */
  patience?: number;
  dictionary?: 'random';
  /** Whether it takes the data in the units of `unshiftedScale`, and not in [0, 1]. */
  unshifted?: boolean;
}

const stepped =
  (steps: number[], steadyFrom: number) =>
  (iteration: number): number =>
    steps.includes(iteration) ? 1.5 : iteration >= steadyFrom ? 1.2 : 1;

export const PRESETS: Record<NonNullable<DtnnOptions['preset']>, Preset> = {
  accelerated: {
    beta: 6.5,
    betaGrowth: (iteration) => (iteration > 15 ? 1.9 : 1),
    rhoZ: 5,
    rhoD: 1,
    rhoX: 0.01,
    momentum: 0.4,
    holdDictionary: 1,
    holdEstimate: 3,
    iterations: 20,
    rankShare: 1 / 6,
    endsThere: true,
  },
  reproduced: {
    beta: 10,
    betaGrowth: stepped([25, 30, 35], 41),
    rhoZ: 100,
    rhoD: 1,
    rhoX: 0.01,
    momentum: 0,
    holdDictionary: 5,
    holdEstimate: 10,
    iterations: 60,
  },
  // The paper counts its iterations after the ten that initialise Z.
  printed: {
    beta: 10,
    betaGrowth: stepped([25, 30, 35], 40),
    rhoZ: 20,
    rhoD: 1,
    rhoX: 1,
    momentum: 0,
    holdDictionary: 0,
    holdEstimate: 10,
    iterations: 60,
  },
  // Atoms move by the misfit that the threshold leaves, so a growing beta would freeze them before they are found.
  // Two that are found as one part at a lower threshold, so it is lowered in stages.
  recovery: {
    beta: 3,
    betaGrowth: 1.5,
    rhoZ: 0.3,
    rhoD: 0.001,
    rhoX: 0,
    momentum: 0.5,
    holdDictionary: 1,
    holdEstimate: 0,
    iterations: 200,
    patience: 400,
    dictionary: 'random',
    unshifted: true,
  },
};

/** Beyond this the threshold, 1 / beta, is lost in rounding, and growth would only end in overflow. */
const MAX_BETA = 1e12;

export const presetOf = ({ solver, preset }: DtnnOptions): Preset =>
  PRESETS[preset ?? (solver === 'exact' ? 'reproduced' : 'accelerated')];

/** For slices with this shorter side. Small ones keep a larger share. */
export function defaultRank(side: number, options: DtnnOptions): number {
  const { rankShare = 1 / 4 } = presetOf(options);
  return 4 * Math.ceil(Math.min(Math.max(12, side * rankShare), 64) / 4);
}

/**
 * A shift would add a constant atom to the data, so this only divides. Its unit is about the largest singular value of a
 * slice of noise with the data's spread, which is what the threshold, 1 / beta, has to tell the codes from.
 */
export function unshiftedScale(scale: Scale, rows: number, cols: number): Scale {
  const span = scale.span * scale.spread * (Math.sqrt(rows) + Math.sqrt(cols));
  if (span === 0) return scale;
  const median = (scale.offset + scale.span * scale.median) / span;
  return { ...scale, offset: 0, span, median, spread: (scale.spread * scale.span) / span };
}

/** The settings as inputs of the core's `dtnn` task. */
export function dtnnSettings(options: DtnnOptions): Record<string, number | boolean | Float64Array> {
  const { tolerance = 1e-3 } = options;
  const preset = presetOf(options);
  const { iterations, endsThere = false, patience = 0 } = preset;
  const scheduled = endsThere && options.tolerance === undefined && options.maxIterations === undefined;
  const { maxIterations = scheduled ? iterations : patience + 200 } = options;
  const setting = <Name extends keyof Settings>(name: Name): Settings[Name] =>
    (options as Partial<Settings>)[name] ?? preset[name];

  const growth = setting('betaGrowth');
  const betas = new Float64Array(maxIterations).fill(setting('beta'));
  for (let iteration = 1; iteration < maxIterations; iteration++) {
    const factor = typeof growth === 'number' ? growth : growth(iteration);
    if (!(typeof factor === 'number' && factor > 0 && factor < Infinity)) {
      const got = `${show(factor)} for iteration ${iteration}`;
      throw new DtnnError(
        'INVALID_OPTION',
        `The option \`betaGrowth\` gave ${got}. It must give a finite number above 0.`,
      );
    }
    betas[iteration] = Math.min(betas[iteration - 1] * factor, Math.max(MAX_BETA, betas[0]));
  }
  const plain = ['rhoZ', 'rhoD', 'rhoX', 'momentum', 'holdDictionary', 'holdEstimate'] as const;
  return {
    ...Object.fromEntries(plain.map((name) => [name, setting(name)])),
    betas,
    patience,
    tolerance,
    scheduled,
    expectedIterations: tolerance > 0 ? Math.min(iterations, maxIterations) : maxIterations,
  };
}
