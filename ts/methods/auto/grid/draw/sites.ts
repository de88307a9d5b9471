// Where texture is made: a box around each group of holes, with as much of its surroundings as it needs.
import { clamp } from '../../../../base/statistics.js';

/** The side of the squares in which holes are counted, in pixels. */
export const CELL = 4;
/** Marked cells that are this many apart, or fewer, are of one group. */
const NEAR = 2;
/** Around a hole, in pixels: so many, and so many times its depth. */
const MARGIN = { least: 40, perDepth: 2.5 };

/** Along each axis of the plane, the first pixel and the one after the last. */
export interface Rectangle {
  from: readonly number[];
  to: readonly number[];
}

export interface Site {
  /** The holes in here are its own. */
  core: Rectangle;
  /** What it looks at. */
  crop: Rectangle;
}

export interface SiteLimits {
  /** A thin group that is longer than this is cut, so that the work follows its area and not its box. */
  side: number;
  margin: number;
}

/** `cells` has 1 for each marked cell of a plane of this size, with the first axis changing fastest. */
export function findSites(cells: Uint8Array, size: readonly number[], limits: SiteLimits): Site[] {
  const step = Math.ceil(size[0] / CELL);
  const placeOf = (cell: number): number[] => [CELL * (cell % step), CELL * Math.floor(cell / step)];
  const grown = ({ from, to }: Rectangle, by: number): Rectangle => ({
    from: from.map((at) => Math.max(at - by, 0)),
    to: to.map((at, axis) => Math.min(at + by, size[axis])),
  });
  return groupsOf(cells, step).flatMap((group) => {
    const places = group.map(placeOf);
    const { from, to } = boxOf(places);
    const depth = (group.length * CELL ** 2) / Math.max(to[0] - from[0], to[1] - from[1]) / 2;
    const side = Math.max(limits.side, 8 * depth);
    const pieces = new Map<string, number[][]>();
    for (const place of places) {
      const key = place.map((at, axis) => Math.floor((at - from[axis]) / side)).join();
      if (!pieces.get(key)?.push(place)) pieces.set(key, [place]);
    }
    const margin = Math.round(clamp(MARGIN.least + MARGIN.perDepth * depth, 0, limits.margin));
    return [...pieces.values()].map(boxOf).map((box) => ({ core: grown(box, NEAR * CELL), crop: grown(box, margin) }));
  });
}

function boxOf(places: readonly number[][]): Rectangle {
  const [from, to] = [[...places[0]], [0, 0]];
  for (const place of places) {
    for (const axis of [0, 1])
      [from[axis], to[axis]] = [Math.min(from[axis], place[axis]), Math.max(to[axis], place[axis] + CELL)];
  }
  return { from, to };
}

/** It clears the cells. */
function groupsOf(cells: Uint8Array, step: number): number[][] {
  const groups: number[][] = [];
  for (let first = cells.indexOf(1); first >= 0; first = cells.indexOf(1, first)) {
    const group = [first];
    cells[first] = 0;
    for (const cell of group) {
      const index = cell % step;
      for (let line = cell - NEAR * step; line <= cell + NEAR * step; line += step) {
        for (let other = line - Math.min(NEAR, index); other <= line + Math.min(NEAR, step - 1 - index); other++) {
          if (cells[other] !== 1) continue;
          cells[other] = 0;
          group.push(other);
        }
      }
    }
    groups.push(group);
  }
  return groups;
}

export function overlap(first: Rectangle, second: Rectangle): boolean {
  return [0, 1].every((axis) => first.from[axis] < second.to[axis] && second.from[axis] < first.to[axis]);
}

export function lengthsOf({ from, to }: Rectangle): number[] {
  return to.map((end, axis) => end - from[axis]);
}
