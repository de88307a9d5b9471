import { chunkShape, chunksIn, intersection, whole } from '../../../../base/regions.js';
import type { NumericArray } from '../../../../base/tensor.js';
import type { DataType } from '../../../dataset.js';
import type { Written } from '../../../format.js';
import { isZarrMetadata } from '../../../support/names.js';
import { checkDeclared } from '../../../support/refusals.js';
import { DEFAULT_VARIABLE } from '../../../support/variables.js';
import type { Attributes } from '../attributes.js';
import { pathIn, type Grid, type GridArray, type Open, type StorePlan } from '../container.js';
import { withFillsDeclared } from '../copy.js';
import { encodeChunks, readRegion } from './chunks.js';
import { formatJson } from './json.js';
import { attributesOf, changed, dimensionsOf, lengthsIn, newNode, storageOf, typeOf, type Node } from './metadata.js';
import type { Storage } from './storage.js';
import {
  addHistory,
  byKey,
  checkChunkNames,
  consolidate,
  isChunkOf,
  isMetadata,
  putNode,
  readNodes,
  toWritten,
  type Store,
} from './store.js';
import { fromAttribute, toAttributes } from './values.js';

async function putChunks(store: Store, path: string, node: Node, shape: number[], data: NumericArray): Promise<void> {
  const chunks = encodeChunks(path, storageOf(node, shape.length), { ...whole(shape), data });
  for await (const [key, bytes] of chunks) store.set(key, bytes);
}

/** Zarr 2 and 3. */
export const open: Open = (files, maxBytes) => {
  const keyed = byKey(files);
  const fetch = (key: string): Uint8Array | undefined => {
    const file = keyed.get(key);
    return file?.read(0, file.size);
  };
  const load = (keys: readonly string[]): Store => new Map(keys.map((key) => [key, fetch(key) ?? new Uint8Array()]));
  const groups = new Map<string, Attributes>([['', new Map()]]);
  const places = new Map<GridArray, { path: string; node: Node; storage: () => Storage }>();
  for (const [path, node] of readNodes(load([...keyed.keys()].filter(isMetadata)))) {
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
      const counts = shape.map((length, axis) => Math.ceil(length / found.chunk[axis]));
      checkDeclared(path || DEFAULT_VARIABLE, counts, 'chunks');
      checkChunkNames(keyed.keys(), path, found);
      return (known = found);
    };
    const array: GridArray = {
      // A store may be one array, which then has no name.
      name: path || DEFAULT_VARIABLE,
      shape,
      type: typeOf(node),
      dimensions: dimensionsOf(node, shape.length),
      attributes: attributesOf(node),
      read: (region) => readRegion(fetch, path, storage(), region, maxBytes),
    };
    places.set(array, { path, node, storage });
  }
  return {
    groups,
    arrays: [...places.keys()],
    planCopy(array, history) {
      const place = places.get(array);
      if (!place) return undefined;
      const others = [...keyed.keys()].filter((key) => !isChunkOf(place.path, key));
      return {
        folder: place.path,
        storage: place.storage(),
        original: fetch,
        *otherFiles() {
          for (const key of others.filter((other) => !isMetadata(other))) yield* load([key]);
          const metadata = load(others.filter(isMetadata));
          addHistory(metadata, history);
          yield* rootLast(metadata);
        },
      };
    },
    async withReplaced(array, { dtype, attributes, entries, history }) {
      const place = places.get(array);
      if (!place) return undefined;
      const copy = load([...keyed.keys()]);
      const node = changed(place.node, dtype, array.attributes, attributes);
      if (node !== place.node) putNode(copy, place.path, node);
      await putChunks(copy, place.path, node, array.shape, entries);
      addHistory(copy, history);
      return toWritten(copy);
    },
  };
};

/** A store cannot be opened until its root's metadata is there. */
function rootLast(metadata: Store): [key: string, bytes: Uint8Array][] {
  const rank = (key: string): number => (key.includes('/') ? 0 : 1 + Number(isZarrMetadata(key)));
  return [...metadata].sort(([first], [second]) => rank(first) - rank(second));
}

function nodeFor({ shape, dimensions = [], type, attributes }: GridArray): Node {
  return changed(newNode(shape, chunkShape(shape), dimensions), type as DataType, new Map(), attributes);
}

/** The metadata of a new store of version 2, as xarray writes it. Every array must have dimensions. */
function metadataOf({ groups, arrays }: Grid): Store {
  const store: Store = new Map();
  for (const [path, attributes] of groups) {
    const values = [...attributes].map(([name, value]) => [name, fromAttribute(value)] as const);
    store.set(pathIn(path, '.zgroup'), formatJson({ zarr_format: 2 }));
    store.set(pathIn(path, '.zattrs'), formatJson(Object.fromEntries(values)));
  }
  for (const array of arrays) putNode(store, array.name, nodeFor(array));
  consolidate(store);
  return store;
}

export async function create(grid: Grid): Promise<Written> {
  const store = metadataOf(grid);
  for (const array of grid.arrays)
    await putChunks(store, array.name, nodeFor(array), array.shape, await array.read(whole(array.shape)));
  return toWritten(store);
}

/** A new store in which the chunks of one array are yet to be made. */
export function planNew(grid: Grid, main: GridArray): StorePlan {
  return {
    folder: main.name,
    storage: storageOf(nodeFor(main), main.shape.length),
    async *otherFiles() {
      for (const array of grid.arrays.filter(({ name }) => name !== main.name)) {
        const [all, storage] = [whole(array.shape), storageOf(nodeFor(array), array.shape.length)];
        for (const chunk of chunksIn(all, storage.chunk)) {
          const region = intersection(chunk, all);
          yield* encodeChunks(array.name, storage, { ...region, data: await array.read(region) });
        }
      }
      yield* rootLast(metadataOf(await withFillsDeclared(grid)));
    },
  };
}
