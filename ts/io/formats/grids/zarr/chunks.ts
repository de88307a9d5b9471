import { DtnnError } from '../../../../base/errors.js';
import { chunksIn, copyOverlap, cut, type Block, type Region } from '../../../../base/regions.js';
import { entryCount, type NumericArray } from '../../../../base/tensor.js';
import { traits } from '../../../support/dtypes.js';
import { checkLimit, claimedSize, malformed } from '../../../support/refusals.js';
import { pathIn } from '../container.js';
import { chunkCodec } from './codecs.js';
import type { Storage } from './storage.js';

/** The file at a path in the store, or nothing if there is none. */
export type Fetch = (key: string) => Uint8Array | undefined | Promise<Uint8Array | undefined>;

/** Fetches only the chunks that the region touches. `folder` is the array's path in the store. */
export async function readRegion(
  fetch: Fetch,
  folder: string,
  storage: Storage,
  region: Region,
  maxBytes: number,
): Promise<NumericArray> {
  const { size, array } = traits[storage.dtype];
  const count = claimedSize(region.shape, size, maxBytes) / size;
  checkLimit('A chunk', entryCount(storage.chunk) * size, maxBytes);
  const codec = chunkCodec(storage);
  const data = new array(count).fill(storage.fill as never);
  for (const chunk of chunksIn(region, storage.chunk)) {
    const key = pathIn(folder, storage.keyOf(chunk.index));
    const bytes = await fetch(key);
    if (!bytes) continue;
    const entries = await codec.decode(bytes).catch((error: unknown) => {
      const isDamage = error instanceof DtnnError && error.code === 'MALFORMED_FILE';
      throw isDamage ? malformed(`The chunk ${key} is damaged. ${error.message}`) : error;
    });
    copyOverlap({ ...chunk, data: entries }, { ...region, data });
  }
  return data;
}

/** The files of the chunks that a block touches. It must cover each, up to the array's end. */
export async function* encodeChunks(
  folder: string,
  storage: Storage,
  block: Block,
): AsyncGenerator<[key: string, bytes: Uint8Array]> {
  const codec = chunkCodec(storage);
  for (const chunk of chunksIn(block, storage.chunk)) {
    yield [pathIn(folder, storage.keyOf(chunk.index)), await codec.encode(cut(block, chunk, storage.fill))];
  }
}
