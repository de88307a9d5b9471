import type { DataType } from '../../../dataset.js';
import { unpackBits } from '../../../support/bits.js';
import { decodeLatin1, section } from '../../../support/bytes.js';
import { traits } from '../../../support/dtypes.js';
import { unsupported } from '../../../support/refusals.js';
import type { NumberArray } from '../../../support/values.js';
import { readHuffman } from './huffman.js';
import { damaged, Stream } from './stream.js';

// LERC 2.4, the version that TIFF uses: a header, a mask of the pixels that have values, each band's range, and then
// the values, either as they are, Huffman-coded, or quantised in small square cells.

export interface Header {
  height: number;
  width: number;
  bands: number;
  dtype: DataType;
  /** How many pixels have values. */
  count: number;
  cellSize: number;
  /** Of the quantisation: twice the error that the writer allowed. */
  step: number;
  min: number;
  max: number;
  /** At the end of the header, over the whole blob. */
  stream: Stream;
}

export interface Pixels {
  /** Height x width x bands. */
  values: NumberArray;
  /** 0 at each pixel without values. */
  present: Uint8Array;
}

const TYPES: readonly DataType[] = ['int8', 'uint8', 'int16', 'uint16', 'int32', 'uint32', 'float32', 'float64'];
const [MAGIC, VERSION] = ['Lerc2 ', 4];
const END_OF_RUNS = -32768;
const CELL = { raw: 0, packed: 1, zero: 2, constant: 3 };
const HUFFMAN = { none: 0, differences: 1, values: 2 };

/** The types in which a cell's least value may be stored, by the top two bits of its flags. */
const NARROWED: Partial<Record<DataType, readonly DataType[]>> = {
  int16: ['int16', 'uint8', 'int8'],
  uint16: ['uint16', 'uint8'],
  int32: ['int32', 'uint16', 'int16', 'uint8'],
  uint32: ['uint32', 'uint16', 'uint8'],
  float32: ['float32', 'int16', 'uint8'],
  float64: ['float64', 'float32', 'int32', 'int16'],
};

export function startsBlob(bytes: Uint8Array): boolean {
  return decodeLatin1(bytes.subarray(0, MAGIC.length)) === MAGIC;
}

function fletcher32(bytes: Uint8Array): number {
  let [low, high] = [0, 0];
  for (let i = 0; i < bytes.length; i += 2) {
    low = (low + (bytes[i] << 8) + (i + 1 < bytes.length ? bytes[i + 1] : 0)) % 0xffff;
    high = (high + low) % 0xffff;
  }
  return (high || 0xffff) * 0x10000 + (low || 0xffff);
}

export function readHeader(bytes: Uint8Array): Header {
  const head = new Stream(bytes);
  if (!startsBlob(head.bytes(MAGIC.length))) throw damaged();
  const [version, checksum] = head.numbers('uint32', 2);
  if (version !== VERSION) throw unsupported(`LERC 2.${VERSION} can be read, but not 2.${version}.`);
  const checked = head.position;
  const [height, width, bands, count, cellSize, size, type] = head.numbers('uint32', 7);
  const [error, min, max] = head.numbers('float64', 3);
  const stream = new Stream(section(bytes, 0, size, 'the LERC data'));
  stream.bytes(head.position);
  const dtype = TYPES.at(type);
  if (!dtype || !bands || !cellSize || fletcher32(stream.source.subarray(checked)) !== checksum) throw damaged();
  return { height, width, bands, dtype, count, cellSize, step: 2 * error, min, max, stream };
}

/** A bit for each pixel, in runs of bytes. A blob may leave it out if it is that of the blob before. */
function readMask({ stream, height, width, count }: Header, previous: Uint8Array | undefined): Uint8Array {
  const area = height * width;
  const runs = new Stream(stream.bytes(stream.numbers('uint32', 1)[0]));
  if (count === 0 || count === area) return new Uint8Array(area).fill(Math.sign(count));
  if (!runs.source.length && previous) return previous;
  const bits = new Uint8Array(Math.ceil(area / 8));
  for (let length = 0, run; (run = runs.numbers('int16', 1)[0]) !== END_OF_RUNS; length += Math.abs(run)) {
    if (length + Math.abs(run) > bits.length) throw damaged();
    if (run > 0) bits.set(runs.bytes(run), length);
    else bits.fill(runs.byte(), length, length - run);
  }
  return unpackBits(bits, 1, area, 1) as Uint8Array;
}

/** Gives each pixel that has values its bands in turn. */
function fill({ values, present }: Pixels, next: (band: number) => number): void {
  const bands = values.length / present.length;
  for (let pixel = 0; pixel < present.length; pixel++) {
    if (present[pixel]) for (let band = 0; band < bands; band++) values[pixel * bands + band] = next(band);
  }
}

/** Band after band, each value against its neighbour on the left, or else above, or else the last one. */
function addUp({ values, present }: Pixels, { width, bands }: Header, next: () => number): void {
  for (let band = 0; band < bands; band++) {
    for (let pixel = 0, last = 0; pixel < present.length; pixel++) {
      if (!present[pixel]) continue;
      const i = pixel * bands + band;
      const usesAbove = !(pixel % width && present[pixel - 1]) && pixel >= width && present[pixel - width];
      values[i] = next() + (usesAbove ? values[i - width * bands] : last);
      last = values[i];
    }
  }
}

/** One band of a cell whose first column is `left`. */
function readCell({ stream, dtype, step }: Header, count: number, left: number, max: number): ArrayLike<number> {
  const flags = stream.byte();
  // Four bits repeat a part of the column, as a check.
  if (((flags >> 2) & 15) !== ((left >> 3) & 15)) throw damaged();
  const kind = flags & 3;
  if (kind === CELL.raw) return stream.numbers(dtype, count);
  if (kind === CELL.zero) return new Float64Array(count);
  const narrowed = NARROWED[dtype] ? NARROWED[dtype].at(flags >> 6) : dtype;
  if (!narrowed) throw damaged();
  const [least] = stream.numbers(narrowed, 1);
  if (kind === CELL.constant) return new Float64Array(count).fill(least);
  return new Float64Array(stream.packed(count)).map((steps) => Math.min(least + steps * step, max));
}

function readCells({ values, present }: Pixels, header: Header, maxima: NumberArray): void {
  const { height, width, bands, cellSize } = header;
  for (let top = 0; top < height; top += cellSize) {
    for (let left = 0; left < width; left += cellSize) {
      const pixels: number[] = [];
      for (let y = top; y < Math.min(top + cellSize, height); y++) {
        for (let x = left; x < Math.min(left + cellSize, width); x++)
          if (present[y * width + x]) pixels.push(y * width + x);
      }
      for (let band = 0; band < bands; band++) {
        const cell = readCell(header, pixels.length, left, maxima[band]);
        pixels.forEach((pixel, i) => (values[pixel * bands + band] = cell[i]));
      }
    }
  }
}

/** The values where some band has more than one. */
function readVarying(pixels: Pixels, header: Header, maxima: NumberArray): void {
  const { stream, dtype, bands, count, step } = header;
  if (stream.byte()) {
    const raw = stream.numbers(dtype, count * bands);
    let i = 0;
    fill(pixels, () => raw[i++]);
    return;
  }
  const huffman = traits[dtype].size === 1 && step === 1 ? stream.byte() : HUFFMAN.none;
  if (huffman > HUFFMAN.values) throw damaged();
  if (huffman === HUFFMAN.none) {
    readCells(pixels, header, maxima);
    return;
  }
  const [symbol, least] = [readHuffman(stream), traits[dtype].min];
  const next = (): number => symbol() + least;
  if (huffman === HUFFMAN.differences) addUp(pixels, header, next);
  else fill(pixels, next);
}

function readValues(pixels: Pixels, header: Header): void {
  const { stream, dtype, bands, min, max } = header;
  const limits = (): NumberArray => (min === max ? new Float64Array(bands).fill(min) : stream.numbers(dtype, bands));
  const [minima, maxima] = [limits(), limits()];
  if (minima.every((least, band) => least === maxima[band])) fill(pixels, (band) => minima[band]);
  else readVarying(pixels, header, maxima);
}

/** Takes memory for the size in the header, so the caller checks that first. */
export function readPixels(header: Header, previous?: Pixels): Pixels {
  const { height, width, bands, dtype, count } = header;
  const present = readMask(header, previous?.present);
  if (present.reduce((total, flag) => total + flag, 0) !== count) throw damaged();
  const pixels = { values: new traits[dtype].array(height * width * bands) as NumberArray, present };
  if (count) readValues(pixels, header);
  return pixels;
}
