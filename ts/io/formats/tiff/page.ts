import type { NumericArray } from '../../../base/tensor.js';
import type { DataType } from '../../dataset.js';
import { reverseBits, unpackBits } from '../../support/bits.js';
import { section, swapBytes } from '../../support/bytes.js';
import { decodeEntries, isBigIntArray, isDataType, traits } from '../../support/dtypes.js';
import { transpose } from '../../support/layout.js';
import { complexData, malformed, unsupported } from '../../support/refusals.js';
import { BLOCK, type Codec } from './block.js';
import { codecFor } from './codecs.js';
import type { Directory } from './directory.js';
import { COMPRESSION, PHOTOMETRIC, SAMPLE_KINDS, TAG } from './tags.js';

/** What a page holds. */
export interface PageKind {
  height: number;
  width: number;
  samples: number;
  bits: number;
  dtype: DataType;
}

/** How a page is cut into blocks: strips, which are as wide as the page, or tiles. */
export interface Page extends PageKind {
  littleEndian: boolean;
  codec: Codec;
  /** Whether the bits of each packed byte run from the lowest up. */
  reversed: boolean;
  predictor: number;
  /** Each sample of a pixel is in a plane of its own, or all are in one. */
  planes: number;
  blockHeight: number;
  blockWidth: number;
  tiled: boolean;
  offsets: ArrayLike<number>;
  /** 0 for a block that GDAL left out because it has no data. */
  byteCounts: ArrayLike<number>;
}

const [HORIZONTAL, FLOATING_POINT] = [2, 3];

export function kindOf(directory: Directory): PageKind {
  const depths = directory.integers(TAG.bitsPerSample) ?? Uint8Array.of(1);
  const bits = depths[0];
  const kind = SAMPLE_KINDS.at(directory.integer(TAG.sampleFormat, 1)) ?? '';
  if (kind === 'complex') throw complexData();
  const dtype = `${kind}${kind === 'uint' && bits < 16 ? 8 * Math.ceil(bits / 8) : bits}`;
  if (!isDataType(dtype) || depths.some((depth) => depth !== bits))
    throw unsupported(`Samples of ${depths.slice(0, 4).join(', ')} bits cannot be read.`);
  const [height, width, samples] = [
    directory.integer(TAG.height, 0),
    directory.integer(TAG.width, 0),
    directory.integer(TAG.samplesPerPixel, 1),
  ];
  return { height, width, samples, bits, dtype };
}

export async function pageOf(directory: Directory): Promise<Page> {
  const kind = kindOf(directory);
  const { height, width, samples } = kind;
  const codec = await codecFor(directory);
  const isJpeg = directory.integer(TAG.compression, 1) === COMPRESSION.jpeg;
  if (directory.integer(TAG.photometric, 0) === PHOTOMETRIC.ycbcr && !isJpeg)
    throw unsupported('A YCbCr TIFF can be read only with JPEG compression. Save it as RGB.');
  const predictor = isJpeg ? 1 : directory.integer(TAG.predictor, 1);
  if (predictor > FLOATING_POINT || (predictor > 1 && kind.bits % 8))
    throw unsupported(`Predictor ${predictor} cannot be read.`);

  const tiled = directory.integers(TAG.tileWidth) !== undefined;
  const blockWidth = directory.integer(TAG.tileWidth, width);
  const blockHeight = tiled
    ? directory.integer(TAG.tileHeight, 0)
    : Math.min(directory.integer(TAG.rowsPerStrip, 0) || height, height);
  const planes = directory.integer(TAG.planarConfiguration, 1) === 2 ? samples : 1;
  const offsets = directory.integers(tiled ? TAG.tileOffsets : TAG.stripOffsets) ?? [];
  const byteCounts = directory.integers(tiled ? TAG.tileByteCounts : TAG.stripByteCounts) ?? [];
  const blocks = blockCount({ planes, height, width, blockHeight, blockWidth });
  if (!(blocks > 0 && offsets.length >= blocks && byteCounts.length >= blocks)) {
    throw malformed(`A page of ${height} x ${width} lacks some of its strips or tiles.`);
  }
  return {
    ...kind,
    littleEndian: directory.littleEndian,
    codec,
    reversed: !isJpeg && directory.integer(TAG.fillOrder, 1) === 2,
    predictor,
    planes,
    blockHeight,
    blockWidth,
    tiled,
    offsets,
    byteCounts,
  };
}

export function blockCount(page: Pick<Page, 'planes' | 'height' | 'width' | 'blockHeight' | 'blockWidth'>): number {
  return page.planes * Math.ceil(page.height / page.blockHeight) * Math.ceil(page.width / page.blockWidth);
}

function rowBytes({ blockWidth, samples, planes, bits }: Page): number {
  return Math.ceil((blockWidth * (samples / planes) * bits) / 8);
}

/** The fewest bytes in which the page could be stored. At least one block counts, even if all are left out. */
export function leastPackedSize(page: Page): number {
  const present = Array.from(page.byteCounts).slice(0, blockCount(page)).filter(Boolean).length;
  // The last strip of each plane may be short.
  const rows = page.tiled ? page.blockHeight : page.height / Math.ceil(page.height / page.blockHeight);
  return Math.floor((Math.max(present, 1) * rows * rowBytes(page)) / page.codec.ratio);
}

/** Undoes differencing along each row. Sums wrap around, as the differences did. */
function accumulate(values: NumericArray, rowLength: number, step: number): void {
  const sums = values as Uint8Array;
  for (let row = 0; row < values.length; row += rowLength) {
    for (let i = row + step; i < row + rowLength; i++) sums[i] += sums[i - step];
  }
}

function readBlock(packed: Uint8Array, page: Page, rows: number): NumericArray {
  const { bits, dtype, predictor, littleEndian } = page;
  const step = page.samples / page.planes;
  const [rowLength, size] = [page.blockWidth * step, rows * rowBytes(page)];
  const [width, fullRows, fullSize] = [page.blockWidth, page.blockHeight, page.blockHeight * rowBytes(page)];
  const block = { width, rows, fullRows, samples: step, dtype, size, fullSize };
  let bytes = page.codec.unpack(page.reversed ? packed.map(reverseBits) : packed, block).subarray(0, size);
  if (bits % 8) return unpackBits(bytes, bits, rowLength, rows);
  if (predictor === FLOATING_POINT) {
    // A row holds the first bytes of all its samples, then their second bytes, and so on, most significant first.
    accumulate(bytes, rowBytes(page), step);
    return decodeEntries(transpose({ data: bytes, shape: [rows, bits / 8, rowLength] }, [0, 2, 1]).data, dtype, false);
  }
  if (!littleEndian) bytes = swapBytes(bytes, bits / 8);
  if (predictor === HORIZONTAL) accumulate(decodeEntries(bytes, `uint${bits}` as DataType), rowLength, step);
  return decodeEntries(bytes, dtype);
}

function blank({ height, width, samples, dtype }: Page, value: number): NumericArray {
  const data = new traits[dtype].array(height * width * samples);
  if (!isBigIntArray(data)) return value === 0 ? data : data.fill(value);
  return Number.isInteger(value) ? data.fill(BigInt(value)) : data;
}

/** Height x width x samples. Blocks that were left out take the value `absent`. */
export function readPage(bytes: Uint8Array, page: Page, absent: number): NumericArray {
  const { height, width, samples, planes, blockHeight, blockWidth } = page;
  const step = samples / planes;
  // Memory for the page is taken once a block has shown that the tags can be believed.
  let data: NumericArray | undefined;
  let index = 0;
  for (let plane = 0; plane < planes; plane++) {
    for (let top = 0; top < height; top += blockHeight) {
      for (let left = 0; left < width; left += blockWidth, index++) {
        if (!page.byteCounts[index]) continue;
        const [rows, columns] = [Math.min(blockHeight, height - top), Math.min(blockWidth, width - left)];
        const block = readBlock(section(bytes, page.offsets[index], page.byteCounts[index], BLOCK), page, rows);
        data ??= blank(page, absent);
        for (let row = 0; row < rows; row++) {
          const from = row * blockWidth * step;
          data.set(
            block.subarray(from, from + columns * step) as never,
            ((plane * height + top + row) * width + left) * step,
          );
        }
      }
    }
  }
  data ??= blank(page, absent);
  return transpose({ data, shape: [planes, data.length / planes] }, [1, 0]).data;
}
