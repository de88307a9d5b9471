// What the experiments share: the paper's settings, and the flags that change them.
import { Option, type Command } from 'commander';
import type { CompleteOptions, DtnnOptions, MethodName } from 'dtnn';
import { formatShare } from '../../display/numbers.js';
import { conditionsOf, pattern } from '../evaluation/conditions.js';
import { seedsOf, type Contestant } from '../evaluation/contestants.js';
import type { MetricName } from '../evaluation/scores.js';
import type { Design } from '../evaluation/trials.js';
import type { Sources } from '../files/source.js';
import { methodOptions } from '../flags/methods.js';
import { listOf, share } from '../flags/values.js';
import type { Truth } from './data.js';
import type { PaperFlags } from './experiment.js';

export const FIVE_RATES = [0.1, 0.2, 0.3, 0.4, 0.5];

/** The settings that give the paper's tables, with its start. */
const PAPER_DTNN: DtnnOptions = { method: 'dtnn', preset: 'reproduced', start: 'linear' };

export function addRatesFlag(command: Command, rates: readonly number[]): void {
  const option = new Option('--rate <shares>', 'the shares of entries to keep, with commas');
  command.addOption(option.argParser((text) => listOf(share)(text)).default(rates, rates.map(formatShare).join(',')));
}

export function addRateFlag(command: Command, rate: number): void {
  const option = new Option('--rate <share>', 'the share of entries to keep');
  command.addOption(option.argParser((text) => [share(text)]).default([rate], formatShare(rate)));
}

/** The options of each method but the seed. The flags override `dtnn`. */
export async function optionsOf(
  methods: readonly MethodName[],
  flags: PaperFlags,
  sources: Sources,
  dtnn: DtnnOptions = PAPER_DTNN,
): Promise<CompleteOptions[]> {
  const all = await methodOptions([...new Set(methods)], { ...flags, seed: undefined }, sources);
  return all.map((options) => (options.method === 'dtnn' ? { ...dtnn, ...options } : options));
}

/** Scores cover all entries, as in the paper. */
export function designOf(
  { peak }: Truth,
  flags: PaperFlags,
  contestants: Contestant[],
  metrics: MetricName[],
  gaps = 'random',
): Design {
  const conditions = conditionsOf([pattern(gaps)], flags.rate);
  const { quiet } = flags;
  return { conditions, seeds: seedsOf(flags), contestants, metrics, scope: 'all', hasBaselines: false, peak, quiet };
}
