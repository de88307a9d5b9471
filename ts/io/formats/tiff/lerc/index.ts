import { bytesOf } from '../../../support/bytes.js';
import { unzlib } from '../../../support/deflate.js';
import { isFloat, traits } from '../../../support/dtypes.js';
import { malformed } from '../../../support/refusals.js';
import type { NumberArray } from '../../../support/values.js';
import { unzstd } from '../../../support/zstd.js';
import { BLOCK, type Block, type Codec } from '../block.js';
import type { Directory } from '../directory.js';
import { TAG } from '../tags.js';
import { readHeader, readPixels, startsBlob, type Header, type Pixels } from './blob.js';

// A block is one LERC blob with all of its bands, or a blob for each. The pixels that a blob lacks are NaN, or are
// transparent, in which case the alpha band is not stored.

const [DEFLATE, ZSTANDARD] = [1, 2];

/** A block of one value takes some 70 bytes, however large it is. */
const MAX_RATIO = 2 ** 24;

function headersOf(bytes: Uint8Array, block: Block): Header[] {
  const headers = [readHeader(bytes)];
  while (startsBlob((bytes = bytes.subarray(headers[headers.length - 1].stream.source.length))))
    headers.push(readHeader(bytes));
  const unstored = block.samples - headers.reduce((total, { bands }) => total + bands, 0);
  const fits = ({ height, width, dtype }: Header): boolean =>
    height === headers[0].height &&
    height >= block.rows &&
    height <= block.fullRows &&
    width === block.width &&
    dtype === block.dtype;
  if (headers.every(fits) && (unstored === 0 || (unstored === 1 && block.dtype === 'uint8'))) return headers;
  throw malformed('A LERC strip or tile does not have the size or type that its page gives.');
}

function decode(bytes: Uint8Array, block: Block): Uint8Array {
  const { width, samples, dtype } = block;
  const headers = headersOf(bytes, block);
  const area = headers[0].height * width;
  const output = new traits[dtype].array(area * samples) as NumberArray;
  const gap = isFloat(dtype) ? NaN : 0;
  let pixels: Pixels | undefined;
  let sample = 0;
  for (const header of headers) {
    const { values, present } = (pixels = readPixels(header, pixels));
    for (let band = 0; band < header.bands; band++, sample++) {
      for (let i = 0; i < area; i++) output[i * samples + sample] = present[i] ? values[i * header.bands + band] : gap;
    }
  }
  if (sample < samples) pixels?.present.forEach((flag, i) => (output[i * samples + sample] = 255 * flag));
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
