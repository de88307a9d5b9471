import { DtnnError } from '../base/errors.js';
import type { TensorInput } from '../base/tensor.js';
import { fitAuto } from '../methods/auto/index.js';
import { saveModel } from '../methods/auto/model.js';
import { checkInput } from '../pipeline/input/prepare.js';
import type { AutoOptions, FitOptions } from '../pipeline/options.js';
import type { Model } from '../pipeline/result.js';
import { Run } from '../pipeline/run.js';
import { checkOptions } from './check-options.js';
import { takeIn } from './intake.js';

const OF_FILLS = ['model', 'interval', 'fill', 'draws', 'onPreview'] as const;

/**
 * Learns from data, with or without gaps, how to fill data like it. Give the result as the option `model`, now or after
 * saving it with `JSON.stringify`: such a fill learns nothing, so it is quick, and new data cannot leak into it.
 */
export async function fit(tensor: TensorInput, options: FitOptions = {}): Promise<Model> {
  checkFitOptions(options);
  const input = checkInput(tensor, options);

  const run = new Run(options);
  try {
    run.lane.warm(Infinity);
    const { problem } = await takeIn(input, options, run);
    const fitted = await fitAuto(problem, options, run);
    run.finish();
    return saveModel(fitted);
  } finally {
    run.close();
  }
}

function checkFitOptions(options: AutoOptions): void {
  if (checkOptions(options) !== 'auto') {
    throw new DtnnError('INVALID_OPTION', 'Only the default method has a model to fit, so leave out `method`.');
  }
  const stray = OF_FILLS.find((name) => options[name] !== undefined);
  if (stray) throw new DtnnError('UNKNOWN_OPTION', `Fitting has no option \`${stray}\`. Give it when you fill.`);
}
