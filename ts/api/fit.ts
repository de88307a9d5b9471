import { DtnnError } from '../base/errors.js';
import type { TensorInput } from '../base/tensor.js';
import { fitAuto } from '../methods/auto/index.js';
import { saveModel, type Fitted } from '../methods/auto/model.js';
import { checkInput } from '../pipeline/input/prepare.js';
import type { AutoOptions, FitOptions } from '../pipeline/options.js';
import type { Model } from '../pipeline/result.js';
import { Run } from '../pipeline/run.js';
import { isTableInput } from '../table/records.js';
import { checkOptions } from './check-options.js';
import { takeIn } from './intake.js';
import { fitRecords } from './tables/model.js';
import { checkHasVariables, checkTableOptions, prepareTable, runOf } from './tables/prepare.js';
import type { FitTableOptions, RowOf } from './tables/types.js';

const OF_FILLS = ['model', 'interval', 'fill', 'draws', 'onPreview'] as const;

/**
 * Learns from data, with or without gaps, how to fill data like it. Give the result as the option `model`, now or after
 * saving it with `JSON.stringify`: such a fill learns nothing, so it is quick, and new data cannot leak into it.
 */
export function fit(tensor: TensorInput, options?: FitOptions): Promise<Model>;
/** The same for a table, as `completeTable` takes it. The model finds its columns by their names. */
export function fit<Input extends object>(
  table: Input,
  options?: FitTableOptions<keyof RowOf<Input> & string>,
): Promise<Model>;
export async function fit(data: object, options: FitOptions | FitTableOptions = {}): Promise<Model> {
  return saveModel(
    await (isTableInput(data)
      ? fitOnTable(data, options as FitTableOptions)
      : fitOnTensor(data as TensorInput, options as FitOptions)),
  );
}

async function fitOnTable(input: object, options: FitTableOptions): Promise<Fitted> {
  checkTableOptions('fit', options);
  refuseOptionsOfFills(options);
  const run = runOf(options);
  try {
    run.lane.warm(Infinity);
    const arrangement = prepareTable(input, options);
    checkHasVariables(arrangement);
    const fitted = await fitRecords(arrangement.table, options, run);
    run.finish();
    return fitted;
  } finally {
    run.close();
  }
}

async function fitOnTensor(tensor: TensorInput, options: FitOptions): Promise<Fitted> {
  checkFitOptions(options);
  const input = checkInput(tensor, options);

  const run = new Run(options);
  try {
    run.lane.warm(Infinity);
    const { problem } = await takeIn(input, options, run);
    const fitted = await fitAuto(problem, options, run);
    run.finish();
    return fitted;
  } finally {
    run.close();
  }
}

function checkFitOptions(options: AutoOptions): void {
  if (checkOptions(options) !== 'auto') {
    throw new DtnnError('INVALID_OPTION', 'Only the default method has a model to fit, so leave out `method`.');
  }
  refuseOptionsOfFills(options);
}

function refuseOptionsOfFills(options: Partial<Record<(typeof OF_FILLS)[number] | 'seed', unknown>>): void {
  const stray = OF_FILLS.find((name) => options[name] !== undefined);
  if (stray) throw new DtnnError('UNKNOWN_OPTION', `Fitting has no option \`${stray}\`. Give it when you fill.`);
}
