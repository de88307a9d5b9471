import { Option, type Command } from 'commander';
import type { AutoOptions, MethodName, Model } from 'dtnn';
import { describe, isTableFormat, type Dataset } from 'dtnn/io';
import { GAP_PATTERNS } from 'dtnn/metrics';
import { datasetOf, matrixOf, type TableMatrix } from '../../display/table-matrix.js';
import { CliError, usageError } from '../errors.js';
import { columnsOf } from '../evaluation/columns.js';
import { conditionsOf, pattern, type Pattern } from '../evaluation/conditions.js';
import { contestantsOf, seedsOf } from '../evaluation/contestants.js';
import { printSummary, SUMMARY_FORMATS, type SummaryFormat } from '../evaluation/formats.js';
import { reportProblems } from '../evaluation/problems.js';
import { renderReport } from '../evaluation/report.js';
import { METRIC_NAMES, peakOf, type MetricName } from '../evaluation/scores.js';
import { summarise } from '../evaluation/table.js';
import { evaluate, type Design, type Evaluation, type Scored, type View } from '../evaluation/trials.js';
import { readInput } from '../files/input.js';
import { Sources, STANDARD_STREAM } from '../files/source.js';
import { addReadFlags, type ReadFlags } from '../flags/files.js';
import { examples } from '../flags/help.js';
import { addSettingFlags, headingFor, methodOptions, METHODS, type SettingFlags } from '../flags/methods.js';
import { listOf, oneOf, positiveInteger, positiveNumber, share } from '../flags/values.js';
import { note } from '../flags/wording.js';
import { Slicer } from '../pictures/plane.js';
import { addTableFlags, type TableFlags } from '../tables/flags.js';
import { openMatrix } from '../tables/open.js';
import { emit, say, toJson } from '../terminal/streams.js';
import { missingHint } from '../terminal/summary.js';

interface Flags extends ReadFlags, TableFlags, SettingFlags {
  method?: (MethodName | 'all')[];
  rate?: number[];
  pattern?: Pattern[];
  gapSize?: number;
  metric?: MetricName[];
  gapsOnly?: boolean;
  peak?: number;
  level?: number;
  json?: boolean;
  format?: SummaryFormat;
  report?: string;
  force?: boolean;
  quiet?: boolean;
}

const DEFAULT_RATES = [0.1, 0.3, 0.5];
/** On data with gaps of its own, hiding little keeps the task close to the real one. */
const DEFAULT_HELD_OUT_RATES = [0.9];
const DEFAULT_LEVEL = 0.9;
const SSIM_WINDOW = 11;

export function define(command: Command): void {
  command
    .description(
      'Hides known entries, fills them in with each method, and scores the results beside the mean and linear interpolation. ' +
        'A file that already has gaps is scored on the observations that were hidden. Lists take commas. ' +
        'A list in --seed gives means and standard deviations, and one in a flag of a method gives a row for each value.',
    )
    .optionsGroup('Hiding and scoring:')
    .option('--rate <shares>', 'shares to keep (default: 0.1,0.3,0.5, or 0.9 if the file has gaps)', listOf(share))
    .option(
      '--pattern <names>',
      `${GAP_PATTERNS.join(', ')}, adjacent-slices (default: random); NAME:3 loses three, NAME:90% keeps that share, and + joins them`,
      listOf(pattern),
    )
    .option('--gap-size <n>', 'the side of blocks, or the length of outages', positiveInteger)
    .option(
      '--metric <names>',
      `${METRIC_NAMES.join(', ')} (default: three that suit the data)`,
      listOf(oneOf(METRIC_NAMES)),
    )
    .option('--gaps-only', 'score the hidden entries alone')
    .option(
      '--peak <x>',
      'the range for PSNR and SSIM (default: 255 for 8 bits, else the largest value)',
      positiveNumber,
    )
    .option(
      '--level <share>',
      `the level of auto's intervals, whose coverage is shown (default: ${DEFAULT_LEVEL})`,
      share,
    )
    .optionsGroup('Output:')
    .addOption(
      new Option('--format <name>', `of the table: ${SUMMARY_FORMATS.join(', ')} (default: text)`)
        .argParser(oneOf(SUMMARY_FORMATS))
        .conflicts('json'),
    )
    .option('--json', 'print JSON in place of the table, by default with every metric')
    .option('--report <file>', 'also write a self-contained HTML page with pictures')
    .option('-f, --force', 'allow the report to overwrite an input')
    .option('-q, --quiet', 'show no progress');
  addReadFlags(command);
  addTableFlags(command);
  command
    .optionsGroup(headingFor())
    .option('--method <names>', `${METHODS.join(', ')}, or all (default: auto)`, listOf(oneOf([...METHODS, 'all'])));
  addSettingFlags(command, { lists: true });
  command.action(evaluateFile).addHelpText(
    'after',
    examples({
      'dtnn evaluate video.npy --method auto,dtnn,tnn --rate 10%,50%': "A table like the paper's.",
      'dtnn evaluate cube.hdr --pattern stripes --rate 0.7 --report cube.html': 'Dead columns, with pictures.',
      'dtnn evaluate speeds.npy --pattern random+adjacent-slices:3': 'Random gaps, and three sensors in a row lost.',
      'dtnn evaluate video.npy --method dtnn --rho-z 1,10 --seed 0,1,2 --format csv': 'A sweep, with spreads.',
      'dtnn evaluate speeds.csv --pattern outages --json': 'How well would outages in this table be filled?',
    }),
  );
}

async function evaluateFile(file: string, flags: Flags): Promise<void> {
  const sources = new Sources(flags);
  const names = new Set((flags.method ?? ['auto']).flatMap((name) => (name === 'all' ? METHODS : [name])));
  const methods = await methodOptions([...names], { ...flags, seed: undefined }, sources);
  if (flags.level !== undefined && !names.has('auto'))
    throw usageError('--level is for --method auto, which alone gives intervals.');
  const { truth, matrix } = await readTruth(
    file,
    flags,
    sources,
    methods.find((each): each is AutoOptions => each.method === 'auto')?.model,
  );
  const description = describe(truth);
  const { missing, entries, notes } = description;
  notes.forEach(note);
  const hint = missingHint(description);
  if (hint && !flags.quiet) say(hint);
  if (missing === entries) throw new CliError(`${file} has no observed entries to score on.`);
  if (flags.report === STANDARD_STREAM) throw usageError('--report takes a file: standard output is for the table.');
  const outputOf = flags.report === undefined ? undefined : await sources.workspace.reserveBytes(flags.report);

  const design = { ...designFor(truth, missing > 0, flags), matrix, columns: columnsOf(truth) };
  const evaluation = await evaluate(truth, { ...design, contestants: methods.flatMap(contestantsOf) });

  await (flags.json ? emit(toJson(plainData(file, evaluation))) : printSummary(summarise(evaluation), flags.format));
  if (outputOf) await sources.workspace.save([outputOf([Buffer.from(await renderReport(file, evaluation))])]);
  reportProblems([evaluation]);
}

/** A table with groups or categories is filled as a table. Any other is the same as its tensor, which every method takes. */
async function readTruth(
  file: string,
  flags: Flags,
  sources: Sources,
  model?: Model,
): Promise<{ truth: Dataset; matrix?: TableMatrix }> {
  const table = await openMatrix(file, { ...flags, method: undefined }, sources, model);
  if (!table) return { truth: await readInput(file, flags, sources) };
  const { matrix, folded } = table;
  const { by, variables } = matrix.description;
  // A category has no distance to score, so its cells are not hidden, and only inform the fill.
  const numbers = matrixOf(matrix.file, matrix.options, false);
  const isPlain = by.length === 0 && variables.every(({ levels }) => !levels);
  return folded && isPlain ? { truth: folded } : { truth: datasetOf(numbers), matrix: numbers };
}

function designFor(truth: Dataset, hasGaps: boolean, flags: Flags): Omit<Design, 'contestants'> {
  const { shape, axes, format } = truth;
  const { pattern: patterns = [pattern('random')], rate = hasGaps ? DEFAULT_HELD_OUT_RATES : DEFAULT_RATES } = flags;
  const { level = DEFAULT_LEVEL, peak = peakOf(truth), gapSize, quiet } = flags;
  const isPicture = !isTableFormat(format) && Math.min(shape[0], shape.at(1) ?? 1) >= SSIM_WINDOW;
  const suited: MetricName[] = isPicture && !hasGaps ? ['psnr', 'ssim', 'uiqi'] : ['rmse', 'mape', 'psnr'];
  const colour = axes?.at(-1)?.name === 'channel' && shape.at(-1) === 3 && format !== 'y4m';
  const slicer = new Slicer(shape, { colour });
  const viewOf: Design['viewOf'] = (mask): View => {
    const slice = slicer.sliceWithGaps(mask);
    return { slice, cut: (tensor) => slicer.cut(tensor, slice) };
  };
  return {
    conditions: conditionsOf(patterns, rate),
    seeds: seedsOf(flags),
    metrics: flags.metric ?? (flags.json ? METRIC_NAMES : suited),
    scope: hasGaps || flags.gapsOnly ? 'hidden' : 'all',
    hasBaselines: true,
    viewOf: flags.report === undefined ? undefined : viewOf,
    ...{ level, gapSize, peak, quiet },
  };
}

function plainData(file: string, { shape, missing, design, trials }: Evaluation): object {
  const { scope, seeds, level, columns } = design;
  const scored = ({ scores, columnErrors }: Scored): object => ({
    scores,
    columns: columnErrors?.map((rmse, index) => ({ name: columns?.names[index], rmse })) ?? null,
  });
  return {
    ...{ file, shape, missing, scope, seed: seeds[0], level },
    trials: trials.map(({ condition, seed, hidden, observed = null, baselines, runs }) => ({
      ...{ pattern: condition.pattern.name, rate: condition.rate ?? null, seed, hidden, observed },
      baselines: baselines.map((baseline) => ({ name: baseline.name, ...scored(baseline) })),
      runs: runs.map((run) => {
        const { contestant, seconds = null, coverage = null, report = null, error = null } = run;
        const { options, settings } = contestant;
        return { method: options.method, settings, ...scored(run), seconds, coverage, report, error };
      }),
    })),
  };
}
