import type { Command } from 'commander';
import { fit, type FitOptions, type FitTableOptions, type Model } from 'dtnn';
import { formatOf } from 'dtnn/io';
import { formatCount, formatDuration, formatShape } from '../../display/numbers.js';
import { usageError } from '../errors.js';
import { readInput } from '../files/input.js';
import { encodeModel } from '../files/model.js';
import { Sources } from '../files/source.js';
import { addExclusionFlags, checkExclusionFlags, exclusionOptions, type ExclusionFlags } from '../flags/exclusion.js';
import { addReadFlags, type ReadFlags } from '../flags/files.js';
import { examples } from '../flags/help.js';
import { addFitFlags, methodOptions, type SettingFlags } from '../flags/methods.js';
import { note } from '../flags/wording.js';
import { sampleInParts } from '../streams/index.js';
import type { Sample } from '../streams/sample.js';
import { addTableFlags, tableOptions, type TableFlags } from '../tables/flags.js';
import { openTable } from '../tables/open.js';
import { withProgress } from '../terminal/progress.js';
import { say } from '../terminal/streams.js';

interface Flags extends ReadFlags, TableFlags, ExclusionFlags, SettingFlags {
  output: string;
  force?: boolean;
  quiet?: boolean;
}

export function define(command: Command): void {
  command
    .usage('<input> -o <model.json> [options]')
    .description(
      'Learns from a file, with or without gaps, how to fill data like it. "dtnn complete --model" then learns nothing. ' +
        'Of a long video or a large array, a typical part is read.',
    )
    .optionsGroup('Output:')
    .requiredOption('-o, --output <path>', 'the model, as JSON, or - for standard output')
    .option('-f, --force', 'allow the output to overwrite an input')
    .option('-q, --quiet', 'show no progress and no summary');
  addReadFlags(command);
  addTableFlags(command);
  addExclusionFlags(command, false);
  addFitFlags(command);
  command.action(fitFile).addHelpText(
    'after',
    examples({
      'dtnn fit train.csv -o model.json': 'Then "dtnn complete test.csv --model model.json" leaks nothing.',
      'dtnn fit cube.zarr -o model.json': 'One fit for all the shards of a store.',
    }),
  );
}

async function fitFile(input: string, flags: Flags): Promise<void> {
  const { output } = flags;
  if (formatOf(output) && !/\.json$/i.test(output))
    throw usageError(`A model is JSON, so ${output} would be misnamed.`);
  const sources = new Sources(flags);
  try {
    const started = performance.now();
    const [settings] = (await methodOptions(['auto'], flags, sources)) as FitOptions[];
    const { source, learn } = await lessonIn(input, flags, sources);
    const outputOf = await sources.workspace.reserveBytes(output);
    const model = await withProgress(flags, (onProgress) => learn({ ...settings, onProgress }));
    await sources.workspace.save([outputOf([encodeModel(model)])]);
    const seconds = (performance.now() - started) / 1000;
    if (!flags.quiet) say(`Learned the model of a ${model.engine} from ${source} in ${formatDuration(seconds)}.`);
  } finally {
    sources.close();
  }
}

/** What there is to learn from, in words, and the step that does. */
async function lessonIn(
  input: string,
  flags: Flags,
  sources: Sources,
): Promise<{ source: string; learn: (options: FitOptions) => Promise<Model> }> {
  const table = await openTable(input, flags, sources);
  if (table) {
    table.notes.forEach(note);
    checkExclusionFlags(flags);
    const own = { ...tableOptions(flags), maxGap: flags.maxGap, exclude: flags.exclude };
    return {
      source: `${formatCount(table.columns[table.names[0]].length)} rows`,
      learn: (settings) => fit(table, { ...settings, ...own } as FitTableOptions),
    };
  }
  const { tensor, options, part } =
    (await sampleInParts(input, flags, sources)) ?? (await readWhole(input, flags, sources));
  return {
    source: `${formatShape(tensor.shape)} entries${part ? `, ${part},` : ''}`,
    learn: (settings) => fit(tensor, { ...settings, ...options, transfer: true }),
  };
}

async function readWhole(input: string, flags: Flags, sources: Sources): Promise<Sample> {
  const tensor = await readInput(input, flags, sources);
  tensor.notes.forEach(note);
  return { tensor, options: { ...(await exclusionOptions(flags, tensor, sources)) } };
}
