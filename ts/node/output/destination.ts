import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fstatSync,
  lstatSync,
  openSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  statSync,
  unlinkSync,
  type BigIntStats,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { filesUnder, isStore } from '../arrays/store.js';
import { attempt, failed, invalid } from '../errors.js';
import { STANDARD_STREAM } from '../input/paths.js';
import type { Sources } from '../input/sources.js';

/** Where an output will go. */
export interface Destination {
  /** As the user knows it. */
  name: string;
  /** With links followed, so that they stay links. */
  path: string;
  /** A `file` is replaced in one step, and so is a `store`, which is a folder. Standard output and a `device`, such as a named pipe, can only be written to. */
  kind: 'file' | 'store' | 'device' | 'standard output';
  /** For a name such as /dev/stderr, the open file that it stands for, which is written where it now is. */
  descriptor?: number;
  /** The permissions of the file that is there now, if there is one. */
  oldMode?: number;
  /** Whether the folder of `path` has yet to be made. */
  needsFolder?: boolean;
}

/** Checks each output before the work starts, so that a bad path costs no time. */
export class Destinations {
  readonly sources: Sources;
  readonly #overwrite: boolean;
  readonly #claimed: Set<string>;
  readonly #writable = new Set<string>();

  constructor(sources: Sources, overwrite: boolean, claimed: Iterable<string> = []) {
    this.#claimed = new Set(claimed);
    this.sources = sources;
    this.#overwrite = overwrite;
  }

  /** Runs a step that saves what it claims, so that its paths are free again afterwards. */
  briefly<Result>(step: (destinations: Destinations) => Promise<Result>): Promise<Result> {
    return step(new Destinations(this.sources, this.#overwrite, this.#claimed));
  }

  /** `newFolder` allows the file's own folder, but none above it, to be missing. `store` claims a whole folder. */
  async claim(name: string, { newFolder = false, store = false } = {}): Promise<Destination> {
    const destination = await attempt(`write ${name}`, () =>
      store ? this.#locateStore(name) : this.#locate(name, newFolder),
    );
    if (this.#claimed.has(destination.path)) {
      throw invalid(`Two outputs would go to ${destination.kind === 'standard output' ? 'standard output' : name}.`);
    }
    this.#claimed.add(destination.path);
    return destination;
  }

  #locate(name: string, newFolder: boolean): Destination {
    const descriptor = name === STANDARD_STREAM ? 1 : descriptorOf(name);
    if (descriptor === 1) return { name, path: STANDARD_STREAM, kind: 'standard output' };
    // The shell may have opened a log for appending, which must not be replaced or opened anew.
    if (descriptor !== undefined && fstatSync(descriptor).isFile())
      return { name, path: `/dev/fd/${descriptor}`, kind: 'device', descriptor };
    if (name === '') throw invalid('The name of an output is empty.');
    const old = statSync(name, { bigint: true, throwIfNoEntry: false });
    if (old) return this.#locateOld(name, old);
    if (endsInSlash(name))
      throw failed(`Cannot write ${name}: it names a folder. For a folder of frames, give \`format: 'png'\`.`);

    const target = followLinks(name);
    const needsFolder = newFolder && !exists(dirname(target));
    const folder = needsFolder ? dirname(dirname(target)) : dirname(target);
    if (!exists(folder)) throw failed(`Cannot write ${name}: the folder ${folder} does not exist.`);
    const realFolder = realpathSync.native(folder);
    this.#checkWritable(realFolder);
    const path = join(realFolder, needsFolder ? basename(dirname(target)) : '', basename(target));
    return { name, path, kind: 'file', needsFolder };
  }

  #locateOld(name: string, old: BigIntStats): Destination {
    if (old.isDirectory()) throw failed(`Cannot write ${name}: it is a folder.`);
    accessSync(name, constants.W_OK);
    if (!old.isFile()) return { name, path: resolve(name), kind: 'device' };
    return this.#replacing(name, old, [old], 'file');
  }

  /** Only a store or an empty folder is replaced, since all that it holds is lost. */
  #locateStore(name: string): Destination {
    const path = join(dirname(name), basename(name));
    const old = statSync(path, { bigint: true, throwIfNoEntry: false });
    if (!old) return { ...this.#locate(path, false), kind: 'store' };
    if (!old.isDirectory() || !(isStore(name) || readdirSync(name).length === 0)) {
      throw failed(`Cannot write ${name}: it exists, and is not a Zarr store.`);
    }
    accessSync(name, constants.W_OK);
    return this.#replacing(
      name,
      old,
      filesUnder(name).map((file) => statSync(file, { bigint: true })),
      'store',
    );
  }

  /** `lost` are the files that will be gone. */
  #replacing(name: string, old: BigIntStats, lost: BigIntStats[], kind: 'file' | 'store'): Destination {
    if (lost.some((file) => this.sources.includes(file)) && !this.#overwrite) {
      throw invalid(`${name} is an input. Choose another output, or give \`overwrite\` to replace it.`);
    }
    const path = realpathSync.native(name);
    this.#checkWritable(dirname(path));
    return { name, path, kind, oldMode: Number(old.mode) & 0o777 };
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

function endsInSlash(name: string): boolean {
  return name.endsWith('/') || (process.platform === 'win32' && name.endsWith('\\'));
}

function exists(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false }) !== undefined;
}

/** The number of the open file that a name such as /dev/stdout stands for, directly or through links. */
function descriptorOf(name: string): number | undefined {
  const standard = ['/dev/stdin', '/dev/stdout', '/dev/stderr'].indexOf(resolve(name));
  const number = new RegExp(`^/(?:dev|proc/self|proc/${process.pid})/fd/(\\d+)$`).exec(resolve(name))?.[1];
  if (standard >= 0 || number !== undefined) return Number(number ?? standard);
  // A link that leads nowhere, or in a circle, is not followed.
  if (!existsSync(name) || !lstatSync(name).isSymbolicLink()) return undefined;
  return descriptorOf(resolve(realpathSync.native(dirname(name)), readlinkSync(name)));
}

/** Where a chain of links to a missing file ends. `realpath` would refuse it. */
function followLinks(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return followLinks(resolve(realpathSync.native(dirname(path)), readlinkSync(path)));
}
