import type { Command } from 'commander';
import { readInput } from '../files/input.js';
import { checkExtension, planOutput } from '../files/output.js';
import { Sources } from '../files/source.js';
import { addReadFlags, addWriteFlags, writeOptions } from '../flags/files.js';
import { examples } from '../flags/help.js';
import { number } from '../flags/values.js';
import { note } from '../flags/wording.js';
import { convertInParts } from '../streams/index.js';
import type { Transfer } from '../streams/job.js';
import { concernsTables } from '../tables/flags.js';

export function define(command: Command): void {
  command.description('Writes a file in another format or type. Gaps stay gaps.');
  addWriteFlags(command);
  command.option('--nodata <value>', "the value to store in the gaps (default: NaN, or the format's own way)", number);
  addReadFlags(command);
  command.action(convert).addHelpText(
    'after',
    examples({
      'dtnn convert scan.nii.gz -o scan.npy': 'From NIfTI to NumPy.',
      'dtnn convert cube.mat --variable X --missing 0 -o cube.npy': 'Turn zeros into NaN.',
      'dtnn convert frames/ -o video.y4m': 'Join a folder of frames.',
    }),
  );
}

async function convert(input: string, flags: Transfer['flags']): Promise<void> {
  const sources = new Sources(flags);
  try {
    await checkExtension(writeOptions(flags));
    const transfer = { input, flags, sources, workspace: sources.workspace };
    const tables = concernsTables(input, flags) ? await import('../tables/convert.js') : undefined;
    if (!(await tables?.convertAsTable(transfer)) && !(await convertInParts(transfer))) await convertWhole(transfer);
  } finally {
    sources.close();
  }
}

async function convertWhole({ input, flags, sources, workspace }: Transfer): Promise<void> {
  const dataset = await readInput(input, flags, sources);
  dataset.notes.forEach(note);
  const options = { ...writeOptions(flags), like: dataset, missing: flags.nodata, onNote: note };
  const encode = await planOutput(dataset.shape, options, workspace);
  await workspace.save(await encode(dataset));
}
