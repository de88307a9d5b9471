import { closeSync, fstatSync, openSync, readFileSync, readSync, statSync, type BigIntStats } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { companions, type NamedBytes } from 'dtnn/io';
import { attempt, CliError, usageError } from '../errors.js';
import { whileBlocking } from '../interrupt.js';
import { filesIn, indexByStem, isPicture, neighboursOf } from './folder.js';
import { filesUnder, isStore } from './store.js';
import { containerOf } from './video/containers.js';
import type { Video } from './video/probe.js';

/** The path that stands for standard input or output. */
export const STANDARD_STREAM = '-';

/** The longest typed array that Node 20 can make. */
const MAX_FILE_BYTES = 2 ** 32;
/** One system call moves less than 2 GiB. */
const MAX_READ_BYTES = 2 ** 30;

/** The same for every name of one file, through links or another spelling. */
export function identityOf({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}

/** Loads the files that a command reads, and remembers which they were, so that no output replaces one unasked. */
export class Sources {
  readonly #identities = new Set<string>();
  readonly #videos = new Map<string, Video>();
  #tookStandardInput = false;
  /** The command's own input, once it is loaded: masks may be variables of it, and a video gives its sound. */
  input?: { files: NamedBytes[]; video?: Video };

  includes(file: BigIntStats): boolean {
    return this.#identities.has(identityOf(file));
  }

  async loadInput(path: string): Promise<NamedBytes[]> {
    const files = await this.load(path);
    this.input = { files, video: this.#videos.get(path) };
    return files;
  }

  /** A file with its companions, a Zarr store, the frames in a folder or a video, or standard input. */
  async load(path: string): Promise<NamedBytes[]> {
    if (path === STANDARD_STREAM) return [await attempt('read standard input', () => this.#loadStandardInput())];
    if (containerOf(path)) return this.#loadVideo(path);
    return whileBlocking(async () => {
      const files: NamedBytes[] = [];
      for (const name of await attempt(`read ${path}`, () => filesAt(path))) {
        files.push({ name, bytes: await attempt(`read ${name}`, () => this.#loadFile(name)) });
      }
      return files;
    });
  }

  async #loadVideo(path: string): Promise<NamedBytes[]> {
    const stats = await attempt(`read ${path}`, () => statSync(path, { bigint: true }));
    if (!stats.isFile()) throw new CliError(`Cannot read ${path}: ffmpeg must be given a video as an ordinary file.`);
    this.#identities.add(identityOf(stats));
    const [{ probe }, { loadVideo }] = await Promise.all([import('./video/probe.js'), import('./video/decode.js')]);
    const video = await probe(path);
    this.#videos.set(path, video);
    return loadVideo(video, MAX_FILE_BYTES);
  }

  /** The bytes get a buffer of their own, which `complete()` can then take over. */
  #loadFile(path: string): Uint8Array {
    const descriptor = openSync(path, 'r');
    try {
      const stats = this.#remember(descriptor);
      if (!stats.isFile()) return new Uint8Array(readFileSync(descriptor));
      const bytes = allocate(Number(stats.size), path);
      let filled = 0;
      while (filled < bytes.length) {
        const count = readSync(descriptor, bytes, filled, Math.min(bytes.length - filled, MAX_READ_BYTES), null);
        if (count === 0) break;
        filled += count;
      }
      return bytes.subarray(0, filled);
    } finally {
      closeSync(descriptor);
    }
  }

  async #loadStandardInput(): Promise<NamedBytes> {
    const name = 'standard input';
    if (process.stdin.isTTY) throw usageError('"-" reads standard input, but nothing is piped in.');
    if (this.#tookStandardInput) throw usageError('Only one file can come from standard input.');
    this.#tookStandardInput = true;
    this.#remember(process.stdin.fd);
    const chunks: Buffer[] = [];
    let length = 0;
    for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      length += chunk.length;
      if (length > MAX_FILE_BYTES) break;
    }
    const bytes = allocate(length, name);
    let filled = 0;
    for (const chunk of chunks) filled += chunk.copy(bytes, filled);
    return { name, bytes };
  }

  #remember(descriptor: number): BigIntStats {
    const stats = fstatSync(descriptor, { bigint: true });
    this.#identities.add(identityOf(stats));
    return stats;
  }
}

function checkSize(length: number, name: string): void {
  if (length > MAX_FILE_BYTES) throw new CliError(`Cannot read ${name}: it is larger than the limit of 4 GiB.`);
}

function allocate(length: number, name: string): Uint8Array {
  checkSize(length, name);
  return new Uint8Array(length);
}

function filesAt(path: string): string[] {
  const stats = statSync(path);
  if (stats.isDirectory()) return isStore(path) ? filesOfStore(path) : framesIn(path);
  if (!stats.isFile()) return [path];
  const others = companions(basename(path), neighboursOf(path));
  return [path, ...others.map((name) => join(dirname(path), name))];
}

function filesOfStore(folder: string): string[] {
  const paths = filesUnder(folder);
  checkSize(
    paths.reduce((total, path) => total + statSync(path).size, 0),
    folder,
  );
  return paths;
}

function framesIn(folder: string): string[] {
  const names = filesIn(folder);
  const frames = names.filter((name) => !name.startsWith('.') && isPicture(name));
  if (frames.length === 0)
    throw new CliError(`The folder ${folder} holds no PNG, JPEG or TIFF frames, and is no Zarr store.`);
  const sameStem = indexByStem(names.filter((name) => !isPicture(name)));
  const sidecars = new Set(frames.flatMap((name) => companions(name, sameStem(name))));
  return [...frames, ...sidecars].map((name) => join(folder, name));
}
