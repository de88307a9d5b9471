import { complete, type CompleteOptions, type Completion, type NumericArray, type Report, type Tensor } from 'dtnn';
import { inTermsOfFlags } from './flags/wording.js';
import { withProgress, type ProgressOptions } from './terminal/progress.js';

/** `complete()` under a progress bar, with its warnings in terms of flags. It takes the tensor over. */
export async function runCompletion(
  tensor: Tensor<NumericArray>,
  options: CompleteOptions,
  progress: ProgressOptions = {},
): Promise<Completion> {
  const result = await withProgress(progress, (onProgress) =>
    complete(tensor, { ...options, transfer: true, onProgress }),
  );
  return { ...result, report: withWarningsInFlags(result.report) };
}

export function withWarningsInFlags(report: Report): Report {
  return { ...report, warnings: report.warnings.map((warning) => ({ ...warning, message: inTermsOfFlags(warning) })) };
}
