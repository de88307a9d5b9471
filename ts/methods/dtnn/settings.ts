import { DtnnError } from '../../base/errors.js';
import { show } from '../../base/rules.js';
import type { DtnnOptions } from '../../pipeline/options.js';

type Settings = Required<
  Pick<DtnnOptions, 'beta' | 'betaGrowth' | 'rhoZ' | 'rhoD' | 'rhoX' | 'momentum' | 'holdDictionary' | 'holdEstimate'>
>;

interface Preset extends Settings {
  /** About how many iterations the schedule takes. */
  iterations: number;
  /** Whether it stops then. Its factors go on turning long after the estimate has settled, so the tolerance comes late. */
  endsThere?: boolean;
}

const stepped =
  (steps: number[], steadyFrom: number) =>
  (iteration: number): number =>
    steps.includes(iteration) ? 1.5 : iteration >= steadyFrom ? 1.2 : 1;

/** All assume data in [0, 1]. */
export const PRESETS: Record<NonNullable<DtnnOptions['preset']>, Preset> = {
  accelerated: {
    beta: 5,
    betaGrowth: (iteration) => (iteration > 18 ? 2 : 1),
    rhoZ: 7,
    rhoD: 1,
    rhoX: 0.01,
    momentum: 0.2,
    holdDictionary: 1,
    holdEstimate: 3,
    iterations: 24,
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
};

/** Beyond this the threshold, 1 / beta, is lost in rounding, and growth would only end in overflow. */
const MAX_BETA = 1e12;

/** The settings as inputs of the core's `dtnn` task. */
export function dtnnSettings(options: DtnnOptions): Record<string, number | boolean | Float64Array> {
  const { solver, preset = solver === 'exact' ? 'reproduced' : 'accelerated', tolerance = 1e-3 } = options;
  const { iterations, endsThere = false } = PRESETS[preset];
  const scheduled = endsThere && options.tolerance === undefined && options.maxIterations === undefined;
  const { maxIterations = scheduled ? iterations : 200 } = options;
  const setting = <Name extends keyof Settings>(name: Name): Settings[Name] =>
    (options as Partial<Settings>)[name] ?? PRESETS[preset][name];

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
    tolerance,
    scheduled,
    expectedIterations: tolerance > 0 ? Math.min(iterations, maxIterations) : maxIterations,
  };
}
