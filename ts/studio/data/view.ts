import type { Hints } from 'dtnn';
import type { Direction } from 'dtnn/io';

/** What decides how a tensor lies on the screen. */
export interface Geometry {
  shape: readonly number[];
  directions?: readonly (Direction | null)[];
}

/** Which part of a tensor is on show. */
export interface View {
  /** The index of the selected entry. The slice and the curve on show both pass through it. */
  cursor: readonly number[];
  /** The axis that the main slider and playback move along; null for a matrix, which is its own only slice. */
  sliceAxis: number | null;
  /** The indices along the band axis that are shown as red, green and blue; null for a colour map. */
  bands: readonly number[] | null;
}

/** A pixel of the picture on the screen, from its top left corner. */
export interface Point {
  row: number;
  column: number;
}

/** The pixel at (row, column) is the entry at `origin + row * rowStride + column * columnStride`. */
export interface Lattice {
  rows: number;
  columns: number;
  rowStride: number;
  columnStride: number;
  origin: number;
}

/** The slice on show. A stride is negative where the axis is shown from its last index to its first. */
export interface Plane extends Lattice {
  rowAxis: number;
  columnAxis: number;
  /** A pixel's width over its height. */
  pixelAspect: number;
}

/**
 * The dimension of space that each direction lies in, and its sign. Of a picture's two dimensions, the lower grows to
 * the right and the higher upwards. A scan is thus seen from above or behind, with the subject's left on the left.
 */
const BEARINGS: Record<Direction['towards'], readonly [dimension: number, sign: number]> = {
  left: [0, -1],
  right: [0, 1],
  west: [0, -1],
  east: [0, 1],
  down: [1, -1],
  up: [1, 1],
  south: [1, -1],
  north: [1, 1],
  posterior: [1, -1],
  anterior: [1, 1],
  inferior: [2, -1],
  superior: [2, 1],
};

/** 0 for left to right, 1 for back to front, 2 for foot to head; null for an axis without a direction. */
export function dimensionOf({ directions }: Geometry, axis: number): number | null {
  const direction = directions?.[axis];
  return direction ? BEARINGS[direction.towards][0] : null;
}

export function isScan({ directions = [] }: Geometry): boolean {
  return directions.some((direction) => direction && ['anterior', 'posterior'].includes(direction.towards));
}

export function isMap({ directions = [] }: Geometry): boolean {
  return directions.some((direction) => direction && ['north', 'south'].includes(direction.towards));
}

export function stridesOf(shape: readonly number[]): number[] {
  return shape.map((_, axis) => shape.slice(axis + 1).reduce((count, length) => count * length, 1));
}

export function positionOf(index: readonly number[], shape: readonly number[]): number {
  return index.reduce((position, coordinate, axis) => position * shape[axis] + coordinate, 0);
}

/** The axes of the picture's rows and columns, and those that run across it. Axes with a direction are preferred. */
export function splitAxes(geometry: Geometry, sliceAxis: number | null): { within: number[]; across: number[] } {
  const axes = [...geometry.shape.keys()];
  const free = axes.filter((axis) => axis !== sliceAxis);
  const directed = free.filter((axis) => dimensionOf(geometry, axis) !== null).slice(0, 2);
  const within =
    directed.length === 2
      ? directed.sort((a, b) => (dimensionOf(geometry, b) ?? 0) - (dimensionOf(geometry, a) ?? 0))
      : free.slice(0, 2);
  return { within, across: axes.filter((axis) => !within.includes(axis)) };
}

/** The axis whose entries can be shown as red, green and blue: the last that runs across the picture. */
export function bandAxisOf(geometry: Geometry, sliceAxis: number | null): number | null {
  const axis = splitAxes(geometry, sliceAxis).across.at(-1);
  return axis !== undefined && geometry.shape[axis] >= 3 ? axis : null;
}

/** The first three of a few channels; of a spectrum, long wavelengths as red and short ones as blue. */
export function defaultBands(length: number): number[] {
  if (length <= 4) return [0, 1, 2];
  const at = (share: number): number => Math.round(share * (length - 1));
  return [at(0.8), at(0.5), at(0.2)];
}

export function planeOf(geometry: Geometry, { cursor, sliceAxis }: Omit<View, 'bands'>): Plane {
  const { shape, directions } = geometry;
  const [rowAxis, columnAxis] = splitAxes(geometry, sliceAxis).within;
  const [down, along] = [directions?.[rowAxis], directions?.[columnAxis]];
  const [rowSign, columnSign] = down && along ? [-BEARINGS[down.towards][1], BEARINGS[along.towards][1]] : [1, 1];
  const corner = cursor
    .with(rowAxis, rowSign > 0 ? 0 : shape[rowAxis] - 1)
    .with(columnAxis, columnSign > 0 ? 0 : shape[columnAxis] - 1);
  const strides = stridesOf(shape);
  return {
    rowAxis,
    columnAxis,
    rows: shape[rowAxis],
    columns: shape[columnAxis],
    rowStride: rowSign * strides[rowAxis],
    columnStride: columnSign * strides[columnAxis],
    origin: positionOf(corner, shape),
    pixelAspect: down && along ? along.step / down.step : 1,
  };
}

/** From the indices along a plane's two axes to their pixel, or back: the mirroring is its own inverse. */
export function mirrored({ rows, columns, rowStride, columnStride }: Lattice, { row, column }: Point): Point {
  return { row: rowStride < 0 ? rows - 1 - row : row, column: columnStride < 0 ? columns - 1 - column : column };
}

/** The pixel that the cursor is on. */
export function cursorPoint(plane: Plane, { cursor }: View): Point {
  return mirrored(plane, { row: cursor[plane.rowAxis], column: cursor[plane.columnAxis] });
}

/** The positions of the entries along `axis` that pass through `cursor`. */
export function lineThrough(shape: readonly number[], cursor: readonly number[], axis: number): number[] {
  const start = positionOf(cursor.with(axis, 0), shape);
  const stride = stridesOf(shape)[axis];
  return Array.from({ length: shape[axis] }, (_, step) => start + step * stride);
}

/** Through the axial slices of a scan, or the times of a map. Else along axis 2, unless that leaves a picture one entry wide. */
function firstSliceAxis(geometry: Geometry): number | null {
  const { shape } = geometry;
  if (shape.length === 2) return null;
  const axes = [...shape.keys()];
  if (isScan(geometry)) return axes.find((axis) => dimensionOf(geometry, axis) === 2) ?? 2;
  if (isMap(geometry)) return axes.find((axis) => dimensionOf(geometry, axis) === null) ?? 2;
  const thin = shape.slice(0, 2).indexOf(1);
  return thin >= 0 && shape[2] > 1 ? thin : 2;
}

/** Starts in the middle of the first volume or channel. */
export function initialView(geometry: Geometry, isColour: boolean): View {
  const { shape } = geometry;
  const cursor = shape.map((length, axis) => (axis < 3 ? Math.floor(length / 2) : 0));
  const sliceAxis = firstSliceAxis(geometry);
  const hasChannels = isColour && bandAxisOf(geometry, sliceAxis) === shape.length - 1;
  return { cursor, sliceAxis, bands: hasChannels ? [0, 1, 2] : null };
}

export function moveCursor(view: View, shape: readonly number[], axis: number, index: number): View {
  return { ...view, cursor: view.cursor.with(axis, Math.min(Math.max(index, 0), shape[axis] - 1)) };
}

/** Moves the cursor to a pixel, or to the nearest that there is. */
export function selectPoint(geometry: Geometry, view: View, point: Point): View {
  const plane = planeOf(geometry, view);
  const { row, column } = mirrored(plane, point);
  return moveCursor(moveCursor(view, geometry.shape, plane.rowAxis, row), geometry.shape, plane.columnAxis, column);
}

export function timeAxisOf({ hints }: { hints?: Hints }): number | undefined {
  const axis = hints?.axes?.findIndex(({ role }) => role === 'time') ?? -1;
  return axis < 0 ? undefined : axis;
}
