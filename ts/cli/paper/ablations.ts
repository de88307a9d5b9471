// DTNN with one thing changed: Tables V and VI, and Figure 6.
import type { Command } from 'commander';
import type { CompleteOptions } from 'dtnn';
import { formatShare } from '../../display/numbers.js';
import { contestantsOf, contestantWith, type Contestant } from '../evaluation/contestants.js';
import type { Fields } from '../evaluation/score-table.js';
import type { MetricName } from '../evaluation/scores.js';
import { describeSeeds, summarise } from '../evaluation/table.js';
import { evaluate } from '../evaluation/trials.js';
import { addSettingFlags, Alternatives, type SettingChoice } from '../flags/methods.js';
import { flagOf } from '../flags/wording.js';
import { addDataFlags, readTruth } from './data.js';
import type { Experiment } from './experiment.js';
import type { Chart } from './figure.js';
import { addRateFlag, addRatesFlag, designOf, FIVE_RATES, optionsOf } from './setup.js';

interface Ablation {
  rates: number[];
  metrics: MetricName[];
  /** The settings that `vary` gives their values. */
  without: SettingChoice['without'];
  /** The rows, from DTNN's options. */
  vary: (options: CompleteOptions) => Contestant[];
}

export const CODINGS: Ablation = {
  rates: FIVE_RATES,
  metrics: ['psnr', 'ssim'],
  without: ['coding'],
  vary: (options) => ['l1', 'l12', 'nuclear'].flatMap((coding) => variantsWith(options, { coding })),
};

export const STARTS: Ablation = {
  rates: [0.5],
  metrics: ['psnr', 'ssim', 'uiqi'],
  without: ['start', 'dictionary'],
  vary: (options) => {
    const methods = ['halrtc', 'dctnn'] as const;
    const from = (start: string): Contestant[] =>
      ['random', 'tubes'].flatMap((dictionary) => variantsWith(options, { start, dictionary }));
    return [
      ...methods.map((method) => contestantWith({ method }, {})),
      ...['random', 'linear'].flatMap(from),
      ...methods.flatMap((startsFrom) => from(startsFrom).map((contestant) => ({ ...contestant, startsFrom }))),
    ];
  },
};

function variantsWith(options: CompleteOptions, settings: Contestant['settings']): Contestant[] {
  return contestantsOf(options).map((each) => contestantWith(each.options, { ...settings, ...each.settings }));
}

function addFlags(command: Command, without: SettingChoice['without']): void {
  addDataFlags(command);
  addSettingFlags(command, { lists: true, methods: ['dtnn'], without });
}

export function ablationTable(title: string, { rates, metrics, without, vary }: Ablation): Experiment {
  return {
    title,
    draws: false,
    define: (command) => {
      addRatesFlag(command, rates);
      addFlags(command, without);
    },
    prepare: async (flags, sources) => {
      const [options] = await optionsOf(['dtnn'], flags, sources);
      const truth = await readTruth(flags, sources);
      return async () => {
        const evaluation = await evaluate(truth, designOf(truth, flags, vary(options), metrics));
        return { summary: summarise(evaluation), evaluations: [evaluation] };
      };
    },
  };
}

type Sweeps = Record<string, readonly (string | number)[]>;

/** The paper's own, but that it takes 153 numbers of atoms between the same ends. */
function paperSweeps(depth: number): Sweeps {
  const halfDecades = (lowest: number): number[] =>
    Array.from({ length: 13 }, (_, step) => Number((10 ** (lowest + step / 2)).toPrecision(3)));
  const atoms = [...new Set([0.8, 1.2, 2, 3, 5, 8, 12, 16].map((multiple) => Math.ceil(multiple * depth)))];
  return { atoms, rhoZ: halfDecades(-2), rhoD: halfDecades(-2), rhoX: halfDecades(-4) };
}

/** Flags with lists take the place of the paper's sweeps. Each is swept alone, with the others at their defaults. */
export function sweepFigure(title: string): Experiment {
  return {
    title,
    draws: true,
    define: (command) => {
      addRateFlag(command, 0.5);
      addFlags(command, ['axis']);
    },
    prepare: async (flags, sources) => {
      const [given] = await optionsOf(['dtnn'], flags, sources);
      const lists = Object.entries(given).flatMap(([name, value]) =>
        value instanceof Alternatives ? [[name, value.values] as const] : [],
      );
      const unswept = { ...flags, ...Object.fromEntries(lists.map(([name]) => [name, undefined])) };
      const [options] = lists.length > 0 ? await optionsOf(['dtnn'], unswept, sources) : [given];
      const truth = await readTruth(flags, sources);
      const sweeps: Sweeps = lists.length > 0 ? Object.fromEntries(lists) : paperSweeps(truth.shape[2]);
      const contestants = Object.entries(sweeps).flatMap(([name, values]) =>
        values.map((value) => contestantWith(options, { [name]: value })),
      );
      const design = designOf(truth, flags, contestants, ['psnr', 'ssim']);
      return async () => {
        const evaluation = await evaluate(truth, design);
        const summary = summarise(evaluation);
        const names = Object.keys(sweeps);
        const panels = [
          ...names.map((name) => sweepChart(summary.records, name, name === 'atoms' ? 'seconds' : 'psnr')),
          ...names.map((name) => sweepChart(summary.records, name, 'ssim')),
        ];
        const figure = {
          title: `DTNN's parameters on ${truth.name}, ${formatShare(flags.rate[0])} observed`,
          notes: [`Each is changed alone (${describeSeeds(design.seeds)}).`],
          columns: names.length,
          panels,
        };
        return { summary, figure, evaluations: [evaluation] };
      };
    },
  };
}

const FIGURES = { seconds: 'Time, s', psnr: 'PSNR, dB', ssim: 'SSIM' };

function sweepChart(records: readonly Fields[], name: string, figure: keyof typeof FIGURES): Chart {
  const points = records.flatMap(({ [name]: x, [figure]: y, [`${figure}_sd`]: spread }) =>
    x === undefined ? [] : [{ x, y: Number(y), spread: Number(spread) }],
  );
  const values = points.map(({ x }) => Number(x));
  const isLogarithmic = Math.min(...values) > 0 && Math.max(...values) >= 100 * Math.min(...values);
  const label = flagOf(name).slice(2);
  return { title: label, x: { label, isLogarithmic }, y: { label: FIGURES[figure] }, series: [{ points }] };
}
