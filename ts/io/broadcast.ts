import { entryCount, rowMajorStrides, type Tensor } from '../base/tensor.js';
import type { Dataset } from './dataset.js';
import type { Metadata } from './format.js';

// In NetCDF, Zarr and HDF5 the leading axes are seldom those of the map, so a mask goes by its dimensions instead.

type Described = { shape: readonly number[] } & Partial<Pick<Dataset, 'format' | 'axes' | 'metadata'>>;

function hasDimensions({ format, axes }: Described): boolean {
  return axes !== undefined && (format === 'netcdf' || format === 'zarr' || format === 'hdf5');
}

/** The axes of the rows and the columns, if it is a map or a picture, and then the others. */
function mapFirst({ shape, axes, metadata }: Described): number[] | undefined {
  const isPlane = shape.length === 2 || axes?.[0].name === 'height';
  const grid = (metadata as Metadata | undefined)?.raster?.grid ?? (isPlane ? [0, 1] : undefined);
  return grid && [...grid, ...[...shape.keys()].filter((axis) => !grid.includes(axis))];
}

/** For each axis of the mask, the axis of the data that it lies along. One of length 1 needs none. */
function matchAxes(mask: Described, data: Described): number[] | undefined {
  const [own, theirs] = [mapFirst(mask), mapFirst(data)];
  const named = (axis: number): number => data.axes?.findIndex(({ name }) => name === mask.axes?.[axis].name) ?? -1;
  const ways = [
    hasDimensions(mask) && [...mask.shape.keys()].map(named),
    own && theirs && [...mask.shape.keys()].map((axis) => theirs.at(own.indexOf(axis)) ?? -1),
  ];
  const fits = (places: number[]): boolean =>
    places.every(
      (place, axis) =>
        mask.shape[axis] === 1 || (mask.shape[axis] === data.shape[place] && places.indexOf(place) === axis),
    );
  return ways.filter((places) => Array.isArray(places)).find(fits);
}

/** Positive if the coordinates rise along an axis, negative if they fall, and NaN if it has none. */
function directionOf(described: Described, axis: number): number {
  const labels = described.axes?.[axis].labels ?? [];
  const transform = (described.metadata as Metadata | undefined)?.raster?.transform;
  const place = mapFirst(described)?.indexOf(axis);
  const step = place === 0 ? transform?.[5] : place === 1 ? transform?.[1] : undefined;
  return Number(labels.at(-1)) - Number(labels.at(0)) || (step ?? NaN);
}

/**
 * A mask in the data's own shape: repeated along the dimensions that it lacks, and reversed where its coordinates run
 * the other way. `source` is what it was read from. Nothing where neither has dimensions, or they do not match.
 * For data that is read by region, it has a length of 1 along the dimensions that it lacks.
 */
export function broadcast(
  mask: Tensor<Uint8Array>,
  source: Described,
  data: Described,
): Tensor<Uint8Array> | undefined {
  const described = { ...source, shape: mask.shape };
  const places = hasDimensions(source) || hasDimensions(data) ? matchAxes(described, data) : undefined;
  if (!places) return undefined;
  const steps = data.shape.map(() => 0);
  let first = 0;
  rowMajorStrides(mask.shape).forEach((stride, axis) => {
    if (mask.shape[axis] === 1) return;
    const isReversed = directionOf(described, axis) * directionOf(data, places[axis]) < 0;
    steps[places[axis]] = isReversed ? -stride : stride;
    if (isReversed) first += stride * (mask.shape[axis] - 1);
  });
  const shape = data.shape.map((length, axis) => ('read' in data && steps[axis] === 0 ? 1 : length));
  const spread = new Uint8Array(entryCount(shape));
  let position = 0;
  const visit = (axis: number, from: number): void => {
    const [length, step] = [shape[axis], steps[axis]];
    if (axis < steps.length - 1) for (let i = 0; i < length; i++) visit(axis + 1, from + i * step);
    else for (let i = 0; i < length; i++) spread[position++] = mask.data[from + i * step];
  };
  visit(0, first);
  return { data: spread, shape };
}
