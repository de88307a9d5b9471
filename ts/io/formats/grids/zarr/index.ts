import { chunkShape, whole } from '../../../../base/regions.js';
import type { NumericArray } from '../../../../base/tensor.js';
import type { DataType } from '../../../dataset.js';
import type { Written } from '../../../format.js';
import { DEFAULT_VARIABLE } from '../../../support/variables.js';
import type { Attributes } from '../attributes.js';
import { pathIn, type Grid, type GridArray, type Open } from '../container.js';
import { encodeChunks, readRegion } from './chunks.js';
import { formatJson } from './json.js';
import {
  attributesOf,
  changed,
  dimensionsOf,
  lengthsIn,
  newNode,
  storageOf,
  typeOf,
  type Node,
  type Storage,
} from './metadata.js';
import { checkChunkNames, consolidate, putArray, readNodes, toStore, toWritten, type Store } from './store.js';
import { fromAttribute, toAttributes } from './values.js';

async function putChunks(store: Store, path: string, node: Node, shape: number[], data: NumericArray): Promise<void> {
  const chunks = encodeChunks(path, storageOf(node, shape.length), { ...whole(shape), data });
  for await (const [key, bytes] of chunks) store.set(key, bytes);
}

/** Zarr 2 and 3. */
export const open: Open = (files, maxBytes) => {
  const store = toStore(files);
  const groups = new Map<string, Attributes>([['', new Map()]]);
  const places = new Map<GridArray, { path: string; node: Node }>();
  for (const [path, node] of readNodes(store)) {
    if (!node.isArray) {
      groups.set(path, toAttributes(node.attributes));
      continue;
    }
    const shape = lengthsIn(node.document.shape, 0);
    let known: Storage | undefined;
    // An array that cannot be read is no obstacle until it is asked for.
    const storage = (): Storage => {
      if (known) return known;
      const found = storageOf(node, shape.length);
      checkChunkNames(store, path, found);
      return (known = found);
    };
    const array: GridArray = {
      // A store may be one array, which then has no name.
      name: path || DEFAULT_VARIABLE,
      shape,
      type: typeOf(node),
      dimensions: dimensionsOf(node, shape.length),
      attributes: attributesOf(node),
      read: (region) => readRegion((key) => store.get(key), path, storage(), region, maxBytes),
    };
    places.set(array, { path, node });
  }
  return {
    groups,
    arrays: [...places.keys()],
    async withReplaced(array, { dtype, attributes, entries }) {
      const place = places.get(array);
      if (!place) return undefined;
      const copy = new Map(store);
      const node = changed(place.node, dtype, array.attributes, attributes);
      if (node !== place.node) putArray(copy, place.path, node);
      await putChunks(copy, place.path, node, array.shape, entries);
      return toWritten(copy);
    },
  };
};

/** A new store of version 2, as xarray writes it. Every array must have dimensions. */
export async function create({ groups, arrays }: Grid): Promise<Written> {
  const store: Store = new Map();
  for (const [path, attributes] of groups) {
    const values = [...attributes].map(([name, value]) => [name, fromAttribute(value)] as const);
    store.set(pathIn(path, '.zgroup'), formatJson({ zarr_format: 2 }));
    store.set(pathIn(path, '.zattrs'), formatJson(Object.fromEntries(values)));
  }
  for (const array of arrays) {
    const { name, shape, dimensions = [], type, attributes } = array;
    const node = changed(newNode(shape, chunkShape(shape), dimensions), type as DataType, new Map(), attributes);
    putArray(store, name, node);
    await putChunks(store, name, node, shape, await array.read(whole(shape)));
  }
  consolidate(store);
  return toWritten(store);
}
