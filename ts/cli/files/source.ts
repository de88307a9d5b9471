import { closeSync, createReadStream, fstatSync, openSync, readFileSync, statSync, type BigIntStats } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { companions, type Dataset, type NamedBytes, type OpenFile } from 'dtnn/io';
import { attempt, CliError, usageError } from '../errors.js';
import { whileBlocking } from '../interrupt.js';
import { filesIn, indexByStem, isPicture, neighboursOf } from './folder.js';
import { fileAt, fileNamed, readInto } from './open-file.js';
import { Pipe } from './pipe.js';
import { describeProgress, readRecord } from './shard-record.js';
import { filesUnder, isStore } from './store.js';
import { containerOf } from './video/containers.js';
import type { Video } from './video/probe.js';

/** The path that stands for standard input or output. */
export const STANDARD_STREAM = '-';

/** The longest typed array that Node 20 can make. */
export const MAX_FILE_BYTES = 2 ** 32;

/** The same for every name of one file, through links or another spelling. */
export function identityOf({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}

/** Loads the files that a command reads, and remembers which they were, so that no output replaces one unasked. */
export class Sources {
  readonly #identities = new Set<string>();
  readonly #videos = new Map<string, Video>();
  readonly #pipes = new Map<string, Pipe>();
  readonly #descriptors: number[] = [];
  /**
   * The command's own input, once it is loaded: masks may be variables of it, and a video gives its sound. One that is
   * read by parts has no files here, and reads its variables itself.
   */
  input?: { files: NamedBytes[]; video?: Video; readVariable?: (name: string) => Promise<Dataset> };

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
    if (path === STANDARD_STREAM && this.#pipes.get(path)?.isTaken)
      throw usageError('Only one file can come from standard input.');
    if (path === STANDARD_STREAM || (this.#pipes.has(path) && statSync(path).isFIFO()))
      return [await this.#loadPipe(path)];
    if (containerOf(path))
      return (await import('./video/decode.js')).loadVideo(await this.openVideo(path), MAX_FILE_BYTES);
    return whileBlocking(async () => {
      const files: NamedBytes[] = [];
      for (const name of await attempt(`read ${path}`, () => filesAt(path))) {
        files.push({ name, bytes: await attempt(`read ${name}`, () => this.#loadFile(name)) });
      }
      return files;
    });
  }

  /** The same files, or the one, to be read where they lie. */
  async openFiles(path: string): Promise<OpenFile[]> {
    return attempt(`read ${path}`, () => {
      if (!isStore(path)) {
        const descriptor = openSync(path, 'r');
        this.#descriptors.push(descriptor);
        this.#remember(descriptor);
        return [{ ...fileAt(descriptor, path), write: undefined }];
      }
      return filesUnder(path).map((name) => {
        const stats = statSync(name, { bigint: true });
        this.#identities.add(identityOf(stats));
        return fileNamed(name, Number(stats.size));
      });
    });
  }

  /** Standard input, a named pipe or a file, to be read from start to end. `load` can follow a look at its start. */
  async openPipe(path: string): Promise<Pipe> {
    const isStandard = path === STANDARD_STREAM;
    const name = isStandard ? 'standard input' : path;
    if (isStandard && process.stdin.isTTY) throw usageError('"-" reads standard input, but nothing is piped in.');
    const open = async (): Promise<Readable> => {
      const fd = isStandard ? process.stdin.fd : await whileBlocking(() => Promise.resolve(openSync(path, 'r')));
      const isFile = this.#remember(fd).isFile();
      if (isStandard) return process.stdin;
      // A read of a named pipe as a file could not be given up.
      return isFile
        ? createReadStream('', { fd, highWaterMark: 2 ** 20 })
        : new (await import('node:net')).Socket({ fd, writable: false });
    };
    const pipe = this.#pipes.get(path) ?? new Pipe(name, await attempt(`read ${name}`, open));
    this.#pipes.set(path, pipe);
    return pipe;
  }

  async openVideo(path: string): Promise<Video> {
    const stats = await attempt(`read ${path}`, () => statSync(path, { bigint: true }));
    if (!stats.isFile()) throw new CliError(`Cannot read ${path}: ffmpeg must be given a video as an ordinary file.`);
    this.#identities.add(identityOf(stats));
    const video = this.#videos.get(path) ?? (await (await import('./video/probe.js')).probe(path));
    this.#videos.set(path, video);
    return video;
  }

  close(): void {
    for (const pipe of this.#pipes.values()) pipe.close();
    for (const descriptor of this.#descriptors.splice(0)) closeSync(descriptor);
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
    const { name } = pipe;
    const chunks: Buffer[] = [];
    let length = 0;
    for await (const chunk of pipe.read()) {
      chunks.push(chunk);
      if ((length += chunk.length) > MAX_FILE_BYTES) pipe.close();
      checkSize(length, name);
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
  const record = readRecord(folder);
  if (record) throw new CliError(describeProgress(folder, record));
  const names = filesIn(folder);
  const frames = names.filter((name) => !name.startsWith('.') && isPicture(name));
  if (frames.length === 0)
    throw new CliError(`The folder ${folder} holds no PNG, JPEG or TIFF frames, and is no Zarr store.`);
  const sameStem = indexByStem(names.filter((name) => !isPicture(name)));
  const sidecars = new Set(frames.flatMap((name) => companions(name, sameStem(name))));
  return [...frames, ...sidecars].map((name) => join(folder, name));
}
