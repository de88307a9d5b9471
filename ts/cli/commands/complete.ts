import type { Command } from 'commander';
import type { CompleteOptions, MethodName } from 'dtnn';
import { describe, type Dataset } from 'dtnn/io';
import { runCompletion } from '../completion.js';
import { Destinations } from '../files/destination.js';
import { readInput } from '../files/input.js';
import { addModelFlags, planModelFiles, type ModelFlags } from '../files/model.js';
import { checkHoldsGaps, planOutput } from '../files/output.js';
import { save } from '../files/save.js';
import { Sources, STANDARD_STREAM } from '../files/source.js';
import { addTrustFlags, planTrustFiles, trustOptions, type TrustFlags } from '../files/trust.js';
import { addExclusionFlags, exclusionOptions, type ExclusionFlags } from '../flags/exclusion.js';
import { addReadFlags, addWriteFlags, writeOptions, type ReadFlags, type WriteFlags } from '../flags/files.js';
import { examples } from '../flags/help.js';
import { addSettingFlags, headingFor, methodOptions, METHODS, type SettingFlags } from '../flags/methods.js';
import { oneOf } from '../flags/values.js';
import { note } from '../flags/wording.js';
import { emit, say, toJson, warn } from '../terminal/streams.js';
import { summarise, missingHint } from '../terminal/summary.js';

interface Flags extends ReadFlags, WriteFlags, SettingFlags, ModelFlags, ExclusionFlags, TrustFlags {
  method?: MethodName;
  json?: boolean;
  quiet?: boolean;
}

export function define(command: Command): void {
  command
    .usage('<input> -o <output> [options]')
    .description('Fills the gaps of a file. Observed entries, and the header or labels of the file, stay as they are.');
  addWriteFlags(command);
  command
    .option('--json', 'print the report on standard output')
    .option('-q, --quiet', 'show no progress and no summary, only warnings');
  addReadFlags(command);
  addExclusionFlags(command);
  command.optionsGroup(headingFor()).option('--method <name>', `${METHODS.join(', ')} (default: auto)`, oneOf(METHODS));
  addSettingFlags(command);
  addTrustFlags(command);
  addModelFlags(command);
  command.action(completeFile).addHelpText(
    'after',
    examples({
      'dtnn complete in.npy -o out.npy': 'NaN marks the gaps.',
      'dtnn complete cube.mat --missing 0 --bounds 0, -o filled.mat': 'Zeros mark the gaps; fill in nothing negative.',
      'dtnn complete frames/ --mask scratches.png -o mended/': 'One mask for a folder of frames.',
      'dtnn complete speeds.csv -o filled.csv': 'Empty cells and absent rows are gaps.',
      'dtnn complete in.npy --method dtnn --solver exact -o out.npy': "The paper's algorithm.",
      'dtnn complete sst.nc --variable sst -o filled.nc': 'One variable of a NetCDF file.',
      'dtnn complete sst.nc --exclude unobserved -o filled.nc': 'Fill the clouds, and leave the land empty.',
      'dtnn complete log.csv --max-gap 6h --save-lower low.csv --save-upper high.csv -o out.csv':
        'Short gaps only, with intervals.',
      'dtnn complete in.mp4 --mask logo.png -o out.mp4': 'Video, through ffmpeg, with its sound.',
    }),
  );
}

async function completeFile(input: string, flags: Flags): Promise<void> {
  const sources = new Sources();
  const [options] = await methodOptions([flags.method ?? 'auto'], flags, sources);
  const asked = trustOptions(flags);
  const dataset = await readInput(input, flags, sources);
  dataset.notes.forEach(note);

  const exclusion = await exclusionOptions(flags, dataset, sources);

  const destinations = new Destinations(sources, flags);
  if (flags.json) await destinations.claim(STANDARD_STREAM);
  const output = { ...writeOptions(flags), like: dataset, missing: flags.nodata, onNote: note };
  const encode = await planOutput(dataset.shape, output, destinations);
  if (exclusion) await checkHoldsGaps(output);
  const trust = await planTrustFiles(flags, output, exclusion !== undefined, destinations);
  const model = await planModelFiles(flags, destinations);

  const result = await runCompletion(
    dataset,
    { ...withFractions(options, dataset, flags), ...exclusion, ...asked, ...model.options },
    { quiet: flags.quiet },
  );
  await save([...(await encode(result)), ...(await trust.encode(result)), ...(await model.encode(result))]);

  const { report } = result;
  if (!flags.quiet && (report.filled > 0 || report.excluded || report.outliers))
    say(summarise(report, { interval: result.interval, axes: dataset.axes }));
  for (const { message } of report.warnings) warn(message);
  const isWhole = report.filled === 0 && !report.excluded;
  // A table often has markers beside its empty cells.
  const isSuspect = isWhole || dataset.hints?.axes?.at(-1)?.role === 'variable';
  const description = isSuspect ? describe({ ...dataset, data: result.data }) : undefined;
  const hint = description && (isWhole || description.suggestedMissing !== 0) && missingHint(description);
  if (hint) say(hint);
  if (flags.json) await emit(toJson(report));
}

/** To ask for floats from whole numbers is to ask for the estimates unrounded. */
function withFractions(options: CompleteOptions, { dtype }: Dataset, flags: Flags): CompleteOptions {
  const asks = flags.dtype?.startsWith('float') && !dtype.startsWith('float');
  if (!asks || options.method !== 'auto' || typeof options.kinds === 'string') return options;
  return { ...options, kinds: { '*': 'number', ...options.kinds } };
}
