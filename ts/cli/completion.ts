import { complete, DtnnError, type CompleteOptions, type Completion, type NumericArray, type Tensor } from 'dtnn';
import { isSetting } from './flags/methods.js';
import { flagOf, inTermsOfFlags } from './flags/wording.js';
import { withProgress, type ProgressOptions } from './terminal/progress.js';

const OTHER_FLAGS: Partial<Record<string, string>> = {
  method: '--method',
  missing: '--missing',
  exclude: '--exclude',
  maxGap: '--max-gap',
  model: '--save-dictionary or --save-codes',
  history: '--save-history',
};

/** `complete()` under a progress bar, with its errors and warnings in terms of flags. It takes the tensor over. */
export async function runCompletion(
  tensor: Tensor<NumericArray>,
  options: CompleteOptions,
  progress: ProgressOptions = {},
): Promise<Completion> {
  try {
    const result = await withProgress(progress, (onProgress) =>
      complete(tensor, { ...options, transfer: true, onProgress }),
    );
    for (const warning of result.report.warnings) warning.message = reword(warning.message);
    return result;
  } catch (error) {
    throw error instanceof DtnnError ? new DtnnError(error.code, reword(error.message), { cause: error }) : error;
  }
}

/** Text from the user's file stands in single quotes, and stays as it is. */
function reword(message: string): string {
  return message
    .replace(/(?:\b[Tt]he option )?\b(exclude|outliers): '(unobserved|replace|trust)'/g, '--$1 $2')
    .split(/((?<= )'.*?'(?=[ ,.]|$))/)
    .map((part, index) => (index % 2 === 0 ? rewordOptions(part) : part))
    .join('');
}

function rewordOptions(message: string): string {
  return inTermsOfFlags(message)
    .replace(/\b(?:[Tt]he )?(method|solver) "(\w+)"/g, '--$1 $2')
    .replace(/(?:\b(?:[Tt]he )?option )?"(\w+)"/g, (words, name: string) =>
      isSetting(name) ? flagOf(name) : (OTHER_FLAGS[name] ?? words),
    );
}
