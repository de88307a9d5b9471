import type { Dataset, Group } from 'h5wasm';
import { cut, intersection, whole, type Block } from '../../../../base/regions.js';
import { entryCount } from '../../../../base/tensor.js';
import type { DataType } from '../../../dataset.js';
import { traits } from '../../../support/dtypes.js';
import { Hdf5File, isDataset, isGroup } from '../../../support/hdf5.js';
import { claimedSize } from '../../../support/refusals.js';
import { changesBetween, historyWith, type Attribute, type Attributes } from '../attributes.js';
import { impliedFill } from '../cf/packing.js';
import { leafOf, parentOf, pathIn, type Grid, type GridArray, type Open, type Replacement } from '../container.js';
import { readAttributes, writeAttribute } from './attributes.js';
import { readEntries, typeOf, writeEntries } from './entries.js';

// NetCDF-4 is HDF5 in which each dimension is a "scale": a dataset that is attached to an axis of others.

/** The name that NetCDF-4 gives a scale that has no coordinates. */
export const BARE_DIMENSION = 'This is a netCDF dimension but not a netCDF variable.';

/** What NetCDF-4 puts before the name of a variable that has the name of a dimension, and is not its coordinate. */
const NOT_A_COORDINATE = '_nc4_non_coord_';

/** A grid, and the path in the file of each of its arrays. */
interface Scan extends Grid {
  paths: ReadonlyMap<string, string>;
}

/** For each axis, the path of its scale, if it has one. */
function scalesOf(dataset: Dataset, scaleName: string | null): (string | undefined)[] {
  const shape = dataset.shape ?? [];
  if (scaleName !== null && shape.length === 1) return [dataset.path];
  const hasScales = 'DIMENSION_LIST' in dataset.attrs;
  return shape.map((_, axis) => (hasScales ? dataset.get_attached_scales(axis).at(0) : undefined));
}

function dimensionsOf(dataset: Dataset, scales: readonly (string | undefined)[]): string[] | undefined {
  const labels = 'DIMENSION_LABELS' in dataset.attrs ? dataset.get_dimension_labels() : [];
  const names = scales.map((scale, axis) => (scale ? leafOf(scale) : (labels.at(axis) ?? '')));
  return names.every(Boolean) ? names : undefined;
}

/** NetCDF-4 stores a variable only as far along an unlimited dimension as it was written, and reads the rest as its fill value. */
function lengthened(array: GridArray, shape: number[], maxBytes: number): GridArray {
  if (entryCount(shape) === entryCount(array.shape)) return array;
  const declared = array.attributes.get('_FillValue');
  const unwritten = impliedFill(array) ?? (array.type === 'int8' ? -127 : 255);
  const fill = ArrayBuffer.isView(declared) ? declared[0] : unwritten;
  return {
    ...array,
    shape,
    async read(region) {
      const { array: Entries, size } = traits[array.type as DataType];
      claimedSize(region.shape, size, maxBytes);
      const stored = intersection(region, whole(array.shape));
      const data = stored.shape.every((length) => length > 0) ? await array.read(stored) : new Entries(0);
      return cut({ ...stored, data }, region, fill);
    },
  };
}

function scan(file: Hdf5File, root: Group, maxBytes: number): Scan {
  const groups = new Map<string, Attributes>([['', readAttributes(root)]]);
  const found: { array: GridArray; scales: (string | undefined)[] }[] = [];
  const [paths, lengths] = [new Map<string, string>(), new Map<string | undefined, number>()];
  let isNetcdf = '_NCProperties' in root.attrs;
  // HDF5 visits each group once, even if links make a circle.
  for (const path of root.paths()) {
    const node = root.get(`/${path}`);
    if (isGroup(node)) groups.set(path, readAttributes(node));
    if (!isDataset(node)) continue;
    isNetcdf ||= '_Netcdf4Dimid' in node.attrs;
    const scaleName = 'CLASS' in node.attrs ? node.get_scale_name() : null;
    if (scaleName?.startsWith(BARE_DIMENSION)) continue;
    const [shape, scales] = [node.shape ?? [0], scalesOf(node, scaleName)];
    for (const [axis, scale] of scales.entries()) {
      if (scale) lengths.set(scale, Math.max(lengths.get(scale) ?? 0, shape[axis]));
    }
    const name = pathIn(parentOf(path), leafOf(path).replace(NOT_A_COORDINATE, ''));
    paths.set(name, `/${path}`);
    const array: GridArray = {
      name,
      shape,
      type: typeOf(node.metadata),
      dimensions: dimensionsOf(node, scales),
      attributes: readAttributes(node),
      identity: node.create_reference().ref_data.join(),
      read: (region) => file.use(() => readEntries(file, node, region, maxBytes)),
    };
    found.push({ array, scales });
  }
  const arrays = found.map(({ array, scales }) => {
    if (!isNetcdf) return array;
    const shape = array.shape.map((length, axis) => lengths.get(scales[axis]) ?? length);
    return lengthened({ ...array, hasDefaultFill: true }, shape, maxBytes);
  });
  return { groups, arrays, paths };
}

function setAttribute(node: Dataset | Group, name: string, value: Attribute | undefined): void {
  if (name in node.attrs) node.delete_attribute(name);
  if (value !== undefined) writeAttribute(node, name, value);
}

function overwrite(file: Hdf5File, { paths }: Scan, array: GridArray, block: Block): Dataset {
  return file.use((root) => {
    const dataset = root.get(paths.get(array.name) ?? '') as Dataset;
    if (entryCount(dataset.shape ?? []) < entryCount(array.shape)) dataset.resize(array.shape);
    writeEntries(file, dataset, block, array.type as DataType);
    return dataset;
  });
}

function addHistory(file: Hdf5File, { groups }: Scan, line: string): void {
  file.use((root) => setAttribute(root, 'history', historyWith(groups.get(''), line)));
}

async function changedCopy(
  bytes: Uint8Array,
  grid: Scan,
  array: GridArray,
  replacement: Replacement,
): Promise<Uint8Array> {
  const file = await Hdf5File.open('a', bytes);
  try {
    const dataset = overwrite(file, grid, array, { ...whole(array.shape), data: replacement.entries });
    for (const change of changesBetween(array.attributes, replacement.attributes)) {
      file.use(() => setAttribute(dataset, change[0], change[1]));
    }
    if (replacement.history !== undefined) addHistory(file, grid, replacement.history);
    return file.finish();
  } finally {
    file.close();
  }
}

/** HDF5, and NetCDF-4. */
export const open: Open = async ([source], maxBytes) => {
  const file = await Hdf5File.over(source);
  try {
    const grid = file.use((root) => scan(file, root, maxBytes));
    return {
      ...grid,
      // A dataset cannot change its type, and h5wasm cannot remove one.
      withReplaced: async (array, replacement) =>
        replacement.dtype === array.type
          ? [[await changedCopy(source.read(0, source.size), grid, array, replacement)]]
          : undefined,
      overwrite: (array, block) => void overwrite(file, grid, array, block),
      addHistory: (line) => addHistory(file, grid, line),
      close: () => file.close(),
    };
  } catch (error) {
    file.close();
    throw error;
  }
};
