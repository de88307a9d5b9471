// DTNN beside the six compared methods: Tables I to IV and VII, and Figures 2 to 5.
import type { Command } from 'commander';
import type { MethodName } from 'dtnn';
import { formatShape, formatShare } from '../../display/numbers.js';
import { describeCondition } from '../evaluation/conditions.js';
import { contestantsOf } from '../evaluation/contestants.js';
import type { Summary } from '../evaluation/score-table.js';
import { formatScore, meanAndSpread, METRICS, type MetricName, type Scores } from '../evaluation/scores.js';
import { summarise } from '../evaluation/table.js';
import { evaluate, type Design, type Evaluation } from '../evaluation/trials.js';
import type { Sources } from '../files/source.js';
import { addSettingFlags, headingFor, METHODS } from '../flags/methods.js';
import { listOf, oneOf } from '../flags/values.js';
import { displayRange, type Plane } from '../pictures/plane.js';
import { addDataFlags, readTruth, withPeakOfOne, type Truth } from './data.js';
import type { Experiment, PaperFlags } from './experiment.js';
import type { Figure, Image } from './figure.js';
import { addRateFlag, addRatesFlag, designOf, FIVE_RATES, optionsOf } from './setup.js';
import type { Viewer, Viewpoint } from './views.js';

/** How the paper tests one sort of data. */
export interface Protocol {
  rates: number[];
  metrics: MetricName[];
  /** As --pattern writes it. */
  gaps?: string;
  /** Whether the data is divided by its largest magnitude first. */
  isRescaled?: boolean;
}

const COMPARED: MethodName[] = ['halrtc', 'bcpf', 'trlrf', 'tnn', 'dctnn', 'ftnn', 'dtnn'];

/** The work of an iteration of our solvers, for N = n1 n2 n3 entries and m = min(n1, n2). */
const WORK: Partial<Record<MethodName, string>> = {
  halrtc: 'N (n1 + n2 + n3)',
  bcpf: 'N R^2 + (n1 + n2 + n3) R^3',
  trlrf: 'N R^2 + (n1 + n2 + n3) R^4 + R^6',
  tnn: 'N (log n3 + m)',
  dctnn: 'N (log n3 + m)',
  ftnn: 'w N m',
  dtnn: 'd n1 n2 (n3 + r)',
};

export function comparisonTable(title: string, protocol: Protocol, summaryOf = summarise): Experiment {
  return {
    title,
    draws: false,
    define: (command) => {
      addRatesFlag(command, protocol.rates);
      addFlags(command);
    },
    prepare: async (flags, sources) => {
      const { truth, design } = await setUp(protocol, flags, sources);
      return async () => {
        const evaluation = await evaluate(truth, design);
        return { summary: withNoteOn(protocol, summaryOf(evaluation)), evaluations: [evaluation] };
      };
    },
  };
}

export function comparisonFigure(title: string, protocol: Protocol, rate: number, viewer: Viewer): Experiment {
  return {
    title,
    draws: true,
    define: (command) => {
      addRateFlag(command, rate);
      viewer.define(command);
      addFlags(command);
    },
    prepare: async (flags, sources) => {
      const { truth, design } = await setUp(protocol, flags, sources);
      const viewpoint = viewer.choose(truth, flags);
      return async () => {
        const evaluation = await evaluate(truth, { ...design, viewOf: () => viewpoint });
        const figure = figureOf(truth.name, evaluation, viewpoint, viewpoint.cut(truth));
        return { summary: withNoteOn(protocol, summarise(evaluation)), figure, evaluations: [evaluation] };
      };
    },
  };
}

export function iterationsTable(title: string): Experiment {
  return comparisonTable(title, { rates: FIVE_RATES, metrics: [] }, summariseIterations);
}

function addFlags(command: Command): void {
  addDataFlags(command);
  command
    .optionsGroup(headingFor())
    .option('--method <names>', `of ${METHODS.join(', ')} (default: the paper's seven)`, listOf(oneOf(METHODS)));
  addSettingFlags(command, { lists: true });
}

async function setUp(
  protocol: Protocol,
  flags: PaperFlags,
  sources: Sources,
): Promise<{ truth: Truth; design: Design }> {
  const contestants = (await optionsOf(flags.method ?? COMPARED, flags, sources)).flatMap(contestantsOf);
  const read = await readTruth(flags, sources);
  const truth = protocol.isRescaled ? withPeakOfOne(read) : read;
  return { truth, design: designOf(truth, flags, contestants, protocol.metrics, protocol.gaps) };
}

function withNoteOn({ isRescaled }: Protocol, { tables, records }: Summary): Summary {
  const notes = isRescaled ? ['The data was divided by its largest magnitude.'] : [];
  return { tables: tables.map(({ caption, table }) => ({ caption: [...caption, ...notes], table })), records };
}

function figureOf(name: string, { design, trials: [trial] }: Evaluation, viewpoint: Viewpoint, truth: Plane): Figure {
  const { description, isMapped, zoom } = viewpoint;
  const [metric] = design.metrics;
  const range = displayRange([truth]);
  const panel = (title: string, plane?: Plane, scores?: Scores): Image[] => {
    const detail = scores && `${METRICS[metric].title} ${formatScore(metric, scores[metric])}`;
    return plane ? [{ title, detail, plane, range, isMapped, zoom }] : [];
  };
  return {
    title: `${name}, ${describeCondition(trial.condition)}`,
    notes: [description, `Scores are of the whole tensor, with seed ${trial.seed}.`],
    columns: 5,
    panels: [
      ...panel('Observed', trial.view?.observed),
      ...trial.runs.flatMap(({ contestant, plane, scores }) => panel(contestant.title, plane, scores)),
      ...panel('Original', truth),
    ],
  };
}

function summariseIterations(evaluation: Evaluation): Summary {
  const { shape, design, trials } = evaluation;
  const meanOf = (at: number): number => meanAndSpread(trials.map(({ runs }) => runs[at].report?.iterations)).mean;
  const { contestants, conditions } = design;
  const columns = [
    { title: 'Work of one', cells: contestants.map(({ options }) => ({ text: WORK[options.method ?? 'auto'] ?? '' })) },
    {
      title: 'Mean count',
      cells: contestants.map((_, at) => ({ text: meanOf(at).toFixed(0).replace('NaN', 'failed') })),
    },
  ];
  const caption = [
    `The data is ${formatShape(shape)}. Counts are means over ${conditions.map(({ rate = 1 }) => formatShare(rate)).join(', ')} observed.`,
    'Work is an order of growth: N = n1 n2 n3, m = min(n1, n2), R is the rank, w the number of framelet filters,',
    'd the number of atoms, and r the rank of a slice of the codes, or m for the exact solver.',
  ];
  const table = {
    heading: 'Method',
    rows: contestants.map(({ title }) => title),
    groups: [{ title: 'Iterations', columns }],
  };
  return {
    tables: [{ caption, table }],
    records: summarise(evaluation).records.filter(({ method }) => method !== 'observed'),
  };
}
