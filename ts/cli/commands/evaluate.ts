import type { Command } from 'commander';
import type { AutoOptions, MethodName, Model } from 'dtnn';
import { describe, isTableFormat, type Dataset } from 'dtnn/io';
import { GAP_PATTERNS, type GapPattern } from 'dtnn/metrics';
import { datasetOf, matrixOf, type TableMatrix } from '../../display/table-matrix.js';
import { CliError, usageError } from '../errors.js';
import { columnsOf } from '../evaluation/columns.js';
import { renderReport } from '../evaluation/report.js';
import { METRIC_NAMES, type MetricName } from '../evaluation/scores.js';
import { caption, formatTable, tabulate, tabulateColumns } from '../evaluation/table.js';
import {
  describeCondition,
  failuresOf,
  runTrials,
  warningsOf,
  type Design,
  type Evaluation,
  type Scored,
  type Trial,
} from '../evaluation/trials.js';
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
import { emit, print, say, toJson, warn } from '../terminal/streams.js';
import { missingHint } from '../terminal/summary.js';

interface Flags extends ReadFlags, TableFlags, SettingFlags {
  method?: (MethodName | 'all')[];
  rate?: number[];
  pattern?: GapPattern[];
  gapSize?: number;
  metric?: MetricName[];
  gapsOnly?: boolean;
  peak?: number;
  level?: number;
  json?: boolean;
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
        'A file that already has gaps is scored on the observations that were hidden. Lists take commas.',
    )
    .optionsGroup('Hiding and scoring:')
    .option('--rate <shares>', 'shares to keep (default: 0.1,0.3,0.5, or 0.9 if the file has gaps)', listOf(share))
    .option('--pattern <names>', `${GAP_PATTERNS.join(', ')} (default: random)`, listOf(oneOf(GAP_PATTERNS)))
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
    .option('--json', 'print JSON in place of the table, by default with every metric')
    .option('--report <file>', 'also write a self-contained HTML page with pictures')
    .option('-f, --force', 'allow the report to overwrite an input')
    .option('-q, --quiet', 'show no progress');
  addReadFlags(command);
  addTableFlags(command);
  command
    .optionsGroup(headingFor())
    .option('--method <names>', `${METHODS.join(', ')}, or all (default: auto)`, listOf(oneOf([...METHODS, 'all'])));
  addSettingFlags(command);
  command.action(evaluate).addHelpText(
    'after',
    examples({
      'dtnn evaluate video.npy --method auto,dtnn,tnn --rate 10%,50%': "A table like the paper's.",
      'dtnn evaluate cube.hdr --pattern stripes --rate 0.7 --report cube.html': 'Dead columns, with pictures.',
      'dtnn evaluate speeds.csv --pattern outages --json': 'How well would outages in this table be filled?',
    }),
  );
}

async function evaluate(file: string, flags: Flags): Promise<void> {
  const sources = new Sources(flags);
  const names = new Set((flags.method ?? ['auto']).flatMap((name) => (name === 'all' ? METHODS : [name])));
  const methods = await methodOptions([...names], flags, sources);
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

  const design = { ...designFor(truth, missing > 0, flags), methods, matrix, columns: columnsOf(truth) };
  const evaluation = { file, shape: truth.shape, missing, design, trials: await runTrials(truth, design) };

  await (flags.json ? emit(toJson(plainData(evaluation))) : print(asText(evaluation)));
  if (outputOf) await sources.workspace.save([outputOf([Buffer.from(await renderReport(evaluation))])]);
  reportProblems(evaluation);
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

function designFor({ shape, axes, format, dtype }: Dataset, hasGaps: boolean, flags: Flags): Omit<Design, 'methods'> {
  const { pattern: patterns = ['random'], rate: rates = hasGaps ? DEFAULT_HELD_OUT_RATES : DEFAULT_RATES } = flags;
  const { seed = 0, level = DEFAULT_LEVEL, gapSize, quiet } = flags;
  // Gaps turn 8-bit data into floats, which hides its range from the metrics. NIfTI may scale it to any other.
  const peak = flags.peak ?? (dtype === 'uint8' && format !== 'nifti' ? 255 : undefined);
  const isPicture = !isTableFormat(format) && Math.min(shape[0], shape.at(1) ?? 1) >= SSIM_WINDOW;
  const suited: MetricName[] = isPicture && !hasGaps ? ['psnr', 'ssim', 'uiqi'] : ['rmse', 'mape', 'psnr'];
  const colour = axes?.at(-1)?.name === 'channel' && shape.at(-1) === 3 && format !== 'y4m';
  return {
    conditions: patterns.flatMap((pattern) => rates.map((rate) => ({ pattern, rate }))),
    metrics: flags.metric ?? (flags.json ? METRIC_NAMES : suited),
    scope: hasGaps || flags.gapsOnly ? 'hidden' : 'all',
    // The file's own gaps may come from `createMask` with the same seed, and would then hold all of the new ones.
    maskSeed: hasGaps ? -1 - seed : seed,
    slicer: flags.report === undefined ? undefined : new Slicer(shape, { colour }),
    ...{ seed, level, gapSize, peak, quiet },
  };
}

function asText(evaluation: Evaluation): string {
  const width = process.stdout.columns || 120;
  const columns = tabulateColumns(evaluation);
  const parts = [caption(evaluation).join('\n'), formatTable(tabulate(evaluation), width)];
  return [...parts, ...(columns ? [columns.caption, formatTable(columns, width)] : [])].join('\n\n');
}

function plainData({ file, shape, missing, design: { scope, seed, level, columns }, trials }: Evaluation): object {
  const scored = ({ scores, columnErrors }: Scored): object => ({
    scores,
    columns: columnErrors?.map((rmse, index) => ({ name: columns?.names[index], rmse })) ?? null,
  });
  return {
    ...{ file, shape, missing, scope, seed, level },
    trials: trials.map(({ pattern, rate, hidden, observed = null, baselines, runs }) => ({
      ...{ pattern, rate, hidden, observed },
      baselines: baselines.map((baseline) => ({ name: baseline.name, ...scored(baseline) })),
      runs: runs.map((run) => {
        const { method, seconds = null, coverage = null, report = null, error = null } = run;
        return { method, ...scored(run), seconds, coverage, report, error };
      }),
    })),
  };
}

function reportProblems({ trials }: Evaluation): void {
  const gather = (remarksOf: (trial: Trial) => string[]): string[] =>
    trials.flatMap((trial) => remarksOf(trial).map((remark) => `${describeCondition(trial)}, ${remark}`));
  gather(warningsOf).forEach(warn);
  const failures = gather(failuresOf);
  if (failures.length > 0) throw new CliError(failures.join('\n'));
}
