// The box around a long scratch is mostly undamaged picture. So the picture is cut into bands, and the stretches of each
// that have gaps are laid side by side. That strip is solved as one picture, and so is calibrated once.
import { copyOverlap, intersection, type Block, type Region } from '../../base/regions.js';
import { sum } from '../../base/statistics.js';
import type { Box } from './boxes.js';
import type { GapMap } from './gap-map.js';
import { UNCUT, withMargins } from './margins.js';
import type { Part } from './part.js';

/** The margin of a piece, which is enough for gaps that are on average no thicker than `THIN`. */
const MARGIN = 16;
export const THIN = 24;
/** About the height of a band. Lower ones follow a slanting scratch more closely, but have more of it in their margins. */
const BAND = 80;

/** The strip for a picture's map, which may read what lies within the bounds. */
export function stripOf(map: GapMap, bounds: Region): Part {
  const rows = Math.ceil(BAND / map.cell[0]);
  const height = Math.min(rows * map.cell[0] + 2 * MARGIN, bounds.shape[0]);
  const margins = [{ width: MARGIN, least: height }, { width: MARGIN, least: 0 }, UNCUT].slice(0, bounds.shape.length);
  const boxes: Box[] = [];
  for (let top = 0; top < map.counts[0]; top += rows) {
    for (const core of stretchesOf(map, top, Math.min(top + rows, map.counts[0])))
      boxes.push({ core, region: withMargins(core, margins, bounds) });
  }
  const shape = across(bounds.shape, sum(boxes.map(({ core }) => core.shape[1] + 2 * MARGIN)));
  shape[0] = height;
  let used = 0;
  const pieces = boxes.map(({ core, region }) => {
    const [left, width] = [core.start[1] - MARGIN, core.shape[1] + 2 * MARGIN];
    const place = { start: across(region.start, left - used), shape };
    used += width;
    return { core, region, place, slot: { start: across(region.start, left), shape: across(region.shape, width) } };
  });
  return { shape, pieces };
}

/** A start or a shape, with another value for the columns. */
function across(values: readonly number[], value: number): number[] {
  return values.map((own, axis) => (axis === 1 ? value : own));
}

/** The boxes around the gaps in some rows of cells. Those whose margins would meet are one. */
function stretchesOf(map: GapMap, top: number, bottom: number): Region[] {
  const { counts, cell, flags } = map;
  const spans: { first: number[]; last: number[] }[] = [];
  for (let col = 0; col < counts[1]; col++) {
    for (let row = top; row < bottom; row++) {
      if (!flags[row * counts[1] + col]) continue;
      const span = spans.at(-1);
      if (span && (col - span.last[1] - 1) * cell[1] <= 2 * MARGIN) {
        span.first[0] = Math.min(span.first[0], row);
        span.last = [Math.max(span.last[0], row), col, 0];
      } else spans.push({ first: [row, col, 0], last: [row, col, 0] });
    }
  }
  return spans.map(({ first, last }) => map.regionOf(first.slice(0, counts.length), last.slice(0, counts.length)));
}

/** Fills the columns of a slot that lie outside the picture with their mirror image. Else a gap there would border on another piece. */
export function mirrorInto(source: Block, target: Block, slot: Region): void {
  const [left, right] = [source.start[1], source.start[1] + source.shape[1]];
  for (let col = slot.start[1]; col < slot.start[1] + slot.shape[1]; col++) {
    if (col >= left && col < right) continue;
    const twin = 2 * (col < left ? left : right) - 1 - col;
    const moved = { ...source, start: across(source.start, left + col - twin) };
    copyOverlap(moved, target, intersection(slot, { start: across(slot.start, col), shape: across(slot.shape, 1) }));
  }
}
