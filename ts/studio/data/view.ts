/** Which part of a tensor is on show. */
export interface View {
  /** The index of the selected entry. The slice and the tube on show both pass through it. */
  cursor: readonly number[];
  /** The axis that the main slider and playback move along; null for a matrix, which is its own only slice. */
  sliceAxis: number | null;
  /** The indices along the band axis that are shown as red, green and blue; null for a colour map. */
  bands: readonly number[] | null;
}

/** The slice on show: the entry at (row, column) lies at `origin + row * rowStride + column * columnStride`. */
export interface Plane {
  rowAxis: number;
  columnAxis: number;
  rows: number;
  columns: number;
  rowStride: number;
  columnStride: number;
  origin: number;
}

export function stridesOf(shape: readonly number[]): number[] {
  return shape.map((_, axis) => shape.slice(axis + 1).reduce((count, length) => count * length, 1));
}

export function positionOf(index: readonly number[], shape: readonly number[]): number {
  return index.reduce((position, coordinate, axis) => position * shape[axis] + coordinate, 0);
}

/** The axes that span the picture (the first two besides the slice axis), and those that run across it. */
export function splitAxes(shape: readonly number[], sliceAxis: number | null): { within: number[]; across: number[] } {
  const axes = shape.map((_, axis) => axis);
  const within = axes.filter((axis) => axis !== sliceAxis).slice(0, 2);
  return { within, across: axes.filter((axis) => !within.includes(axis)) };
}

/** The axis whose entries can be shown as red, green and blue: the last that runs across the picture. */
export function bandAxisOf(shape: readonly number[], sliceAxis: number | null): number | null {
  const axis = splitAxes(shape, sliceAxis).across.at(-1);
  return axis !== undefined && shape[axis] >= 3 ? axis : null;
}

/** The first three of a few channels; of a spectrum, long wavelengths as red and short ones as blue. */
export function defaultBands(length: number): number[] {
  if (length <= 4) return [0, 1, 2];
  const at = (share: number): number => Math.round(share * (length - 1));
  return [at(0.8), at(0.5), at(0.2)];
}

export function planeOf(shape: readonly number[], { cursor, sliceAxis }: View): Plane {
  const [rowAxis, columnAxis] = splitAxes(shape, sliceAxis).within;
  const strides = stridesOf(shape);
  return {
    rowAxis,
    columnAxis,
    rows: shape[rowAxis],
    columns: shape[columnAxis],
    rowStride: strides[rowAxis],
    columnStride: strides[columnAxis],
    origin: positionOf(cursor.with(rowAxis, 0).with(columnAxis, 0), shape),
  };
}

/** The positions of the entries along `axis` that pass through `cursor`. */
export function tubeOf(shape: readonly number[], cursor: readonly number[], axis: number): number[] {
  const start = positionOf(cursor.with(axis, 0), shape);
  const stride = stridesOf(shape)[axis];
  return Array.from({ length: shape[axis] }, (_, step) => start + step * stride);
}

/** Starts in the middle of the first volume or channel, and slices along axis 2 unless that would leave a picture one entry wide. */
export function initialView(shape: readonly number[], isColour: boolean): View {
  const cursor = shape.map((length, axis) => (axis < 3 ? Math.floor(length / 2) : 0));
  if (shape.length === 2) return { cursor, sliceAxis: null, bands: null };
  const thin = shape.slice(0, 2).indexOf(1);
  const sliceAxis = thin >= 0 && shape[2] > 1 ? thin : 2;
  const hasChannels = isColour && bandAxisOf(shape, sliceAxis) === shape.length - 1;
  return { cursor, sliceAxis, bands: hasChannels ? [0, 1, 2] : null };
}

export function moveCursor(view: View, shape: readonly number[], axis: number, index: number): View {
  return { ...view, cursor: view.cursor.with(axis, Math.min(Math.max(index, 0), shape[axis] - 1)) };
}
