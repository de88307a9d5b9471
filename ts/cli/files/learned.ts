import type { Command } from 'commander';
import type { Completion, MethodName } from 'dtnn';
import { formatOf, write } from 'dtnn/io';
import type { Output, Workspace } from 'dtnn/node';
import { usageError } from '../errors.js';
import { headingFor } from '../flags/methods.js';
import { toJson } from '../terminal/streams.js';

export interface LearnedFlags {
  method?: MethodName;
  saveDictionary?: string;
  saveCodes?: string;
  saveHistory?: string;
}

interface LearnedFiles {
  /** What `complete()` must be asked for. */
  options: { model?: true; history?: true };
  encode: (result: Completion) => Promise<Output[]>;
}

interface Reserved {
  name: string;
  outputOf: (chunks: Uint8Array[]) => Output;
}

export function addLearnedFlags(command: Command): void {
  command
    .optionsGroup(headingFor(['dtnn']))
    .option('--save-dictionary <file>', 'write the learned dictionary, as .npy, .npz or .mat')
    .option('--save-codes <file>', 'write the learned codes, likewise')
    .option('--save-history <file>', "write each iteration's objective and changes, as JSON");
}

/** The files that hold what DTNN learned, besides its result. */
export async function planLearnedFiles(flags: LearnedFlags, workspace: Workspace): Promise<LearnedFiles> {
  const claim = async (flag: string, name: string | undefined, isArray: boolean): Promise<Reserved | undefined> => {
    if (name === undefined) return undefined;
    if (flags.method !== 'dtnn') throw usageError(`${flag} is for --method dtnn.`);
    if (isArray && !['npy', 'npz', 'mat'].includes(formatOf(name) ?? '')) {
      throw usageError(`${flag} takes a .npy, .npz or .mat file, not ${name}.`);
    }
    return { name, outputOf: await workspace.reserveBytes(name) };
  };
  const arrays = {
    dictionary: await claim('--save-dictionary', flags.saveDictionary, true),
    codes: await claim('--save-codes', flags.saveCodes, true),
  };
  const historyFile = await claim('--save-history', flags.saveHistory, false);
  return {
    options: { ...((arrays.dictionary ?? arrays.codes) && { model: true }), ...(historyFile && { history: true }) },
    async encode({ model, history }) {
      const outputs: Output[] = [];
      for (const variable of ['dictionary', 'codes'] as const) {
        const destination = arrays[variable];
        if (!destination) continue;
        if (!model) throw usageError(`There is no ${variable} to save: the data left DTNN nothing to learn.`);
        const [{ chunks }] = await write(model[variable], { name: destination.name, variable });
        outputs.push(destination.outputOf(chunks));
      }
      if (historyFile) outputs.push(historyFile.outputOf([Buffer.from(toJson(history ?? null))]));
      return outputs;
    },
  };
}
