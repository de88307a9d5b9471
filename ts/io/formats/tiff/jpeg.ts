import { concatenate } from '../../support/bytes.js';
import { malformed, unsupported } from '../../support/refusals.js';
import { decodeComponents, MAX_PIXELS_PER_BYTE, parseStream, ycbcrToRgb } from '../jpeg/decode.js';
import { START_OF_IMAGE } from '../jpeg/segments.js';
import type { Block, Codec } from './block.js';
import type { Directory } from './directory.js';
import { PHOTOMETRIC, TAG } from './tags.js';

/** Each block is a JPEG image, whose tables may be in a tag. The page, not the image, says what its components mean. */
export function codec(directory: Directory): Codec {
  if (directory.integer(TAG.bitsPerSample, 1) !== 8) throw unsupported('JPEG in TIFF can be read only at 8 bits.');
  const isYcbcr = directory.integer(TAG.photometric, 0) === PHOTOMETRIC.ycbcr;
  // Without the marker that ends them.
  const tables = directory.bytes(TAG.jpegTables)?.subarray(0, -2);

  const unpack = (packed: Uint8Array, { width, rows, fullRows, samples }: Block): Uint8Array => {
    if (isYcbcr && samples !== 3) throw unsupported('YCbCr in separate planes cannot be read. Save it as RGB.');
    const stream = parseStream(tables?.length ? concatenate([tables, packed.subarray(START_OF_IMAGE.length)]) : packed);
    if (
      stream.width !== width ||
      stream.height < rows ||
      stream.height > fullRows ||
      stream.components.length !== samples
    )
      throw malformed('A JPEG strip or tile does not have the size that its page gives.');
    const components = decodeComponents(stream);
    return isYcbcr ? ycbcrToRgb(components) : components;
  };
  return { ratio: 4 * MAX_PIXELS_PER_BYTE, unpack };
}
