// One job of the core, in a worker. The tasks are in `cpp/boundary/algebra.cpp`.
import { DtnnError } from '../base/errors.js';
import { operand } from '../base/operand.js';
import { either, oneOf, tensor, type Rules } from '../base/rules.js';
import { formatShape } from '../base/tensor.js';
import type { Job, JobOutputs } from '../core/job.js';
import { checkWasmMemory } from '../core/memory.js';
import { LANE_RULES, openLane } from '../workers/pool.js';
import { firstNotFinite, toCore, type Argument } from './arrays.js';
import type { AlgebraOptions, TransformOptions } from './options.js';

export const ALGEBRA_RULES: Rules<AlgebraOptions> = { pool: LANE_RULES.pool, signal: LANE_RULES.signal };

export const TRANSFORM_RULES: Rules<TransformOptions> = {
  ...ALGEBRA_RULES,
  transform: either(oneOf('dft', 'dct'), tensor),
};

export interface Computation {
  task: string;
  /** Each goes to the core under its key, and its shape under its key and `Shape`. */
  tensors: Record<string, Argument>;
  inputs?: Job['inputs'];
  /** The most float64 numbers that the core holds at once. */
  entries: number;
}

/** It copies the tensors before its first `await`, so the caller may change them at once. */
export async function compute(
  { task, tensors, inputs, entries }: Computation,
  options: AlgebraOptions,
): Promise<JobOutputs> {
  const shapes = Object.values(tensors).map(({ shape }) => formatShape(shape));
  checkWasmMemory(
    8 * entries,
    `This operation${shapes.length > 0 ? ' on ' : ''}${shapes.join(' and ')}`,
    'Use a smaller tensor.',
  );
  const job: Job = { task, inputs: { ...inputs } };
  for (const [key, argument] of Object.entries(tensors)) {
    job.inputs[key] = toCore(argument);
    job.inputs[`${key}Shape`] = argument.shape;
  }
  const lane = openLane(options);
  try {
    const outputs = await lane.run(job);
    if (Object.values(outputs).some((values) => firstNotFinite(values) >= 0)) throw overflow();
    return outputs;
  } finally {
    lane.close();
  }
}

export function overflow(): DtnnError {
  return new DtnnError('NUMERICAL_FAILURE', 'The result overflows float64. Scale the tensors down.');
}

/** The caller's transform, if it is a matrix. */
export function transformMatrix(depth: number, { transform }: TransformOptions): Argument | undefined {
  if (typeof transform !== 'object') return undefined;
  const { name, view } = operand('transform', transform, [depth, depth]);
  return { ...view, name };
}

/** A computation under the transform of the options, for tubes of this length. */
export function computeTransformed(
  computation: Computation,
  depth: number,
  options: TransformOptions,
): Promise<JobOutputs> {
  const matrix = transformMatrix(depth, options);
  const { task, tensors, inputs, entries } = computation;
  return compute(
    {
      task,
      tensors: { ...tensors, ...(matrix && { matrix }) },
      inputs: { ...inputs, depth, cosine: options.transform === 'dct' },
      // A matrix is inverted through its SVD; an FFT pads a tube to a power of two.
      entries: entries + (matrix ? 9 * depth ** 2 : 32 * depth),
    },
    options,
  );
}
