import {
  accessSync,
  closeSync,
  constants,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  statSync,
  unlinkSync,
  type BigIntStats,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { attempt, CliError, usageError } from '../errors.js';
import { STANDARD_STREAM, type Sources } from './source.js';

/** Where an output will go. */
export interface Destination {
  /** As the user knows it. */
  name: string;
  /** With links followed, so that they stay links. */
  path: string;
  /** A `file` is replaced in one step. Standard output and a `device`, such as a named pipe, can only be written to. */
  kind: 'file' | 'device' | 'standard output';
  /** The permissions of the file that is there now, if there is one. */
  oldMode?: number;
  /** Whether the folder of `path` has yet to be made. */
  needsFolder?: boolean;
}

/** Checks each output of a command before the work starts, so that a bad path costs no time. */
export class Destinations {
  readonly #sources: Sources;
  readonly #force: boolean;
  readonly #claimed = new Set<string>();
  readonly #writable = new Set<string>();

  constructor(sources: Sources, { force = false }: { force?: boolean }) {
    this.#sources = sources;
    this.#force = force;
  }

  /** `newFolder` allows the file's own folder, but none above it, to be missing. */
  async claim(name: string, { newFolder = false } = {}): Promise<Destination> {
    const destination = await attempt(`write ${name}`, () => this.#locate(name, newFolder));
    if (this.#claimed.has(destination.path)) {
      throw usageError(`Two outputs would go to ${name === STANDARD_STREAM ? 'standard output' : name}.`);
    }
    this.#claimed.add(destination.path);
    return destination;
  }

  #locate(name: string, newFolder: boolean): Destination {
    if (name === STANDARD_STREAM) return { name, path: name, kind: 'standard output' };
    if (name === '') throw usageError('The name of an output is empty.');
    const old = statSync(name, { bigint: true, throwIfNoEntry: false });
    if (old) return this.#locateOld(name, old);
    if (endsInSlash(name))
      throw new CliError(`Cannot write ${name}: it names a folder. For a folder of frames, add --to png.`);

    const target = followLinks(name);
    const needsFolder = newFolder && !exists(dirname(target));
    const folder = needsFolder ? dirname(dirname(target)) : dirname(target);
    if (!exists(folder)) throw new CliError(`Cannot write ${name}: the folder ${folder} does not exist.`);
    const realFolder = realpathSync.native(folder);
    this.#checkWritable(realFolder);
    const path = join(realFolder, needsFolder ? basename(dirname(target)) : '', basename(target));
    return { name, path, kind: 'file', needsFolder };
  }

  #locateOld(name: string, old: BigIntStats): Destination {
    if (old.isDirectory()) throw new CliError(`Cannot write ${name}: it is a folder.`);
    accessSync(name, constants.W_OK);
    if (!old.isFile()) return { name, path: resolve(name), kind: 'device' };
    if (this.#sources.includes(old) && !this.#force) {
      throw usageError(`${name} is an input. Choose another output, or add --force to overwrite it.`);
    }
    const path = realpathSync.native(name);
    this.#checkWritable(dirname(path));
    return { name, path, kind: 'file', oldMode: Number(old.mode) & 0o777 };
  }

  /** Permissions do not tell the whole story, so this makes a file and removes it. */
  #checkWritable(folder: string): void {
    if (this.#writable.has(folder)) return;
    const path = temporaryPath(folder);
    closeSync(openSync(path, 'wx'));
    unlinkSync(path);
    this.#writable.add(folder);
  }
}

export function temporaryPath(folder: string): string {
  return join(folder, `.dtnn-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

export function endsInSlash(name: string): boolean {
  return name.endsWith('/') || (process.platform === 'win32' && name.endsWith('\\'));
}

function exists(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false }) !== undefined;
}

/** Where a chain of links to a missing file ends. `realpath` would refuse it. */
function followLinks(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return followLinks(resolve(realpathSync.native(dirname(path)), readlinkSync(path)));
}
