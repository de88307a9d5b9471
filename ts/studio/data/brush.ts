import { planeOf, splitAxes, stridesOf, type View } from './view.js';

export interface Point {
  row: number;
  column: number;
}

export interface Brush {
  /** In entries. */
  diameter: number;
  /** Whether a stroke goes through every slice, or marks only the one on show. */
  through: boolean;
}

/** Calls `visit` with the position of each entry that a round brush covers on its way from one point to another. */
export function stroke(
  shape: readonly number[],
  view: View,
  brush: Brush,
  [from, to]: readonly [Point, Point],
  visit: (position: number) => void,
): void {
  const { rows, columns, rowStride, columnStride } = planeOf(shape, view);
  const depths = depthOffsets(shape, view, brush.through);
  const radius = brush.diameter / 2;
  const span = (a: number, b: number, length: number): [number, number] => [
    Math.max(0, Math.ceil(Math.min(a, b) - radius)),
    Math.min(length - 1, Math.floor(Math.max(a, b) + radius)),
  ];
  const [top, bottom] = span(from.row, to.row, rows);
  const [left, right] = span(from.column, to.column, columns);
  for (let row = top; row <= bottom; row++) {
    for (let column = left; column <= right; column++) {
      if (distanceToSegment({ row, column }, from, to) > radius) continue;
      for (const depth of depths) visit(row * rowStride + column * columnStride + depth);
    }
  }
}

/** The offsets of the entries that a stroke marks behind one pixel. A pixel shown in colour loses all its bands. */
function depthOffsets(shape: readonly number[], view: View, through: boolean): number[] {
  const strides = stridesOf(shape);
  const { across } = splitAxes(shape, view.sliceAxis);
  return across.reduce(
    (offsets, axis) => {
      const whole = through || (view.bands !== null && axis === across.at(-1));
      const indices = whole ? Array.from({ length: shape[axis] }, (_, index) => index) : [view.cursor[axis]];
      return offsets.flatMap((offset) => indices.map((index) => offset + index * strides[axis]));
    },
    [0],
  );
}

function distanceToSegment(point: Point, from: Point, to: Point): number {
  const [down, along] = [to.row - from.row, to.column - from.column];
  const [row, column] = [point.row - from.row, point.column - from.column];
  const share = Math.min(1, Math.max(0, (row * down + column * along) / (down ** 2 + along ** 2 || 1)));
  return Math.hypot(row - share * down, column - share * along);
}
