// What the data cannot determine.
import type { FloatArray } from '../../base/tensor.js';
import type { Warning } from '../result.js';
import type { Run } from '../run.js';
import { axesOf, lineStart, type Axis } from '../tiles/layout.js';
import type { Observations } from './read.js';

/** Below this share, or this number, of observations the answer is little more than a blur. */
const FEW = { share: 0.02, count: 16 };

export async function gapWarnings(observations: Observations, run: Run): Promise<Warning[]> {
  const { values, observed } = observations;
  if (observed === values.length) return [];
  const warnings: Warning[] = [];
  if (observed < Math.max(FEW.count, FEW.share * values.length) && observed < values.length / 2) {
    const message = `Only ${observed} of ${values.length} entries are observed, so fine detail cannot be recovered.`;
    warnings.push({ code: 'FEW_OBSERVATIONS', message });
  }
  const axes = axesOf(observations.shape).filter(({ length }) => length > 1);
  if (axes.length < 2) return warnings;

  /** For each axis, the share of its slices that are empty. */
  const lost = observations.shape.map(() => 0);
  for (const axis of axes) {
    const { number, length } = axis;
    const empty = await findEmpty(values, slicesAcross(axis, values.length), run);
    if (empty.count === 0) continue;
    lost[Number(number)] = empty.count / length;
    const slices = `${empty.count === 1 ? 'index' : 'indices'} ${listed(empty)} of axis ${number}`;
    const message = `Nothing is observed at ${slices}. Those entries are guessed from the rest, and nothing confirms them.`;
    warnings.push({ code: 'EMPTY_SLICES', message });
  }

  if (axes.length < 3) return warnings;

  // Only where there are more empty lines than chance and the empty slices explain.
  for (const axis of axes) {
    const { number, length } = axis;
    const lines = values.length / length;
    const empty = await findEmpty(values, linesAlong(axis), run);
    const explained =
      lines *
      ((1 - observed / values.length) ** length +
        lost.reduce((sum, share, other) => sum + (other === number ? 0 : share), 0));
    if (empty.count <= explained + 4 * Math.sqrt(explained)) continue;
    const message = `${empty.count} of ${lines} lines along axis ${number} have no observation, and are filled from the lines around them.`;
    warnings.push({ code: 'EMPTY_TUBES', message });
  }
  return warnings;
}

interface Empty {
  count: number;
  first: number[];
}

/**
 * Seen as outer x length x stride, the values fall into slices across an axis, and into lines along it. Either way the
 * nth part starts at `firstOf(n)`, and is `runs` runs of `width` entries, `step` apart.
 */
interface Parts {
  firstOf: (n: number) => number;
  runs: number;
  width: number;
  step: number;
}

function slicesAcross({ length, stride }: Axis, entries: number): Parts {
  return { firstOf: (n) => n * stride, runs: entries / length / stride, width: stride, step: length * stride };
}

function linesAlong({ length, stride }: Axis): Parts {
  return {
    firstOf: (n) => lineStart(n, length, stride),
    runs: length,
    width: 1,
    step: stride,
  };
}

/** Which parts hold no observation. Most are settled by their first few entries. */
async function findEmpty(values: FloatArray, parts: Parts, run: Run): Promise<Empty> {
  const empty: Empty = { count: 0, first: [] };
  const size = parts.runs * parts.width;
  const scan = (start: number, end: number): void => {
    for (let n = start; n < end; n++)
      if (isEmpty(values, parts.firstOf(n), parts) && empty.count++ < 8) empty.first.push(n);
  };
  await run.inSlices(values.length / size, scan, size);
  return empty;
}

function isEmpty(values: FloatArray, first: number, { runs, width, step }: Parts): boolean {
  for (let start = first; start < first + runs * step; start += step) {
    for (let i = start; i < start + width; i++) if (values[i] === values[i]) return false;
  }
  return true;
}

function listed({ count, first }: Empty): string {
  return first.join(', ') + (count > first.length ? ` and ${count - first.length} more` : '');
}
