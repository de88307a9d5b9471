// How much of a gap's surroundings a region must hold.
import type { Region } from '../../base/regions.js';
import { clamp } from '../../base/statistics.js';
import type { ResolvedAxes } from '../axes.js';

/** Along one axis. */
export interface Margin {
  /** On either side of the gaps: as far as motion is followed and patches are matched. */
  width: number;
  /** The least length of a region, which leaves room to hide observations in the shape of the gaps. */
  least: number;
}

export const UNCUT: Margin = { width: 0, least: Infinity };
const SPACE: Margin = { width: 48, least: 160 };
/** Nothing moves in a spectral cube. */
const STILL_SPACE: Margin = { width: 32, least: 160 };
const TIME: Margin = { width: 16, least: 64 };
/** The last resort, for a tensor whose usual regions would not fit in memory. */
export const NARROW: Margin = { width: 8, least: 32 };
/** A spectrum is filled from all its bands, and an axis without a role may be one. */
const LONGEST_SPECTRUM = 256;
export const MOST_CHANNELS = 4;

export function marginsOf({ axes, fold }: ResolvedAxes): Margin[] {
  const roles = axes.map(({ role }) => role);
  const isStill = roles.includes('band') && !roles.includes('time');
  return axes.map(({ role, length, number }) => {
    if (role === 'variable' || role === 'channel' || number === fold?.stepAxis) return UNCUT;
    if (role === 'time') return TIME;
    if (role === 'space') return isStill ? STILL_SPACE : SPACE;
    return length <= LONGEST_SPECTRUM ? UNCUT : SPACE;
  });
}

/** For height x width x frames x channels, in samples that cover so many pixels. */
export function marginsOfLayer({ across, down }: { across: number; down: number }): Margin[] {
  return [...[down, across].map((step) => ({ width: SPACE.width / step, least: SPACE.least / step })), TIME, UNCUT];
}

/** Whether a tensor is height x width, with a few channels at most, and may be cut both ways. */
export function isPicture(shape: readonly number[], margins: readonly Margin[]): boolean {
  const isPlane = [0, 1].every((axis) => margins[axis] === SPACE && shape[axis] > SPACE.least);
  return isPlane && shape.length <= 3 && (shape.at(2) ?? 1) <= MOST_CHANNELS;
}

/** A region with its margins, as far as they lie within the bounds. */
export function withMargins(core: Region, margins: readonly Margin[], bounds: Region): Region {
  const spans = margins.map((margin, axis) => {
    const from = core.start[axis] - bounds.start[axis];
    const { start, length } = widenedBy(margin, from, from + core.shape[axis], bounds.shape[axis]);
    return { start: bounds.start[axis] + start, length };
  });
  return { start: spans.map(({ start }) => start), shape: spans.map(({ length }) => length) };
}

/** The same for the stretch [from, to) of an axis of this length. */
export function widenedBy(
  { width, least }: Margin,
  from: number,
  to: number,
  whole: number,
): { start: number; length: number } {
  const first = Math.max(from - width, 0);
  const needed = Math.min(to + width, whole) - first;
  const length = Math.min(Math.max(needed, least), whole);
  return { start: clamp(first - Math.floor((length - needed) / 2), 0, whole - length), length };
}
