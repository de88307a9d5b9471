// WebP images. They are always written without loss, so that the observed pixels stay as they were read.
import { defaultOptions } from '@jsquash/webp/meta.js';
import { DtnnError } from '../../../base/errors.js';
import type { NumericArray, Tensor } from '../../../base/tensor.js';
import type { Chunks, Contents, ReadSettings, Target } from '../../format.js';
import { profileFor, type Appearance } from '../../support/appearance.js';
import { bytesOf, decodeLatin1 } from '../../support/bytes.js';
import { exifOf, exifWithoutPreviews, readExif, xmpWithoutPreviews } from '../../support/exif.js';
import { maskOfOpacity, splitAlpha, withAlpha, type Translucent } from '../../support/opacity.js';
import { pictureAxes, RGB } from '../../support/pictures.js';
import { claimedSize, malformed, unsupported } from '../../support/refusals.js';
import { hasNaN } from '../../support/values.js';
import { withFrames } from '../frames/index.js';
import { readChunks, sizeOf, withMetadata, type Chunk } from './chunks.js';

interface Details extends Translucent {
  /** Colour profile, Exif and XMP. */
  kept: Chunk[];
  isLossy: boolean;
}

const MAX_SIDE = 16383;

/** In lossless coding, `quality` and `method` are effort. `exact` keeps the colours under transparent pixels. */
const LOSSLESS = { ...defaultOptions, lossless: 1, exact: 1, quality: 25, method: 2 };

function keptOf({ type, content }: Chunk): Chunk[] {
  if (type === 'ICCP') return [{ type, content: content.slice() }];
  if (type === 'XMP ') return [{ type, content: xmpWithoutPreviews(content) }];
  if (type !== 'EXIF') return [];
  // Some programs start it with the name that it has in JPEG.
  const exif = exifWithoutPreviews(content.subarray(decodeLatin1(content.subarray(0, 4)) === 'Exif' ? 6 : 0));
  return exif ? [{ type, content: exif }] : [];
}

async function read(bytes: Uint8Array, { maxBytes }: ReadSettings): Promise<Contents<Details>> {
  const chunks = readChunks(bytes);
  const has = (wanted: string): boolean => chunks.some(({ type }) => type === wanted);
  if (has('ANIM')) throw unsupported('An animated WebP cannot be read. Save its frames as a folder of pictures.');
  const [height, width] = sizeOf(chunks);
  claimedSize([height, width, 4], 1, maxBytes);
  const image = (await (await import('embedded:webp-decoder')).default()).decode(bytes);
  if (!image) throw malformed('The image is damaged.');
  const { colours, opacity: alpha } = splitAlpha({ samples: bytesOf(image.data), channels: 4 });
  const opacity = alpha.some((value) => value < 1) ? alpha : undefined;
  // The format has no grey, which should still come back as it went in.
  const grey = colours.every((value, i) => value === colours[i - (i % 3)]);
  const kept = chunks.flatMap(keptOf);
  const content = (wanted: string): Uint8Array | undefined => kept.find(({ type }) => type === wanted)?.content;
  return {
    data: grey ? new Uint8Array(height * width).map((_, i) => colours[3 * i]) : colours,
    shape: grey ? [height, width] : [height, width, 3],
    dtype: 'uint8',
    axes: grey ? pictureAxes() : pictureAxes({ name: 'channel', labels: RGB }),
    mask: maskOfOpacity(opacity, [height, width]),
    appearance: { ...readExif(content('EXIF')), profile: content('ICCP') },
    details: { kept, opacity, isLossy: has('VP8 ') },
  };
}

/** For a picture from another format. */
function chunksFor(appearance: Appearance = {}): Chunk[] {
  const profile = profileFor(appearance, 3);
  return [
    ...(profile ? [{ type: 'ICCP', content: profile }] : []),
    ...(appearance.orientation ? [{ type: 'EXIF', content: exifOf(appearance.orientation) }] : []),
  ];
}

async function write(
  { data, shape }: Tensor<NumericArray>,
  { details, appearance, opacities, nodata, note }: Target<Details>,
  exact: Tensor<NumericArray>,
): Promise<Chunks> {
  const [height, width, channels = 1] = shape;
  if (Math.max(height, width) > MAX_SIDE)
    throw unsupported(`A WebP image is at most ${MAX_SIDE} pixels high and wide.`);
  const gaps = nodata === undefined && hasNaN(exact.data) ? exact.data : undefined;
  if (gaps) note('A pixel with a gap in any channel is stored as transparent.');
  if (details?.isLossy) note('The result is a lossless WebP, so no other pixel changes, but the file is larger.');
  const { samples } = withAlpha({ samples: data as Uint8Array, channels }, gaps, opacities?.[0]);
  const rgba =
    channels === 3
      ? (samples as Uint8Array)
      : new Uint8Array(4 * height * width).map((_, i) => samples[2 * (i >>> 2) + +(i % 4 === 3)]);
  const plain = (await (await import('embedded:webp-encoder')).default()).encode(rgba, width, height, LOSSLESS);
  if (!plain) throw new DtnnError('OUT_OF_MEMORY', 'The picture is too large for the WebP encoder. Write it as PNG.');
  return [withMetadata(plain, details?.kept ?? chunksFor(appearance), Boolean(gaps ?? opacities?.[0]))];
}

export const format = withFrames({ dtypes: ['uint8'], gaps: 'own', channels: [1, 3], read, write });
