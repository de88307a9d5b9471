import type { Dataset, Group } from 'h5wasm';
import { chunkShape, whole } from '../../../../base/regions.js';
import type { NumericArray } from '../../../../base/tensor.js';
import type { Written } from '../../../format.js';
import { Hdf5File } from '../../../support/hdf5.js';
import { ancestorsOf, leafOf, parentOf, pathIn, type Grid, type GridArray } from '../container.js';
import { writeAttribute } from './attributes.js';
import { BARE_DIMENSION } from './index.js';

/** Measured values have few long repeats, so more effort gains little. */
const DEFLATE_LEVEL = 1;

function addDataset(root: Group, path: string, data: NumericArray, shape: number[]): Dataset {
  const packing = shape.length ? { chunks: chunkShape(shape), compression: DEFLATE_LEVEL } : {};
  const group = root.get(`/${parentOf(path)}`) as Group;
  return group.create_dataset({ name: leafOf(path), data, shape, track_order: true, ...packing });
}

/** Makes each dimension a scale, as NetCDF-4 does, and attaches it to its axes. */
function addDimensions(root: Group, arrays: readonly GridArray[]): void {
  const datasetAt = (path: string): Dataset => root.get(`/${path}`) as Dataset;
  const coordinates = arrays.filter(({ name, dimensions }) => dimensions?.join('/') === leafOf(name));
  for (const { name } of coordinates) datasetAt(name).make_scale(leafOf(name));
  const lengths = new Map(coordinates.map(({ name, shape }) => [name, shape[0]]));

  const scaleFor = (array: GridArray, dimension: string, length: number): string => {
    const paths = ancestorsOf(array.name).map((group) => pathIn(group, dimension));
    const known = paths.find((path) => lengths.get(path) === length);
    if (known !== undefined) return known;
    const [path] = paths;
    if (lengths.has(path) || arrays.some(({ name }) => name === path)) return scaleFor(array, `${dimension}_`, length);
    addDataset(root, path, new Float32Array(length), [length]).make_scale(BARE_DIMENSION + String(length).padStart(10));
    lengths.set(path, length);
    return path;
  };
  for (const array of arrays.filter((each) => !coordinates.includes(each))) {
    array.dimensions?.forEach((dimension, axis) => {
      datasetAt(array.name).attach_scale(axis, `/${scaleFor(array, dimension, array.shape[axis])}`);
    });
  }
}

/** A new file, which is NetCDF-4 too if every array has dimensions. Booleans become uint8, and float16 float32. */
export async function create({ groups, arrays }: Grid): Promise<Written> {
  const file = await Hdf5File.open('w');
  try {
    file.use((root) => {
      for (const [path, attributes] of groups) {
        const group = path ? (root.get(`/${parentOf(path)}`) as Group).create_group(leafOf(path), true) : root;
        for (const [name, value] of attributes) writeAttribute(group, name, value);
      }
    });
    for (const array of arrays) {
      const data = await array.read(whole(array.shape));
      file.use((root) => {
        const dataset = addDataset(root, array.name, data, array.shape);
        for (const [name, value] of array.attributes) writeAttribute(dataset, name, value);
      });
    }
    file.use((root) => addDimensions(root, arrays));
    return [[file.finish()]];
  } finally {
    file.close();
  }
}
