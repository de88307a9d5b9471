import Lerc from 'lerc';
import type { DataType } from '../../dataset.js';
import { bytesOf, decodeLatin1, section, viewOf } from '../../support/bytes.js';
import { unzlib } from '../../support/deflate.js';
import { isFloat, traits } from '../../support/dtypes.js';
import { decoding, malformed, unsupported } from '../../support/refusals.js';
import type { NumberArray } from '../../support/values.js';
import { unzstd } from '../../support/zstd.js';
import { BLOCK, type Block, type Codec } from './block.js';
import type { Directory } from './directory.js';
import { TAG } from './tags.js';

// A block is one LERC blob with all of its bands, or a blob for each. A blob has a mask of the pixels that it lacks:
// those that are NaN, or transparent, in which case the alpha band is not stored.

const TYPES: readonly DataType[] = ['int8', 'uint8', 'int16', 'uint16', 'int32', 'uint32', 'float32', 'float64'];
const [DEFLATE, ZSTANDARD] = [1, 2];
const [MAGIC, HEADER_LENGTH, NEWEST_VERSION] = ['Lerc2 ', 58, 5];

/** A block of one value takes some 70 bytes, however large it is. */
const MAX_RATIO = 2 ** 24;

/** The blobs of a block, and their extent. The library takes memory for whatever a header claims, so each is checked. */
function measure(bytes: Uint8Array, block: Block): { length: number; bands: number; rows: number } {
  let [length, bands, rows] = [0, 0, 0];
  do {
    const header = viewOf(section(bytes, length, HEADER_LENGTH, BLOCK));
    if (!startsBlob(bytes, length)) throw malformed('The LERC data is damaged.');
    const version = header.getInt32(MAGIC.length, true);
    if (version > NEWEST_VERSION) throw unsupported(`LERC of version 2.${version} cannot be read.`);
    const fields = Array.from({ length: 7 }, (_, i) => header.getUint32((version < 3 ? 10 : 14) + 4 * i, true));
    if (version < 4) fields.splice(2, 0, 1);
    const [height, width, depth, , microBlock, size, type] = fields;
    rows ||= height;
    bands += depth;
    const fits = width === block.width && height === rows && rows >= block.rows && rows <= block.fullRows;
    if (!fits || !depth || bands > block.samples || TYPES[type] !== block.dtype || !microBlock || microBlock > 32)
      throw malformed('A LERC strip or tile does not have the size or type that its page gives.');
    length += section(bytes, length, Math.max(size, HEADER_LENGTH), BLOCK).length;
  } while (startsBlob(bytes, length));
  return { length, bands, rows };
}

function startsBlob(bytes: Uint8Array, start: number): boolean {
  return decodeLatin1(bytes.subarray(start, start + MAGIC.length)) === MAGIC;
}

function decode(bytes: Uint8Array, block: Block): Uint8Array {
  const { width, samples, dtype } = block;
  const { length, bands, rows } = measure(bytes, block);
  if (bands < samples - Number(dtype === 'uint8')) throw malformed('A LERC strip or tile lacks some of its bands.');
  const { pixels, mask, bandMasks } = decoding('the LERC data', () => Lerc.decode(bytes.slice(0, length).buffer));
  const area = rows * width;
  const planes = pixels.flatMap((blob, i) =>
    Array.from({ length: blob.length / area }, (_, band) => ({
      values: blob.subarray(band * area),
      present: bandMasks?.length === pixels.length ? bandMasks[i] : mask,
    })),
  );
  const output = new traits[dtype].array(area * samples) as NumberArray;
  const gap = isFloat(dtype) ? NaN : 0;
  planes.forEach(({ values, present }, band) => {
    for (let i = 0; i < area; i++) output[i * samples + band] = present?.[i] === 0 ? gap : values[i];
  });
  if (bands < samples) for (let i = 0; i < area; i++) output[i * samples + bands] = mask?.[i] === 0 ? 0 : 255;
  return bytesOf(output);
}

export function codec(directory: Directory): Codec {
  const wrapper = directory.integers(TAG.lercParameters)?.at(1);
  const unpack = (packed: Uint8Array, block: Block): Uint8Array => {
    // At worst a blob holds its values as they are, after a header and a mask.
    const most = 2 * block.fullSize + 256 * block.samples;
    if (wrapper === DEFLATE) return decode(unzlib(packed, BLOCK, 0, most), block);
    return decode(wrapper === ZSTANDARD ? unzstd(packed, most) : packed, block);
  };
  return { ratio: MAX_RATIO, unpack };
}
