// Which axis is time, for the options and the warnings that speak of it, whatever the method.
import { axesBesides, longAxes, positionOf, positionsOf, sizeOf, type Time } from '../../../pipeline/axes.js';
import { hasNoObservation, MOST_COLOURS } from '../../../pipeline/input/exclusion.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Run } from '../../../pipeline/run.js';
import type { Axis } from '../../../pipeline/tiles/layout.js';
import { findGeometry } from './geometry.js';
import { likeliestLayout } from './tables.js';

/** The most lines along an axis that are looked at. It is prime, so that they do not fall in step with another axis. */
const SAMPLE_SIZE = 4093;
/** Empty areas that last all along an axis show it to be time, from this share of the lines and this lead over others. */
const LASTING = { share: 0.01, lead: 4 };

/** By the hints; else the caller's `axis`; else by the data, if that is plain. A picture and a volume have none. */
export async function findTime(problem: Problem, given: number | undefined, run: Run): Promise<Time | undefined> {
  if (problem.time) return problem.time;
  const all = longAxes(problem);
  if (given !== undefined) return { axes: all.filter(({ number }) => number === given) };
  const open = all.filter(({ role }) => !role);
  if (open.length < 2) return open.length === 1 ? { axes: open } : undefined;
  const isPicture = all.length === 3 && all[2].length <= MOST_COLOURS;
  const lasting = all.length > 2 && !isPicture ? await axisOfLastingAreas(problem, open, run) : undefined;
  const axes = lasting ?? likeliestLayout(problem, false).layout?.rows ?? depthOfStack(problem, open);
  return axes && { axes };
}

/** Land is empty in the same places of every map, whereas clouds move. */
async function axisOfLastingAreas(problem: Problem, open: readonly Axis[], run: Run): Promise<Axis[] | undefined> {
  const shares: { axis: Axis; share: number }[] = [];
  for (const axis of open) shares.push({ axis, share: await lastingShare(problem, axis, run) });
  const [most, next] = shares.sort((a, b) => b.share - a.share);
  return most.share >= Math.max(LASTING.share, LASTING.lead * next.share) ? [most.axis] : undefined;
}

/** The axis that is unlike the two of the plane. In a picture, the depth is none of the tensor's axes. */
function depthOfStack(problem: Problem, open: readonly Axis[]): Axis[] | undefined {
  const [{ layout, traits }] = findGeometry(problem, undefined);
  const depth = open.filter(({ number }) => number === layout[2].number);
  return depth.length === 0 || traits.isotropic ? undefined : depth;
}

/** The share of the lines along an axis that are empty, as are the next ones along each other axis. */
async function lastingShare(problem: Problem, along: Axis, run: Run): Promise<number> {
  const [offsets, across] = [positionsOf([along]), axesBesides(problem, [along])];
  const inner = across.map((axis) => ({ ...axis, length: axis.length - 1 }));
  const [lines, steps] = [sizeOf(inner), [0, ...across.map(({ stride }) => stride)]];
  const tried = Math.min(lines, SAMPLE_SIZE);
  let count = 0;
  const scan = (start: number, end: number): void => {
    for (let nth = start; nth < end; nth++) {
      const first = positionOf(Math.floor((nth * lines) / tried), inner);
      count += Number(steps.every((step) => hasNoObservation(problem.values, first + step, offsets)));
    }
  };
  await run.inSlices(tried, scan, offsets.length);
  return count / tried;
}
