import type { Written } from '../../../format.js';
import { isZarrMetadata } from '../../../support/names.js';
import type { OpenFile } from '../../../support/open-file.js';
import { malformed, unsupported } from '../../../support/refusals.js';
import { historyWith } from '../attributes.js';
import { ancestorsOf, leafOf, parentOf, pathIn } from '../container.js';
import { formatJson, isObject, objectIn, parseJson, type JsonObject } from './json.js';
import type { Node } from './metadata.js';
import type { Storage } from './storage.js';
import { toAttributes } from './values.js';

/** The files of a store, by their paths from its root. */
export type Store = Map<string, Uint8Array>;

const NEEDS_PATHS = 'Each file of a store must be named with its folders.';

/** The files by their paths from the root, which is the folder of the outermost metadata. */
export function byKey(files: readonly OpenFile[]): Map<string, OpenFile> {
  const paths = files.map(({ name }) => name.replaceAll('\\', '/'));
  const folders = paths.filter(isZarrMetadata).map((path) => path.slice(0, -leafOf(path).length));
  if (!folders.length)
    throw malformed('A Zarr store is a folder with a zarr.json, .zgroup or .zarray file. Give all its files.');
  if (new Set(paths).size < paths.length) throw malformed(`Two files have one name. ${NEEDS_PATHS}`);
  const root = folders.reduce((shortest, folder) => (folder.length < shortest.length ? folder : shortest));
  if (!folders.every((folder) => folder.startsWith(root)))
    throw malformed('These are the files of several Zarr stores.');
  const keyed = files.map((file, i): [string, OpenFile] => [paths[i].slice(root.length), file]);
  return new Map(keyed.filter(([key], i) => paths[i].startsWith(root) && !key.split('/').includes('..')));
}

export function isMetadata(key: string): boolean {
  return /^(\.z|zarr\.json$)/.test(leafOf(key));
}

/** Whether a key is named as the chunks of the array in a folder may be. */
export function isChunkOf(folder: string, key: string): boolean {
  const prefix = folder && `${folder}/`;
  return key.startsWith(prefix) && /^(c[./])?\d+([./]\d+)*$/.test(key.slice(prefix.length));
}

/** An absent chunk is no error, so chunks under other names would be read as the fill value without a word. */
export function checkChunkNames(keys: Iterable<string>, folder: string, { chunk, keyOf }: Storage): void {
  for (const key of keys) {
    if (!isChunkOf(folder, key)) continue;
    const name = key.slice(folder ? folder.length + 1 : 0);
    const index = chunk.map((_, axis) => Number(name.match(/\d+/g)?.[axis]));
    if (keyOf(index) !== name) throw malformed(`The chunk ${key} is not named as the metadata says. ${NEEDS_PATHS}`);
  }
}

export function toWritten(store: Store): Written {
  return new Map([...store].map(([key, bytes]) => [key, [bytes]]));
}

function documentAt(store: Store, key: string): JsonObject | undefined {
  const bytes = store.get(key);
  return bytes && parseJson(bytes, key);
}

/** Every array and group by its path, parents first. Consolidated metadata is passed over, as it may be out of date. */
export function readNodes(store: Store): Map<string, Node & { isArray: boolean }> {
  const nodes = new Map<string, Node & { isArray: boolean }>();
  const keys = [...store.keys()].filter(isZarrMetadata);
  for (const path of [...new Set(keys.map(parentOf))].sort()) {
    const own = (name: string): JsonObject | undefined => documentAt(store, pathIn(path, name));
    const [three, array] = [own('zarr.json'), own('.zarray')];
    const document = three ?? array ?? own('.zgroup') ?? {};
    const version = three ? 3 : 2;
    if (document.zarr_format !== version) throw unsupported(`The metadata of /${path} is not of Zarr 2 or 3.`);
    const attributes = objectIn(three ? three.attributes : own('.zattrs'));
    nodes.set(path, { version, document, attributes, isArray: three ? three.node_type === 'array' : Boolean(array) });
  }
  return nodes;
}

/** Writes the metadata of an array or a group, and its copies in the consolidated metadata of the groups around it. */
export function putNode(store: Store, path: string, { version, document, attributes }: Node, isArray = true): void {
  const own: Record<string, JsonObject> =
    version === 3
      ? { 'zarr.json': { ...document, attributes } }
      : { [isArray ? '.zarray' : '.zgroup']: document, '.zattrs': attributes };
  for (const [name, content] of Object.entries(own)) store.set(pathIn(path, name), formatJson(content));
  for (const group of [...(version === 3 ? [] : [path]), ...ancestorsOf(path)]) {
    const key = pathIn(group, version === 3 ? 'zarr.json' : '.zmetadata');
    const holder = documentAt(store, key);
    const copies = (version === 3 ? objectIn(holder?.consolidated_metadata) : holder)?.metadata;
    if (!holder || !isObject(copies)) continue;
    const relative = path.slice(group ? group.length + 1 : 0);
    for (const [name, content] of Object.entries(own))
      copies[version === 3 ? relative : pathIn(relative, name)] = content;
    store.set(key, formatJson(holder));
  }
}

/** Adds a line to the history of the root, which may be an array. */
export function addHistory(store: Store, line: string | undefined): void {
  const root = line === undefined ? undefined : readNodes(store).get('');
  if (!root || line === undefined) return;
  const history = historyWith(toAttributes(root.attributes), line);
  putNode(store, '', { ...root, attributes: { ...root.attributes, history } }, root.isArray);
}

/** Gathers the metadata of a store of version 2 into one file, which xarray looks for first. */
export function consolidate(store: Store): void {
  const keys = [...store.keys()].filter((key) => leafOf(key).startsWith('.z'));
  const metadata = Object.fromEntries(keys.map((key) => [key, documentAt(store, key)]));
  store.set('.zmetadata', formatJson({ metadata, zarr_consolidated_format: 1 }));
}
