import type { Command } from 'commander';
import { Destinations } from '../files/destination.js';
import { readInput } from '../files/input.js';
import { planOutput } from '../files/output.js';
import { save } from '../files/save.js';
import { Sources } from '../files/source.js';
import { addReadFlags, addWriteFlags, writeOptions, type ReadFlags, type WriteFlags } from '../flags/files.js';
import { examples } from '../flags/help.js';
import { number } from '../flags/values.js';
import { note } from '../flags/wording.js';

interface Flags extends ReadFlags, WriteFlags {
  nodata?: number;
}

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

async function convert(input: string, flags: Flags): Promise<void> {
  const sources = new Sources();
  const dataset = await readInput(input, flags, sources);
  dataset.notes.forEach(note);
  const options = { ...writeOptions(flags), like: dataset, missing: flags.nodata, onNote: note };
  const encode = await planOutput(dataset.shape, options, new Destinations(sources, flags));
  await save(await encode(dataset));
}
