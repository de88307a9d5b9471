import { profileFor, toResolution, type Appearance } from '../../support/appearance.js';
import { decodeLatin1, encodeLatin1, viewOf } from '../../support/bytes.js';
import { compress, unzlib } from '../../support/deflate.js';
import { exifOf, exifWithoutPreviews, readExif, xmpWithoutPreviews } from '../../support/exif.js';
import { contentOf, writeChunk, type Chunk } from './chunks.js';

const KEPT_CHUNKS = ['cHRM', 'cICP', 'gAMA', 'iCCP', 'iTXt', 'pHYs', 'sRGB', 'tEXt', 'zTXt'];
const METRES_PER_INCH = 0.0254;
const MAX_RECORD_BYTES = 2 ** 22;

/** With the flag of an iTXt chunk that is not compressed. */
const PLAIN_XMP = 'XML:com.adobe.xmp\0\0';

/** The name that starts a text or a profile. */
function keywordOf({ content }: Chunk): string {
  return decodeLatin1(content.subarray(0, 80)).split('\0', 1)[0];
}

/** What follows the name and the method of a profile or a compressed text. If it is damaged, the picture is not. */
function unpacked(chunk: Chunk): Uint8Array | undefined {
  try {
    return unzlib(chunk.content.subarray(keywordOf(chunk).length + 2), chunk.type, 0, MAX_RECORD_BYTES).slice();
  } catch {
    return undefined;
  }
}

/** From its own chunk, or from the text in which ImageMagick and GIMP keep it: a name, a length, then hexadecimal. */
function exifIn(chunks: readonly Chunk[]): Uint8Array | undefined {
  const text = chunks.find(
    (chunk) => /^[tz]..t$/.test(chunk.type) && /^Raw profile type (exif|APP1)$/.test(keywordOf(chunk)),
  );
  const lines = decodeLatin1((text?.type === 'zTXt' ? unpacked(text) : text?.content) ?? new Uint8Array()).split('\n');
  const digits = lines
    .slice(3)
    .join('')
    .match(/[\da-f]{2}/gi);
  const block = contentOf(chunks, 'eXIf') ?? (digits && Uint8Array.from(digits, (pair) => parseInt(pair, 16)));
  return block?.subarray(decodeLatin1(block.subarray(0, 4)) === 'Exif' ? 6 : 0);
}

export function appearanceOf(chunks: readonly Chunk[]): Appearance {
  const [size, profile] = [contentOf(chunks, 'pHYs'), chunks.find(({ type }) => type === 'iCCP')];
  const inMetres = size?.at(8) === 1 ? viewOf(size) : undefined;
  return {
    orientation: readExif(exifIn(chunks)).orientation,
    resolution: toResolution(inMetres?.getUint32(0), inMetres?.getUint32(4), METRES_PER_INCH),
    profile: profile && unpacked(profile),
  };
}

/** Copies of what a new version of the picture should have too, without the previews of the old one. */
export function keptChunks(chunks: readonly Chunk[], keepsProfile: boolean): Uint8Array[] {
  const exif = exifIn(chunks);
  const bare = exif && exifWithoutPreviews(exif);
  const kept = chunks.flatMap((chunk) => {
    const { type, content, whole } = chunk;
    if (!KEPT_CHUNKS.includes(type) || (type === 'iCCP' && !keepsProfile)) return [];
    if (decodeLatin1(content.subarray(0, PLAIN_XMP.length)) === PLAIN_XMP)
      return [writeChunk(type, xmpWithoutPreviews(content))];
    return /^(Raw profile type (exif|APP1|8bim)|Thumb::.*)$/.test(keywordOf(chunk)) ? [] : [whole.slice()];
  });
  return bare ? [...kept, writeChunk('eXIf', bare)] : kept;
}

/** For a picture from another format. */
export function chunksFor(appearance: Appearance = {}, channels: number): Uint8Array[] {
  const { orientation, resolution } = appearance;
  const profile = profileFor(appearance, channels);
  const size = new Uint8Array(9).fill(1);
  resolution?.forEach((value, i) => viewOf(size).setUint32(4 * i, Math.round(value / METRES_PER_INCH)));
  return [
    ...(profile ? [writeChunk('iCCP', encodeLatin1('ICC profile\0\0'), ...compress([profile], 'zlib'))] : []),
    ...(resolution ? [writeChunk('pHYs', size)] : []),
    ...(orientation ? [writeChunk('eXIf', exifOf(orientation))] : []),
  ];
}
