import {
  complete,
  type CompleteOptions,
  type Completion,
  type FloatArray,
  type NumericArray,
  type TableOptions,
  type Report,
  type Tensor,
} from 'dtnn';
import { completeMatrix, type TableMatrix } from '../display/table-matrix.js';
import { inTermsOfFlags } from './flags/wording.js';
import { withProgress, type ProgressOptions } from './terminal/progress.js';

/** `complete()` under a progress bar, with its warnings in terms of flags. It takes the tensor over, which may be a table's `matrix`. */
export async function runCompletion(
  tensor: Tensor<NumericArray>,
  options: CompleteOptions,
  progress: ProgressOptions = {},
  matrix?: TableMatrix,
): Promise<Completion> {
  const result = await withProgress(progress, (onProgress) =>
    matrix && options.method === 'auto'
      ? completeMatrix(matrix, tensor.data as FloatArray, { ...(options as TableOptions), onProgress })
      : complete(tensor, { ...options, transfer: true, onProgress }),
  );
  return { ...result, report: withWarningsInFlags(result.report) };
}

export function withWarningsInFlags(report: Report): Report {
  return { ...report, warnings: report.warnings.map((warning) => ({ ...warning, message: inTermsOfFlags(warning) })) };
}
