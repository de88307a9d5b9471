import { DtnnError } from '../../../../base/errors.js';
import { bytesOf, concatenate, section, viewOf } from '../../../support/bytes.js';
import { crc32c } from '../../../support/checksums.js';
import { compress, gunzip, unzlib } from '../../../support/deflate.js';
import { transpose } from '../../../support/layout.js';
import { malformed, unsupported } from '../../../support/refusals.js';
import { unzstd } from '../../../support/zstd.js';
import { numberIn, type JsonObject } from './json.js';
import type { CodecSpec } from './storage.js';

/** A codec from bytes to bytes. */
export interface Compressor {
  /** Refuses what would give more than `limit` bytes, before it takes the memory. */
  decode(packed: Uint8Array, limit: number): Uint8Array | Promise<Uint8Array>;
  encode(bytes: Uint8Array): Uint8Array | Promise<Uint8Array>;
}

interface LibraryCodec {
  decode(packed: Uint8Array): Uint8Array | Promise<Uint8Array>;
  encode(bytes: Uint8Array): Uint8Array | Promise<Uint8Array>;
}

const BLOSC_SHUFFLES = ['noshuffle', 'shuffle', 'bitshuffle'];

const word = (bytes: Uint8Array, at: number): number => viewOf(section(bytes, at, 4, 'a chunk')).getUint32(0, true);

function within(size: number, limit: number): number {
  if (size > limit) throw malformed('It unpacks to more than its shape holds.');
  return size;
}

/** One of the codecs of numcodecs, each a WebAssembly module that is loaded on first use. */
function fromLibrary(
  name: string,
  load: () => Promise<LibraryCodec>,
  sizeOf: (packed: Uint8Array) => number,
): Compressor {
  const start = async (): Promise<LibraryCodec> => {
    try {
      const codec = await load();
      await codec.encode(new Uint8Array(1));
      return codec;
    } catch (cause) {
      const advice = "A content security policy must allow 'unsafe-eval'.";
      throw new DtnnError('WASM_UNAVAILABLE', `The ${name} codec could not be started here. ${advice}`, { cause });
    }
  };
  let started: Promise<LibraryCodec> | undefined;
  return {
    async decode(packed, limit) {
      within(sizeOf(packed), limit);
      const codec = await (started ??= start());
      try {
        return await codec.decode(packed);
      } catch {
        throw malformed(`Its ${name} data cannot be unpacked.`);
      }
    },
    encode: async (bytes) => (await (started ??= start())).encode(bytes),
  };
}

function bloscSize(packed: Uint8Array): number {
  section(packed, 0, word(packed, 12), 'a chunk');
  return word(packed, 4);
}

/** How hard to pack matters only to the writer, so an odd setting is no reason to refuse a store. */
function setting(value: JsonObject[string], least: number, most: number, usual: number): number {
  return numberIn(value) >= least && numberIn(value) <= most ? Math.round(numberIn(value)) : usual;
}

function blosc({ cname, clevel, shuffle }: JsonObject): Compressor {
  const load = async (): Promise<LibraryCodec> =>
    (await import('numcodecs/blosc')).default.fromConfig({
      id: 'blosc',
      cname: (['blosclz', 'lz4hc', 'zlib', 'zstd'] as const).find((name) => name === cname) ?? 'lz4',
      clevel: setting(clevel, 0, 9, 5),
      // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- the library does not export its enum
      shuffle: setting(typeof shuffle === 'string' ? BLOSC_SHUFFLES.indexOf(shuffle) : shuffle, 0, 2, 1),
      blocksize: 0,
    });
  return fromLibrary('Blosc', load, bloscSize);
}

function zstd({ level }: JsonObject): Compressor {
  const load = async (): Promise<LibraryCodec> =>
    (await import('numcodecs/zstd')).default.fromConfig({ id: 'zstd', level: setting(level, 1, 22, 3) });
  // The library's decoder cannot be given a limit, and a frame need not declare its size.
  return { ...fromLibrary('Zstandard', load, () => 0), decode: unzstd };
}

function lz4(): Compressor {
  const load = async (): Promise<LibraryCodec> => (await import('numcodecs/lz4')).default.fromConfig({ id: 'lz4' });
  return fromLibrary('LZ4', load, (packed) => word(packed, 0));
}

/** Gathers the first bytes of all entries, then the second, and so on. */
function shuffle({ elementsize }: JsonObject): Compressor {
  const size = setting(elementsize, 0, 256, 4) || 1;
  const regroup = (data: Uint8Array, rows: number): Uint8Array => {
    if (data.length % size) throw malformed(`It does not hold whole entries of ${size} bytes.`);
    return transpose({ data, shape: [rows, data.length / rows] }, [1, 0]).data;
  };
  return { decode: (packed) => regroup(packed, size), encode: (bytes) => regroup(bytes, bytes.length / size) };
}

const COMPRESSORS: Record<string, (configuration: JsonObject) => Compressor> = {
  blosc,
  zstd,
  lz4,
  shuffle,
  gzip: () => ({
    decode: (packed, limit) => gunzip(packed, 'a chunk', within(word(packed, packed.length - 4), limit)),
    encode: (bytes) => concatenate(compress([bytes], 'gzip')),
  }),
  zlib: () => ({
    decode: (packed, limit) => unzlib(packed, 'a chunk', 0, limit),
    encode: (bytes) => concatenate(compress([bytes], 'zlib')),
  }),
  crc32c: () => ({
    decode(packed) {
      const bytes = packed.subarray(0, -4);
      if (word(packed, packed.length - 4) !== crc32c(bytes)) throw malformed('Its checksum is wrong.');
      return bytes;
    },
    encode: (bytes) => concatenate([bytes, bytesOf(Uint32Array.of(crc32c(bytes)))]),
  }),
};

export function compressorFor({ name, configuration }: CodecSpec): Compressor {
  const known = Object.keys(COMPRESSORS);
  if (known.includes(name)) return COMPRESSORS[name](configuration);
  throw unsupported(`The Zarr codec "${name}" is not read. Those that are: ${known.join(', ')}.`);
}
