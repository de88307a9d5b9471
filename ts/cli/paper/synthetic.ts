// Whether DTNN finds the atoms that made a tensor: Figure 8, and the chart of where that ends.
import { Option, type Command } from 'commander';
import type { DtnnModel, DtnnOptions } from 'dtnn';
import { createMask, dictionaryError } from 'dtnn/metrics';
import { formatShape, formatShare } from '../../display/numbers.js';
import { sampleFromAtoms } from '../../samples/index.js';
import { runCompletion } from '../completion.js';
import { usageError } from '../errors.js';
import { hide } from '../evaluation/hiding.js';
import type { Cell, Fields, Group } from '../evaluation/score-table.js';
import { meanAndSpread } from '../evaluation/scores.js';
import { describeSeeds, fieldsOf } from '../evaluation/table.js';
import type { Sources } from '../files/source.js';
import { addSettingFlags } from '../flags/methods.js';
import { integer, listOf, positiveInteger } from '../flags/values.js';
import type { Experiment, PaperFlags } from './experiment.js';
import type { Chart, ChartAxis, Point } from './figure.js';
import { addRatesFlag, optionsOf } from './setup.js';

/** A tensor to be made, and how much of it is observed. */
interface Case {
  atoms: number;
  rank: number;
  rate: number;
}

/** How one run ended. */
interface Outcome {
  error: number;
  iterations: number;
}

/** Runs a case once with each seed. Without a cap it goes on to its own end. */
type Learn = (problem: Case, maxIterations?: number) => Promise<Outcome[]>;

interface Study {
  atoms: number[];
  ranks: number[];
  rates: number[];
  learn: Learn;
  /** What the figures are of. */
  caption: string[];
}

const RATES = [0.3, 0.6, 0.9];
const CHECKPOINTS = [1, 3, 10, 30, 100];
/** The entries of a tensor times its atoms, which is about the work of making it and of each iteration. */
const MOST_WORK = 1e10;
const MOST_SIDE = 200;
const ERROR: ChartAxis = { label: 'Estimation error', domain: [0, 0.6] };

function addFlags(command: Command, atoms: number[], ranks: number[]): void {
  const list = (flag: string, help: string, item: (text: string) => number, values: number[]): Option =>
    new Option(flag, help).argParser((text) => listOf(item)(text)).default(values, values.join(','));
  addRatesFlag(command, RATES);
  command
    .addOption(list('--atoms <counts>', 'the numbers of atoms, true and learned', positiveInteger, atoms))
    .addOption(list('--true-rank <ranks>', 'the ranks of the true slices of the codes', positiveInteger, ranks))
    .addOption(list('--seed <numbers>', 'each gives another tensor, other gaps and another start', integer, [0]))
    .option('--side <n>', 'the length of each of the three axes', positiveInteger, 50);
  addSettingFlags(command, { methods: ['dtnn'], without: ['atoms', 'seed', 'axis', 'tile', 'overlap'] });
}

async function studyOf(flags: PaperFlags, sources: Sources): Promise<Study> {
  const { side, trueRank: ranks, rate: rates, quiet } = flags;
  const [counts, seeds] = [flags.atoms, flags.seed as unknown] as number[][];
  if (Math.max(...ranks) > side) throw usageError(`--true-rank can be at most the --side, ${side}.`);
  if (Math.max(...counts) * side ** 3 > MOST_WORK || side > MOST_SIDE) {
    throw usageError(
      `--side can be at most ${MOST_SIDE}, and its cube times --atoms at most ${MOST_WORK.toExponential()}.`,
    );
  }
  const [options] = await optionsOf(['dtnn'], { ...flags, atoms: undefined }, sources, {
    method: 'dtnn',
    preset: 'recovery',
  });
  const shape = [side, side, side] as const;

  const learn: Learn = async ({ atoms, rank, rate }, maxIterations) => {
    const outcomes: Outcome[] = [];
    for (const seed of seeds) {
      const { tensor, dictionary } = sampleFromAtoms({ shape, atoms, rank, seed });
      const { model, report } = await runCompletion(
        hide(tensor, createMask(shape, { rate, seed })),
        { ...(options as DtnnOptions), atoms, seed, model: true, ...(maxIterations && { maxIterations }) },
        { label: `${atoms} atoms of rank ${rank}, ${formatShare(rate)}`, quiet },
      );
      outcomes.push({
        error: dictionaryError(dictionary, (model as DtnnModel).dictionary),
        iterations: report.iterations,
      });
    }
    return outcomes;
  };
  const caption = [
    `The tensor is ${formatShape(shape)}, made from random atoms whose codes are slices of low rank.`,
    `The estimation error of the learned dictionary is 0 if each atom is a true one (${describeSeeds(seeds)}).`,
  ];
  return { atoms: counts, ranks, rates, learn, caption };
}

function pointOf(x: number, outcomes: readonly Outcome[]): Point {
  const { mean, spread } = meanAndSpread(outcomes.map(({ error }) => error));
  return { x, y: mean, spread };
}

function cellOf({ y, spread }: Point): Cell {
  return { text: y.toFixed(4), spread: spread?.toFixed(4) };
}

function recordOf(problem: Case, outcomes: readonly Outcome[]): Fields {
  return {
    ...{ ...problem, seeds: outcomes.length },
    ...fieldsOf('iterations', outcomes, ({ iterations }) => iterations),
    ...fieldsOf('error', outcomes, ({ error }) => error),
  };
}

/** The error by iterations. The solver is deterministic, so a run that is capped shows where the whole run was then. */
export function errorByIterations(title: string): Experiment {
  return {
    title,
    draws: true,
    define: (command) => addFlags(command, [250], [5]),
    prepare: async (flags, sources) => {
      const { atoms: counts, ranks, rates, learn, caption } = await studyOf(flags, sources);
      return async () => {
        const [groups, panels, records]: [Group[], Chart[], Fields[]] = [[], [], []];
        for (const [atoms, rank] of counts.flatMap((count) => ranks.map((each) => [count, each]))) {
          const curves: Point[][] = [];
          for (const rate of rates) {
            const stops = await stopsOf({ atoms, rank, rate }, learn);
            curves.push(
              stops.map((stop) => pointOf(meanAndSpread(stop.map(({ iterations }) => iterations)).mean, stop)),
            );
            records.push(...stops.map((stop) => recordOf({ atoms, rank, rate }, stop)));
          }
          const name = `${atoms} atoms of rank ${rank}`;
          groups.push({
            title: name,
            columns: curves.map((points, at) => ({ title: formatShare(rates[at]), cells: points.map(cellOf) })),
          });
          const series = curves.map((points, at) => ({ name: `${formatShare(rates[at])} observed`, points }));
          panels.push({ title: name, x: { label: 'Iteration', isLogarithmic: true }, y: ERROR, series });
        }
        const table = { heading: 'Iteration', rows: [...CHECKPOINTS.map(String), 'The last'], groups };
        return {
          summary: { tables: [{ caption, table }], records },
          figure: { title, notes: caption, columns: 3, panels },
        };
      };
    },
  };
}

/** The outcomes at each checkpoint, and at the end. */
async function stopsOf(problem: Case, learn: Learn): Promise<Outcome[][]> {
  const end = await learn(problem);
  const stops: Outcome[][] = [];
  for (const cap of CHECKPOINTS)
    stops.push(end.some(({ iterations }) => iterations > cap) ? await learn(problem, cap) : end);
  return [...stops, end];
}

/** The last error, as atoms and rank grow and observations thin out. */
export function recoveryChart(title: string): Experiment {
  return {
    title,
    draws: true,
    define: (command) => addFlags(command, [25, 50, 100, 200], [2, 5, 10]),
    prepare: async (flags, sources) => {
      const { atoms: counts, ranks, rates, learn, caption } = await studyOf(flags, sources);
      return async () => {
        const [groups, panels, records]: [Group[], Chart[], Fields[]] = [[], [], []];
        for (const rate of rates) {
          const series = ranks.map((rank) => ({ name: `Rank ${rank}`, rank, points: [] as Point[] }));
          for (const { rank, points } of series) {
            for (const atoms of counts) {
              const outcomes = await learn({ atoms, rank, rate });
              points.push(pointOf(atoms, outcomes));
              records.push(recordOf({ atoms, rank, rate }, outcomes));
            }
          }
          const observed = `${formatShare(rate)} observed`;
          groups.push({
            title: observed,
            columns: series.map(({ name, points }) => ({ title: name, cells: points.map(cellOf) })),
          });
          panels.push({ title: observed, x: { label: 'Atoms' }, y: ERROR, series });
        }
        const table = { heading: 'Atoms', rows: counts.map(String), groups };
        return {
          summary: { tables: [{ caption, table }], records },
          figure: { title, notes: caption, columns: 3, panels },
        };
      };
    },
  };
}
