import { type Geometry, planeOf, type Point, splitAxes, stridesOf, type View } from './view.js';

export interface Brush {
  /** In pixels of the picture. */
  diameter: number;
  /** Whether a mark goes through every slice, or is on the one on show alone. */
  through: boolean;
}

/** A set of pixels, and the box that holds them. It may reach beyond the picture. */
export interface Area {
  top: number;
  bottom: number;
  left: number;
  right: number;
  holds: (point: Point) => boolean;
}

export function rectangle(from: Point, to: Point): Area {
  return {
    top: Math.min(from.row, to.row),
    bottom: Math.max(from.row, to.row),
    left: Math.min(from.column, to.column),
    right: Math.max(from.column, to.column),
    holds: () => true,
  };
}

/** What a round brush covers on its way from one point to another. */
export function stroke(from: Point, to: Point, diameter: number): Area {
  const { top, bottom, left, right } = rectangle(from, to);
  const reach = Math.floor(diameter / 2);
  return {
    top: top - reach,
    bottom: bottom + reach,
    left: left - reach,
    right: right + reach,
    holds: (point) => distanceToSegment(point, from, to) <= diameter / 2,
  };
}

/** Calls `visit` with the position of each entry behind an area. */
export function visitArea(
  geometry: Geometry,
  view: View,
  { top, bottom, left, right, holds }: Area,
  through: boolean,
  visit: (position: number) => void,
): void {
  const { rows, columns, rowStride, columnStride, origin } = planeOf(geometry, view);
  const depths = depthOffsets(geometry, view, through);
  for (let row = Math.max(top, 0); row <= Math.min(bottom, rows - 1); row++) {
    for (let column = Math.max(left, 0); column <= Math.min(right, columns - 1); column++) {
      if (!holds({ row, column })) continue;
      for (const depth of depths) visit(origin + row * rowStride + column * columnStride + depth);
    }
  }
}

/** From a pixel's own entry to each that is marked with it. A pixel shown in colour loses all its bands. */
function depthOffsets(geometry: Geometry, view: View, through: boolean): number[] {
  const { shape } = geometry;
  const strides = stridesOf(shape);
  const { across } = splitAxes(geometry, view.sliceAxis);
  return across
    .filter((axis) => through || (view.bands !== null && axis === across.at(-1)))
    .reduce(
      (offsets, axis) =>
        offsets.flatMap((offset) =>
          Array.from({ length: shape[axis] }, (_, index) => offset + (index - view.cursor[axis]) * strides[axis]),
        ),
      [0],
    );
}

function distanceToSegment(point: Point, from: Point, to: Point): number {
  const [down, along] = [to.row - from.row, to.column - from.column];
  const [row, column] = [point.row - from.row, point.column - from.column];
  const share = Math.min(1, Math.max(0, (row * down + column * along) / (down ** 2 + along ** 2 || 1)));
  return Math.hypot(row - share * down, column - share * along);
}
