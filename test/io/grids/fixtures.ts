import { gzipSync } from 'node:zlib';
import h5wasm from 'h5wasm';
import { encodeAttribute } from '../../../ts/io/formats/grids/classic/header.js';
import { assemble } from '../../../ts/io/formats/grids/classic/index.js';
import { crc32c } from '../../../ts/io/support/checksums.js';
import { dtypeOf, encodeEntries } from '../../../ts/io/support/dtypes.js';
import { ascii, counting, join } from '../support.js';

export const bytesOf = (array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/** From the lengths of dimensions, `time` being the unlimited one, and variables of `[dimensions, entries, attributes]`. */
export function classic(lengths, variables, version = 1) {
  const names = Object.keys(lengths);
  const header = {
    version,
    records: lengths.time ?? 0,
    dimensions: names.map((name) => ({ name, length: name === 'time' ? 0 : lengths[name] })),
    attributes: new Map([['title', encodeAttribute('A sea')]]),
    variables: Object.entries(variables).map(([name, [dimensions, entries, attributes = {}]]) => ({
      name,
      dimensions: dimensions.split(' ').map((dimension) => names.indexOf(dimension)),
      attributes: new Map(Object.entries(attributes).map(([key, value]) => [key, encodeAttribute(value)])),
      type: dtypeOf(entries),
      begin: 0,
    })),
  };
  const contents = Object.values(variables).map(([, entries]) => encodeEntries(entries, dtypeOf(entries), false));
  return { name: 'a.nc', bytes: assemble(header, (index) => contents[index]) };
}

/** Two days of 2 x 3 packed temperatures with one gap, and a mask that is 1 at sea. */
export function sea(more = {}, version = 1) {
  const packing = {
    scale_factor: Float64Array.of(0.5),
    add_offset: Float64Array.of(10),
    _FillValue: Int16Array.of(-1),
  };
  const variables = {
    time: ['time', Int32Array.of(0, 1), { units: 'days since 2024-02-28' }],
    lat: ['lat', Float32Array.of(30.1, 31.1), { units: 'degrees_north' }],
    lon: ['lon', Float64Array.of(5, 7, 9), { units: 'degrees_east' }],
    mask: ['lat lon', Int8Array.of(1, 1, 0, 1, 1, 1)],
    sst: ['time lat lon', counting([12], Int16Array).data.with(4, -1), { units: 'K', ...packing }],
  };
  return classic({ time: 2, lat: 2, lon: 3 }, { ...variables, ...more }, version);
}

/** `fill` is given the empty file. */
export async function hdf5(fill, name = 'a.h5') {
  const { FS } = await h5wasm.ready;
  const file = new h5wasm.File('/grid.h5', 'w');
  fill(file);
  file.close();
  return { name, bytes: FS.readFile('/grid.h5') };
}

/** From the content of each file: bytes, text, or an object for JSON. */
export function store(files) {
  const encode = (content) =>
    ArrayBuffer.isView(content)
      ? bytesOf(content)
      : ascii(typeof content === 'string' ? content : JSON.stringify(content));
  return Object.entries(files).map(([key, content]) => ({ name: `in/a.zarr/${key}`, bytes: encode(content) }));
}

export const array2 = (fields) => ({
  zarr_format: 2,
  shape: [2, 3],
  chunks: [2, 3],
  dtype: '<i2',
  order: 'C',
  fill_value: 0,
  compressor: null,
  filters: null,
  ...fields,
});

export const LITTLE = { name: 'bytes', configuration: { endian: 'little' } };

export const array3 = ({ chunk = [2, 3], ...fields } = {}) => ({
  zarr_format: 3,
  node_type: 'array',
  shape: [2, 3],
  data_type: 'int16',
  chunk_grid: { name: 'regular', configuration: { chunk_shape: chunk } },
  chunk_key_encoding: { name: 'default', configuration: { separator: '/' } },
  fill_value: 0,
  codecs: [LITTLE],
  ...fields,
});

/** A 3 x 4 array in one shard of 4 x 4, whose chunks lie out of order and of which the second is absent. */
export function shardedStore(location = 'end') {
  const chunks = [[0, 1, 4, 5], [8, 9, 0, 0], [10, 11, 0, 0]].map((values) => gzipSync(Int16Array.from(values))); // prettier-ignore
  const first = location === 'start' ? 68 : 0;
  const [a, b, c] = chunks.map(({ length }) => length);
  const places = BigUint64Array.from([first + c + b, a, -1, -1, first + c, b, first, c], BigInt);
  const index = join(bytesOf(places), bytesOf(Uint32Array.of(crc32c(bytesOf(places)))));
  const configuration = {
    chunk_shape: [2, 2],
    codecs: [LITTLE, { name: 'gzip', configuration: { level: 5 } }],
    index_codecs: [LITTLE, { name: 'crc32c' }],
    index_location: location,
  };
  return store({
    'zarr.json': array3({
      shape: [3, 4],
      chunk: [4, 4],
      fill_value: 7,
      codecs: [{ name: 'sharding_indexed', configuration }],
    }),
    'c/0/0': location === 'start' ? join(index, chunks.toReversed()) : join(chunks.toReversed(), index),
  });
}
