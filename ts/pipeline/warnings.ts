// What the data cannot determine.
import type { Warning } from '../result.js';
import { entryCount } from '../tensor.js';
import { axesOf } from './layout.js';
import type { Observations } from './read.js';
import type { Run } from './run.js';

/** Below this share, or this number, of observations the answer is little more than a blur. */
const FEW = { share: 0.02, count: 16 };

export async function gapWarnings(observations: Observations, run: Run): Promise<Warning[]> {
  const { values, observed } = observations;
  if (observed === values.length) {
    return [{ code: 'NOTHING_MISSING', message: 'No entry is missing, so the result is the input.' }];
  }
  const warnings: Warning[] = [];
  if (observed < Math.max(FEW.count, FEW.share * values.length) && observed < values.length / 2) {
    const message = `Only ${observed} of ${values.length} entries are observed, so fine detail cannot be recovered.`;
    warnings.push({ code: 'FEW_OBSERVATIONS', message });
  }
  const axes = axesOf(observations.shape).filter(({ length }) => length > 1);
  if (axes.length < 2) return warnings;

  /** For each axis, the share of its slices that are empty. */
  const lost = observations.shape.map(() => 0);
  for (const { number, length, stride } of axes) {
    const step = length * stride;
    const empty = await findEmpty(observations, length, run, (index) => [index * stride, stride, step, values.length]);
    if (empty.count === 0) continue;
    lost[Number(number)] = empty.count / length;
    const slices = `${empty.count === 1 ? 'index' : 'indices'} ${listed(empty)} of axis ${number}`;
    const message = `Nothing is observed at ${slices}. Those entries are guessed from the rest, and nothing confirms them.`;
    warnings.push({ code: 'EMPTY_SLICES', message });
  }

  if (axes.length < 3) return warnings;

  // Only where there are more empty lines than chance and the empty slices explain.
  for (const { number, length, stride } of axes) {
    const lines = values.length / length;
    const empty = await findEmpty(observations, lines, run, (index) => {
      const first = (index % stride) + Math.floor(index / stride) * stride * length;
      return [first, 1, stride, first + length * stride];
    });
    const explained =
      lines *
      ((1 - observed / values.length) ** length +
        lost.reduce((sum, share, axis) => sum + (axis === number ? 0 : share), 0));
    if (empty.count <= explained + 4 * Math.sqrt(explained)) continue;
    const message = `${empty.count} of ${lines} lines along axis ${number} have no observation, and are filled from the lines around them.`;
    warnings.push({ code: 'EMPTY_TUBES', message });
  }
  return warnings;
}

export function outlierWarning(count: number, lowest: number, highest: number): Warning {
  const [low, high] = [lowest, highest].map((value) => Number(value.toPrecision(7)));
  const readings = count === 1 ? '1 reading lies' : `${count} readings lie`;
  const message =
    `${readings} far outside the range of the rest, ${low} to ${high}. ` +
    'Such readings are kept, but not used to fill the gaps. Set "range" to use them, or "missing" if they mark gaps.';
  return { code: 'OUTLIERS', message };
}

interface Empty {
  count: number;
  first: number[];
}

/** Runs of `length` positions, `step` apart, from `first` and before `end`. */
type Part = [first: number, length: number, step: number, end: number];

/** Which of `count` equal parts of the tensor hold no observation. Most are settled by their first few entries. */
async function findEmpty(
  { values, shape }: Observations,
  count: number,
  run: Run,
  part: (index: number) => Part,
): Promise<Empty> {
  const empty: Empty = { count: 0, first: [] };
  const isEmpty = ([first, length, step, end]: Part): boolean => {
    for (let start = first; start < end; start += step) {
      for (let i = start; i < start + length; i++) if (!Number.isNaN(values[i])) return false;
    }
    return true;
  };
  const scan = (start: number, end: number): void => {
    for (let index = start; index < end; index++) {
      if (isEmpty(part(index)) && empty.count++ < 8) empty.first.push(index);
    }
  };
  await run.inSlices(count, scan, entryCount(shape) / count);
  return empty;
}

function listed({ count, first }: Empty): string {
  return first.join(', ') + (count > first.length ? ` and ${count - first.length} more` : '');
}
