// Angles and classes, for which functions of the readings are filled.
import { allocate } from '../../../../base/allocate.js';
import type { FloatArray } from '../../../../base/tensor.js';
import type { Problem } from '../../../../pipeline/problem.js';
import type { Run } from '../../../../pipeline/run.js';
import type { Layout } from '../../../../pipeline/tiles/layout.js';
import type { Outcome } from '../../../method.js';
import { ANGLE_ENCODERS, angleOf, classesWithin, DEGREE, indicatorOf, type Encoder } from '../../shared/codings.js';
import { classesOf } from '../../shared/kinds.js';
import { derivedProblem } from '../derived.js';
import type { Coder } from './coder.js';

async function encodeBy(encoder: Encoder, problem: Problem, run: Run): Promise<Problem> {
  const values = allocate(Float32Array, problem.values.length);
  await run.inSlices(values.length, (start, end) => {
    for (let i = start; i < end; i++) values[i] = Number.isNaN(problem.values[i]) ? NaN : encoder(problem.values[i]);
  });
  return { ...(await derivedProblem(values, problem, run)), excluded: problem.excluded };
}

function fillGaps(values: FloatArray, valueAt: (position: number) => number, run: Run): Promise<void> {
  return run.inSlices(values.length, (start, end) => {
    for (let i = start; i < end; i++) if (Number.isNaN(values[i])) values[i] = valueAt(i);
  });
}

export function angleCoder(problem: Problem, layout: Layout, run: Run): Coder {
  const parts: { values: FloatArray; error: number }[] = [];
  return {
    count: ANGLE_ENCODERS.length,
    layout,
    encode: (nth) => encodeBy(ANGLE_ENCODERS[nth], problem, run),
    async decode(_, { values }, outcome) {
      parts.push({ values, error: outcome.estimatedRmse ?? NaN });
      if (parts.length < ANGLE_ENCODERS.length) return outcome;
      const [x, y] = parts;
      await fillGaps(
        problem.values,
        (i) => angleOf(x.values[i], y.values[i], problem.lowest, null, problem.limits),
        run,
      );
      // A small error in the angle is the length of the error in its cosine and sine.
      const error = Math.hypot(x.error, y.error) / DEGREE;
      return { ...outcome, estimatedRmse: Number.isNaN(error) ? null : error };
    },
  };
}

/** Each gap gets the class whose indicator is highest there. */
export async function classCoder(problem: Problem, layout: Layout, run: Run): Promise<Coder> {
  const classes = classesWithin(await classesOf(problem.values, 'the data', run), problem.limits, 'the data');
  const highest = allocate(Float32Array, problem.values.length).fill(-Infinity);
  const likeliest = new Uint8Array(highest.length);
  return {
    count: classes.length,
    layout,
    encode: (nth) => encodeBy(indicatorOf(classes[nth]), problem, run),
    async decode(nth, { values }, outcome): Promise<Outcome> {
      await run.inSlices(values.length, (start, end) => {
        for (let i = start; i < end; i++) {
          if (values[i] <= highest[i]) continue;
          highest[i] = values[i];
          likeliest[i] = nth;
        }
      });
      if (nth === classes.length - 1) await fillGaps(problem.values, (i) => classes[likeliest[i]], run);
      return { ...outcome, estimatedRmse: null };
    },
  };
}
