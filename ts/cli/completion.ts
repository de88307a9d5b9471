import {
  complete,
  DtnnError,
  type CompleteOptions,
  type Completion,
  type NumericArray,
  type Report,
  type Tensor,
} from 'dtnn';
import { isSetting } from './flags/methods.js';
import { flagOf, inTermsOfFlags } from './flags/wording.js';
import { withProgress, type ProgressOptions } from './terminal/progress.js';

const OTHER_FLAGS: Partial<Record<string, string>> = {
  method: '--method',
  missing: '--missing',
  exclude: '--exclude',
  maxGap: '--max-gap',
  draws: '--draws',
  model: '--save-dictionary or --save-codes',
  history: '--save-history',
};

/** `complete()` under a progress bar, with its errors and warnings in terms of flags. It takes the tensor over. */
export async function runCompletion(
  tensor: Tensor<NumericArray>,
  options: CompleteOptions,
  progress: ProgressOptions = {},
): Promise<Completion> {
  const result = await inFlags(() =>
    withProgress(progress, (onProgress) => complete(tensor, { ...options, transfer: true, onProgress })),
  );
  return { ...result, report: withWarningsInFlags(result.report) };
}

/** Runs a step of the library, and rewords its errors. Those about a file may quote it, and stay as they are. */
export async function inFlags<Result>(step: () => Promise<Result>): Promise<Result> {
  try {
    return await step();
  } catch (error) {
    const isOwn = error instanceof DtnnError && !['MALFORMED_FILE', 'UNSUPPORTED_FORMAT'].includes(error.code);
    throw isOwn ? new DtnnError(error.code, reword(error.message), { cause: error }) : error;
  }
}

export function withWarningsInFlags(report: Report): Report {
  return { ...report, warnings: report.warnings.map((warning) => ({ ...warning, message: reword(warning.message) })) };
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
