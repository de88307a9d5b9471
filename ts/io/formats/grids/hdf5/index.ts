import type { Dataset, Group } from 'h5wasm';
import { whole } from '../../../../base/regions.js';
import type { DataType } from '../../../dataset.js';
import { Hdf5File, isDataset, isGroup } from '../../../support/hdf5.js';
import { changesBetween, type Attributes } from '../attributes.js';
import { leafOf, type Grid, type GridArray, type Open, type Replacement } from '../container.js';
import { readAttributes, writeAttribute } from './attributes.js';
import { readEntries, typeOf, writeEntries } from './entries.js';

// NetCDF-4 is HDF5 in which each dimension is a "scale": a dataset that is attached to an axis of others.

/** The name that NetCDF-4 gives a scale that has no coordinates. */
export const BARE_DIMENSION = 'This is a netCDF dimension but not a netCDF variable.';

function dimensionsOf(dataset: Dataset, scaleName: string | null): string[] | undefined {
  const shape = dataset.shape ?? [];
  if (scaleName !== null && shape.length === 1) return [leafOf(dataset.path)];
  const { attrs } = dataset;
  const labels = 'DIMENSION_LABELS' in attrs ? dataset.get_dimension_labels() : [];
  const names = shape.map((_, axis) => {
    const scale = 'DIMENSION_LIST' in attrs ? dataset.get_attached_scales(axis).at(0) : undefined;
    return scale ? leafOf(scale) : (labels.at(axis) ?? '');
  });
  return names.every(Boolean) ? names : undefined;
}

function scan(file: Hdf5File, root: Group, maxBytes: number): Grid {
  const groups = new Map<string, Attributes>([['', readAttributes(root)]]);
  const arrays: GridArray[] = [];
  let isNetcdf = '_NCProperties' in root.attrs;
  // HDF5 visits each group once, even if links make a circle.
  for (const name of root.paths()) {
    const node = root.get(`/${name}`);
    if (isGroup(node)) groups.set(name, readAttributes(node));
    if (!isDataset(node)) continue;
    isNetcdf ||= '_Netcdf4Dimid' in node.attrs;
    const scaleName = 'CLASS' in node.attrs ? node.get_scale_name() : null;
    if (scaleName?.startsWith(BARE_DIMENSION)) continue;
    arrays.push({
      name,
      shape: node.shape ?? [0],
      type: typeOf(node.metadata),
      dimensions: dimensionsOf(node, scaleName),
      attributes: readAttributes(node),
      read: (region) => file.use(() => readEntries(file, node, region, maxBytes)),
    });
  }
  return { groups, arrays: arrays.map((array) => ({ ...array, hasDefaultFill: isNetcdf })) };
}

async function changedCopy(bytes: Uint8Array, array: GridArray, replacement: Replacement): Promise<Uint8Array> {
  const file = await Hdf5File.open('a', bytes);
  try {
    file.use((root) => {
      const dataset = root.get(`/${array.name}`) as Dataset;
      writeEntries(file, dataset, { ...whole(array.shape), data: replacement.entries }, replacement.dtype);
      for (const [name, value] of changesBetween(array.attributes, replacement.attributes)) {
        if (name in dataset.attrs) dataset.delete_attribute(name);
        if (value !== undefined) writeAttribute(dataset, name, value);
      }
    });
    return file.finish();
  } finally {
    file.close();
  }
}

/** HDF5, and NetCDF-4. */
export const open: Open = async ([source], maxBytes) => {
  const file = await Hdf5File.over(source);
  try {
    return {
      ...file.use((root) => scan(file, root, maxBytes)),
      // A dataset cannot change its type, and h5wasm cannot remove one.
      withReplaced: async (array, replacement) =>
        replacement.dtype === array.type
          ? [[await changedCopy(source.read(0, source.size), array, replacement)]]
          : undefined,
      overwrite: (array, block) =>
        file.use((root) => writeEntries(file, root.get(`/${array.name}`) as Dataset, block, array.type as DataType)),
      close: () => file.close(),
    };
  } catch (error) {
    file.close();
    throw error;
  }
};
