// The outputs of --draws: one file for each version, with its number in its name.
import type { Command } from 'commander';
import type { AutoOptions, Completion, MethodName } from 'dtnn';
import type { WriteOptions } from 'dtnn/io';
import type { Output, Workspace } from 'dtnn/node';
import { usageError } from '../errors.js';
import { headingFor } from '../flags/methods.js';
import { integer } from '../flags/values.js';
import { planOutput, type Encoder } from './output.js';

export interface DrawFlags {
  method?: MethodName;
  output: string;
  draws?: number;
}

const NUMBER = '{n}';

export function addDrawFlags(command: Command): void {
  command
    .optionsGroup(headingFor(['auto']))
    .option('--draws <n>', `write so many realistic versions; ${NUMBER} in the output's name counts them`, integer);
}

/** What `complete()` must be asked for. It refuses flags that cannot apply. */
export function drawOptions({ method = 'auto', output, draws }: DrawFlags): Pick<AutoOptions, 'draws'> {
  if (draws === undefined) return {};
  if (method !== 'auto') throw usageError(`--draws is for --method auto, not for ${method}.`);
  if (!(draws >= 1 && draws <= 1000)) throw usageError(`--draws must be from 1 to 1000, not ${draws}.`);
  if (draws > 1 && !output.includes(NUMBER)) {
    throw usageError(
      `--draws ${draws} writes ${draws} files, so -o needs ${NUMBER} in its name, as in out-${NUMBER}.csv.`,
    );
  }
  return { draws };
}

/** The name of each version's output, or without --draws, that of the only one. */
export function namesOfDraws({ output, draws }: DrawFlags): string[] {
  if (draws === undefined) return [output];
  return Array.from({ length: draws }, (_, n) => output.replaceAll(NUMBER, String(n + 1)));
}

/** Plans the output of each version. Their notes would be the same, so only the first gives any. */
export async function planDraws(
  flags: DrawFlags,
  shape: readonly number[],
  options: WriteOptions,
  workspace: Workspace,
): Promise<(result: Completion) => Promise<Output[]>> {
  const encoders: Encoder[] = [];
  for (const [n, name] of namesOfDraws(flags).entries()) {
    encoders.push(await planOutput(shape, { ...options, name, ...(n > 0 && { onNote: undefined }) }, workspace));
  }
  return async (result) => {
    const outputs: Output[] = [];
    for (const [n, version] of (result.draws ?? [result]).entries()) outputs.push(...(await encoders[n](version)));
    return outputs;
  };
}
