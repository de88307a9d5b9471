// Axes whose ends meet, as longitudes do. A region may reach past such an end, and goes on there from the other one.
import { intersection, whole, type Region } from '../../base/regions.js';
import { entryCount } from '../../base/tensor.js';
import type { KnownAxis, ResolvedAxes } from '../axes.js';
import type { Decision } from '../result.js';
import { quoted } from '../wording.js';

/** What a region may cover: the tensor, and half of it again past each end that wraps. */
export function boundsOf({ axes }: ResolvedAxes): Region {
  const beyond = axes.map(({ wraps, length }) => (wraps ? length >> 1 : 0));
  return { start: beyond.map((count) => 0 - count), shape: axes.map(({ length }, n) => length + 2 * beyond[n]) };
}

/** A part of a region that lies between the ends, and where the array of the whole region would lie to hold it. */
export interface Lap {
  inside: Region;
  place: Region;
}

/** The laps that make up a region, in a tensor of this shape. One that passes no end is its own. */
export function lapsOf(region: Region, shape: readonly number[]): Lap[] {
  const starts = shape.reduce<number[][]>(
    (lists, length, axis) => lists.flatMap((list) => [0, -1, 1].map((n) => [...list, region.start[axis] + n * length])),
    [[]],
  );
  return starts
    .map((start) => ({ start, shape: region.shape }))
    .map((place) => ({ inside: intersection(place, whole(shape)), place }))
    .filter(({ inside }) => entryCount(inside.shape) > 0);
}

function passesEnds({ start, shape }: Region, { number, length }: KnownAxis): boolean {
  return start[number] < 0 || start[number] + shape[number] > length;
}

/** For each axis that one of the regions wraps round. */
export function describeWraps(regions: readonly Region[], { axes }: ResolvedAxes): Decision[] {
  return axes
    .filter((axis) => axis.wraps && regions.some((region) => passesEnds(region, axis)))
    .map(({ number, name }) => ({
      choice: `The ends of axis ${number}${name ? ` (${quoted(name)})` : ''} were joined.`,
      reason: 'It wraps round, so a gap near one end has neighbours at the other.',
    }));
}
