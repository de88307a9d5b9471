import type { Command } from 'commander';
import type { CompleteOptions } from 'dtnn';
import { describe, type Dataset } from 'dtnn/io';
import { runCompletion } from '../completion.js';
import { addDrawFlags, drawOptions, planDraws } from '../files/draws.js';
import { historyOf } from '../files/history.js';
import { readDamaged } from '../files/input.js';
import { addLearnedFlags, planLearnedFiles } from '../files/learned.js';
import { checkExtension, checkHoldsGaps, formatFor } from '../files/output.js';
import { Sources, STANDARD_STREAM } from '../files/source.js';
import { addTrustFlags, planTrustFiles, trustOptions } from '../files/trust.js';
import { addExclusionFlags, exclusionOptions } from '../flags/exclusion.js';
import { addReadFlags, addWriteFlags, writeOptions } from '../flags/files.js';
import { examples } from '../flags/help.js';
import { addSettingFlags, headingFor, methodOptions, METHODS, type SettingFlags } from '../flags/methods.js';
import { oneOf, shard } from '../flags/values.js';
import { note } from '../flags/wording.js';
import { completeInParts } from '../streams/index.js';
import type { Done, Job, JobFlags } from '../streams/job.js';
import { checkFits, checkFramesFit } from '../streams/size.js';
import { addTableFlags, concernsTables } from '../tables/flags.js';
import { emit, say, toJson, warn } from '../terminal/streams.js';
import { summarise, missingHint } from '../terminal/summary.js';

interface Flags extends JobFlags, SettingFlags {
  json?: boolean;
}

/** The formats in which a picture's transparency can stay. In any other, it is filled as a gap is. */
const TRANSLUCENT = ['png', 'webp', 'tiff'];

export function define(command: Command): void {
  command
    .usage('<input> -o <output> [options]')
    .description('Fills the gaps of a file. Observed entries, and the header or labels of the file, stay as they are.');
  addWriteFlags(command);
  command
    .option('--shard <k/n>', 'write only the k-th of n parts of a Zarr store, and skip what is done already', shard)
    .option('--json', 'print the report on standard output')
    .option('-q, --quiet', 'show no progress and no summary, only warnings');
  addReadFlags(command);
  addTableFlags(command);
  addExclusionFlags(command);
  command.optionsGroup(headingFor()).option('--method <name>', `${METHODS.join(', ')} (default: auto)`, oneOf(METHODS));
  addSettingFlags(command);
  addDrawFlags(command);
  addTrustFlags(command);
  addLearnedFlags(command);
  command.action(completeFile).addHelpText(
    'after',
    examples({
      'dtnn complete in.npy -o out.npy': 'NaN marks the gaps.',
      'dtnn complete cube.mat --missing 0 --bounds 0, -o filled.mat': 'Zeros mark the gaps; fill in nothing negative.',
      'dtnn complete frames/ --mask scratches.png -o mended/': 'One mask for a folder of frames.',
      'dtnn complete speeds.csv -o filled.csv': 'Empty cells and absent rows are gaps.',
      'dtnn complete visits.csv --by patient --ignore outcome -o filled.csv':
        'Each patient has a series; the outcome stays out of it.',
      'dtnn complete in.npy --method dtnn --solver exact -o out.npy': "The paper's algorithm.",
      'dtnn complete sst.nc --variable sst -o filled.nc': 'One variable of a NetCDF file.',
      "dtnn complete scenes/ --mask 'scenes/*_SCL.tif' --gap-classes 3,8,9,10 -o filled/":
        'Dated scenes, with their masks of classes beside them.',
      'dtnn complete sst.nc --exclude unobserved -o filled.nc': 'Fill the clouds, and leave the land empty.',
      'dtnn complete log.csv --max-gap 6h --save-lower low.csv --save-upper high.csv -o out.csv':
        'Short gaps only, with intervals.',
      'dtnn complete in.zarr -o out.zarr --shard 2/8': 'One of eight jobs that make one store.',
      'dtnn complete in.mp4 --mask logo.png -o out.mp4': 'Video, through ffmpeg, with its sound.',
    }),
  );
}

async function completeFile(input: string, flags: Flags): Promise<void> {
  const sources = new Sources(flags);
  try {
    const [options] = await methodOptions([flags.method ?? 'auto'], flags, sources);
    await checkExtension(writeOptions(flags));
    const { workspace } = sources;
    if (flags.json) await workspace.reserveBytes(STANDARD_STREAM);
    const job = {
      input,
      flags,
      options: { ...options, ...drawOptions(flags), ...trustOptions(flags) },
      sources,
      workspace,
    };
    const tables = concernsTables(input, flags) ? await import('../tables/complete.js') : undefined;
    const { report, hint, ...details } =
      (await tables?.completeAsTable(job)) ?? (await completeInParts(job)) ?? (await completeWhole(job));

    if (!flags.quiet && (report.filled > 0 || report.excluded || report.outliers)) say(summarise(report, details));
    for (const { message } of report.warnings) warn(message);
    if (hint) say(hint);
    if (flags.json) await emit(toJson(report));
  } finally {
    sources.close();
  }
}

async function completeWhole(job: Job): Promise<Done> {
  const { input, flags, options, sources, workspace } = job;
  await checkFramesFit(job);
  const { dataset, exclude: transparent } = await readDamaged(input, flags, sources, (shape) => checkFits(shape, job));
  dataset.notes.forEach(note);

  const output = { ...writeOptions(flags), like: dataset, missing: flags.nodata, onNote: note };
  const flagged = await exclusionOptions(flags, dataset, sources);
  const staysClear = transparent && flagged?.exclude === undefined && TRANSLUCENT.includes(formatFor(output) ?? '');
  const exclusion = staysClear ? { ...flagged, exclude: transparent } : flagged;
  const encode = await planDraws(flags, dataset.shape, { ...output, history: historyOf(dataset, options) }, workspace);
  if (flagged) await checkHoldsGaps(output);
  const trust = await planTrustFiles(flags, output, exclusion !== undefined, workspace);
  const learned = await planLearnedFiles(flags, workspace);

  const result = await runCompletion(
    dataset,
    { ...withFractions(options, dataset, flags), ...exclusion, ...learned.options } as CompleteOptions,
    { quiet: flags.quiet },
  );
  await workspace.save([...(await encode(result)), ...(await trust.encode(result)), ...(await learned.encode(result))]);

  const { report, interval } = result;
  const isWhole = report.filled === 0 && !report.excluded;
  // A table often has markers beside its empty cells.
  const isSuspect = isWhole || dataset.hints?.axes?.at(-1)?.role === 'variable';
  const description = isSuspect ? describe({ ...dataset, data: result.data }) : undefined;
  const hint = description && (isWhole || description.suggestedMissing !== 0) && missingHint(description);
  return { report, interval, axes: dataset.axes, hint: hint || undefined };
}

/** To ask for floats from whole numbers is to ask for the estimates unrounded. */
function withFractions(options: CompleteOptions, { dtype }: Dataset, flags: JobFlags): CompleteOptions {
  const asks = flags.dtype?.startsWith('float') && !dtype.startsWith('float');
  if (!asks || options.method !== 'auto' || options.model || typeof options.kinds === 'string') return options;
  return { ...options, kinds: { '*': 'number', ...options.kinds } };
}
