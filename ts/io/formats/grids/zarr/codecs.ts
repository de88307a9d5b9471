import { chunksIn, copyOverlap, cut, whole } from '../../../../base/regions.js';
import { entryCount, type NumericArray } from '../../../../base/tensor.js';
import { concatenate, section } from '../../../support/bytes.js';
import { decodeEntries, encodeEntries, traits } from '../../../support/dtypes.js';
import { transpose } from '../../../support/layout.js';
import { malformed } from '../../../support/refusals.js';
import { compressorFor } from './compressors.js';
import type { JsonObject } from './json.js';
import { codecsIn, lengthsIn } from './metadata.js';
import type { CodecSpec, Storage } from './storage.js';

/** Between the file of one chunk and its row-major entries. Either may share the other's memory. */
export interface ChunkCodec {
  decode(bytes: Uint8Array): Promise<NumericArray>;
  encode(data: NumericArray): Promise<Uint8Array>;
}

type Layout = Omit<Storage, 'keyOf'>;

/** The offset of an absent chunk in the index of a shard. */
const ABSENT = 2n ** 64n - 1n;

/** These filters only round what is written, and leave nothing to undo. */
function isRounding({ name, configuration: { dtype, astype = dtype } }: CodecSpec): boolean {
  return name === 'bitround' || (name === 'quantize' && astype === dtype);
}

function plain({ dtype, chunk }: Layout, { endian }: JsonObject): ChunkCodec {
  const size = entryCount(chunk) * traits[dtype].size;
  return {
    decode: (bytes) =>
      bytes.length === size
        ? Promise.resolve(decodeEntries(bytes, dtype, endian !== 'big'))
        : Promise.reject(malformed(`It holds ${bytes.length} bytes, and its shape needs ${size}.`)),
    encode: (data) => Promise.resolve(encodeEntries(data, dtype, endian !== 'big')),
  };
}

function transposed(layout: Layout, configuration: JsonObject): ChunkCodec {
  const { chunk } = layout;
  const order = lengthsIn(configuration.order, 0, chunk.length);
  const back = chunk.map((_, axis) => order.indexOf(axis));
  if (back.includes(-1)) throw malformed(`The axes cannot be in the order ${order.join(', ')}.`);
  const shape = order.map((axis) => chunk[axis]);
  const rest = chunkCodec({ ...layout, chunk: shape });
  return {
    decode: async (bytes) => transpose({ data: await rest.decode(bytes), shape }, back).data,
    encode: (data) => rest.encode(transpose({ data, shape: chunk }, order).data),
  };
}

/** A shard is one file of smaller chunks, with an index of the offset and length of each. */
function sharded({ dtype, chunk: shard, fill }: Layout, configuration: JsonObject): ChunkCodec {
  const chunk = lengthsIn(configuration.chunk_shape, 1, shard.length);
  const counts = shard.map((length, axis) => length / chunk[axis]);
  if (!counts.every(Number.isInteger)) throw malformed('The chunks do not divide their shard.');
  const inner = chunkCodec({ dtype, chunk, fill, codecs: codecsIn(configuration.codecs) });
  const indexCodecs = codecsIn(configuration.index_codecs);
  const index = chunkCodec({ dtype: 'uint64', chunk: [...counts, 2], fill: ABSENT, codecs: indexCodecs });
  const indexSize = 16 * entryCount(counts) + 4 * indexCodecs.filter(({ name }) => name === 'crc32c').length;
  const isIndexFirst = configuration.index_location === 'start';
  return {
    async decode(bytes) {
      const start = isIndexFirst ? 0 : bytes.length - indexSize;
      const places = await index.decode(section(bytes, start, indexSize, 'the index of a shard'));
      const data = new traits[dtype].array(entryCount(shard)).fill(fill as never);
      let position = 0;
      for (const region of chunksIn(whole(shard), chunk)) {
        const [offset, length] = [places[position++], places[position++]];
        if (offset === ABSENT) continue;
        const part = await inner.decode(section(bytes, Number(offset), Number(length), 'a chunk of a shard'));
        copyOverlap({ ...region, data: part }, { ...whole(shard), data });
      }
      return data;
    },
    async encode(data) {
      const parts: Uint8Array[] = [];
      const places = new BigUint64Array(2 * entryCount(counts));
      let offset = isIndexFirst ? indexSize : 0;
      for (const region of chunksIn(whole(shard), chunk)) {
        const part = await inner.encode(cut({ ...whole(shard), data }, region));
        places.set([BigInt(offset), BigInt(part.length)], 2 * parts.length);
        offset += part.length;
        parts.push(part);
      }
      const table = await index.encode(places);
      return concatenate(isIndexFirst ? [table, ...parts] : [...parts, table]);
    },
  };
}

/** Codecs come in three runs: those that reorder entries, one that turns them into bytes, and compressors. */
export function chunkCodec(layout: Layout): ChunkCodec {
  const codecs = layout.codecs.filter((codec) => !isRounding(codec));
  if (!codecs.length) throw malformed('The metadata does not say how entries become bytes.');
  const [first, ...rest] = codecs;
  if (first.name === 'transpose') return transposed({ ...layout, codecs: rest }, first.configuration);
  if (first.name !== 'bytes' && first.name !== 'sharding_indexed') {
    compressorFor(first);
    throw malformed(`The codec "${first.name}" cannot come first.`);
  }
  const entries = (first.name === 'bytes' ? plain : sharded)(layout, first.configuration);
  const compressors = rest.map(compressorFor);
  // Between two compressors, noise is a little longer than its entries.
  const limit = Math.ceil(entryCount(layout.chunk) * traits[layout.dtype].size * 1.125) + 2 ** 12;
  return {
    async decode(bytes) {
      for (const compressor of [...compressors].reverse()) bytes = await compressor.decode(bytes, limit);
      return entries.decode(bytes);
    },
    async encode(data) {
      let bytes = await entries.encode(data);
      for (const compressor of compressors) bytes = await compressor.encode(bytes);
      return bytes;
    },
  };
}
