import { closeSync, createReadStream, fstatSync, openSync, readFileSync, statSync, type BigIntStats } from 'node:fs';
import type { Readable } from 'node:stream';
import { DtnnError } from '../../base/errors.js';
import type { NamedBytes, OpenFile } from '../../io/index.js';
import { filesUnder, isStore } from '../arrays/store.js';
import { attempt, failed, invalid } from '../errors.js';
import { fileAt, fileNamed, readInto } from './open-file.js';
import { kindOfPath, listFiles, STANDARD_STREAM } from './paths.js';
import { Pipe } from './pipe.js';

/** The longest typed array that Node 20 can make. */
const MAX_FILE_BYTES = 2 ** 32;

/** The same for every name of one file, through links or another spelling. */
function identityOf({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}

/** Opens the files that are read, and remembers which they were, so that no output replaces one unasked. */
export class Sources {
  readonly #identities = new Set<string>();
  readonly #pipes = new Map<string, Pipe>();

  includes(file: BigIntStats): boolean {
    return this.#identities.has(identityOf(file));
  }

  /** A file with its companions, a Zarr store, the frames in a folder, or all that comes down a pipe. */
  async load(path: string): Promise<NamedBytes[]> {
    const kind = kindOfPath(path);
    if (path === STANDARD_STREAM || (kind === 'pipe' && this.#pipes.has(path))) return [await this.#loadPipe(path)];
    const names = listFiles(path);
    if (kind === 'store') {
      checkSize(
        names.reduce((total, name) => total + statSync(name).size, 0),
        path,
      );
    }
    const files: NamedBytes[] = [];
    for (const name of names) files.push({ name, bytes: await attempt(`read ${name}`, () => this.#loadFile(name)) });
    return files;
  }

  /** A file, or those of a store, to be read where they lie. */
  async open(path: string): Promise<{ files: OpenFile[]; close: () => void }> {
    return attempt(`read ${path}`, () => {
      if (isStore(path)) {
        const files = filesUnder(path).map((name) => fileNamed(name, Number(this.#remember(name).size)));
        return { files, close: () => undefined };
      }
      const descriptor = openSync(path, 'r');
      this.#remember(descriptor);
      return { files: [{ ...fileAt(descriptor, path), write: undefined }], close: () => closeSync(descriptor) };
    });
  }

  /** Standard input, a named pipe or a file, to be read from start to end. `load` can follow a look at its start. */
  async openPipe(path: string): Promise<Pipe> {
    const isStandard = path === STANDARD_STREAM;
    const name = isStandard ? 'standard input' : path;
    if (isStandard && process.stdin.isTTY) throw invalid('"-" reads standard input, but nothing is piped in.');
    const known = kindOfPath(path) === 'pipe' ? this.#pipes.get(path) : undefined;
    if (known?.isTaken) throw invalid(`Only one file can come from ${name}.`);
    const open = async (): Promise<Readable> => {
      const fd = isStandard ? process.stdin.fd : openSync(path, 'r');
      const isFifo = this.#remember(fd).isFIFO();
      if (isStandard) return process.stdin;
      // A read of a named pipe as a file could not be given up.
      return isFifo
        ? new (await import('node:net')).Socket({ fd, writable: false })
        : createReadStream('', { fd, highWaterMark: 2 ** 20 });
    };
    const pipe = known ?? new Pipe(name, await attempt(`read ${name}`, open));
    if (kindOfPath(path) === 'pipe') this.#pipes.set(path, pipe);
    return pipe;
  }

  /** Takes note of a file that ffmpeg is to read. */
  async handOver(path: string): Promise<void> {
    const stats = await attempt(`read ${path}`, () => this.#remember(path));
    if (!stats.isFile()) throw failed(`Cannot read ${path}: ffmpeg must be given a video as an ordinary file.`);
  }

  close(): void {
    for (const pipe of this.#pipes.values()) pipe.close();
  }

  /** The bytes get a buffer of their own, which `complete()` can then take over. */
  #loadFile(path: string): Uint8Array {
    const descriptor = openSync(path, 'r');
    try {
      const stats = this.#remember(descriptor);
      if (!stats.isFile()) return new Uint8Array(readFileSync(descriptor));
      return readInto(descriptor, allocate(Number(stats.size), path), null);
    } finally {
      closeSync(descriptor);
    }
  }

  async #loadPipe(path: string): Promise<NamedBytes> {
    const pipe = await this.openPipe(path);
    return { name: pipe.name, bytes: await gather(pipe.read(), pipe.name) };
  }

  #remember(file: number | string): BigIntStats {
    const stats = typeof file === 'number' ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
    this.#identities.add(identityOf(stats));
    return stats;
  }
}

/** All the chunks, joined. It stops as soon as they are more than one array can hold. */
export async function gather(chunks: AsyncIterable<Buffer>, name: string): Promise<Uint8Array> {
  const taken: Buffer[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    checkSize((length += chunk.length), name);
    taken.push(chunk);
  }
  const bytes = allocate(length, name);
  let filled = 0;
  for (const chunk of taken) filled += chunk.copy(bytes, filled);
  return bytes;
}

export function checkSize(length: number, name: string): void {
  if (length <= MAX_FILE_BYTES) return;
  throw new DtnnError('TOO_LARGE', `Cannot read ${name}: it takes more than the limit of 4 GiB.`);
}

function allocate(length: number, name: string): Uint8Array {
  checkSize(length, name);
  return new Uint8Array(length);
}
