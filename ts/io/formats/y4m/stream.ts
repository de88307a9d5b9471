// Y4M a frame at a time, with its planes as they are stored.
import { DtnnError } from '../../../base/errors.js';
import type { Tensor } from '../../../base/tensor.js';
import { bytesOf, concatenate, encodeLatin1 } from '../../support/bytes.js';
import { decodeEntries, traits } from '../../support/dtypes.js';
import { claimedSize, naming, truncated } from '../../support/refusals.js';
import { dtypeFor, layoutOf, LONGEST_LINE, MAGIC, parametersIn, readLine } from './header.js';

/** A frame as `completeFrames` takes it: height x width x channels, one plane after another. */
export interface Y4mFrame extends Tensor<Uint8Array | Uint16Array> {
  subsampling: readonly [across: number, down: number];
  bits: number;
  /** In seconds, for a frame from a video whose frames are unevenly spaced. */
  time?: number;
  /** The first line of the stream, and the line before this frame's planes. */
  header: string;
  line: string;
}

/** A header that claims more for one frame is not believed. */
const MAX_FRAME_BYTES = 2 ** 30;
const NEWLINE = 10;

/** What is needed of a `ReadableStream`, which not every browser can iterate. */
interface ByteStream {
  getReader(): { read(): Promise<{ done: boolean; value?: Uint8Array }>; cancel(): Promise<void> };
}

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array> | ByteStream;

async function* chunksOf(stream: ByteStream): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let chunk; (chunk = (await reader.read()).value);) yield chunk;
  } finally {
    await reader.cancel();
  }
}

/** Takes lines and runs of bytes from chunks of any size. It asks for no chunk before it needs one. */
class ByteReader {
  readonly #chunks: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;
  #chunk: Uint8Array = new Uint8Array();

  constructor(chunks: Chunks) {
    if ('getReader' in chunks) this.#chunks = chunksOf(chunks);
    else this.#chunks = Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  }

  async hasMore(): Promise<boolean> {
    while (this.#chunk.length === 0) {
      const next = await this.#chunks.next();
      if (next.done) return false;
      this.#chunk = bytesOf(next.value);
    }
    return true;
  }

  /** With its newline, unless the stream ends or the line is too long. */
  async line(): Promise<Uint8Array> {
    let line: Uint8Array = new Uint8Array();
    while (line.at(-1) !== NEWLINE && line.length < LONGEST_LINE && (await this.hasMore())) {
      line = concatenate([
        line,
        this.#take(this.#chunk.subarray(0, LONGEST_LINE).indexOf(NEWLINE) + 1 || LONGEST_LINE),
      ]);
    }
    return line;
  }

  /** Fewer if the stream ends. */
  async bytes(length: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(length);
    let filled = 0;
    while (filled < length && (await this.hasMore())) {
      const piece = this.#take(length - filled);
      bytes.set(piece, filled);
      filled += piece.length;
    }
    return bytes.subarray(0, filled);
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }

  #take(most: number): Uint8Array {
    const piece = this.#chunk.subarray(0, most);
    this.#chunk = this.#chunk.subarray(piece.length);
    return piece;
  }
}

/** The frames of a Y4M stream, each in memory of its own. `name` is what messages call it. */
export async function* readY4m(chunks: Chunks, { name = 'The video' } = {}): AsyncGenerator<Y4mFrame, void, undefined> {
  const reader = new ByteReader(chunks);
  try {
    const start = await reader.line();
    const { header, size, dtype, ...form } = await naming(name, () => formOf(start));
    for (let number = 1; await reader.hasMore(); number++) {
      const before = await reader.line();
      const line = await naming(name, () => readLine(before, 0, 'FRAME', `frame ${number}`));
      const bytes = await reader.bytes(size);
      if (bytes.length < size)
        await naming(name, () => Promise.reject(truncated(`frame ${number}`, size, bytes.length)));
      yield { data: decodeEntries(bytes, dtype) as Y4mFrame['data'], ...form, header, line };
    }
  } finally {
    await reader.close();
  }
}

function formOf(start: Uint8Array): Omit<Y4mFrame, 'data' | 'line'> & { size: number; dtype: 'uint8' | 'uint16' } {
  const header = readLine(start, 0, MAGIC, 'the header');
  const { planes, bits } = layoutOf(parametersIn(header));
  const [{ height, width }, { across, down }] = [planes[0], planes[planes.length - 1]];
  const dtype = dtypeFor(bits);
  const size = planes.reduce(
    (sum, plane) => sum + claimedSize([plane.height, plane.width], traits[dtype].size, MAX_FRAME_BYTES),
    0,
  );
  return { header, size, dtype, bits, shape: [height, width, planes.length], subsampling: [across, down] };
}

/** The bytes of frames that `readY4m` gave, as one stream. They share the frames' memory. */
export async function* writeY4m(
  frames: AsyncIterable<Y4mFrame> | Iterable<Y4mFrame>,
): AsyncGenerator<Uint8Array, void, undefined> {
  let known: { header: string; size: number } | undefined;
  for await (const { data, header, line } of frames) {
    const start = known ? '' : `${header}\n`;
    known ??= formOf(encodeLatin1(start));
    if (header !== known.header || data.byteLength !== known.size) {
      throw new DtnnError(
        'SHAPE_MISMATCH',
        'The frames of a Y4M stream must have one header, and the size that it gives.',
      );
    }
    yield encodeLatin1(`${start}${line}\n`);
    yield bytesOf(data);
  }
}
