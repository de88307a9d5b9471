import type { Dataset, File, Group, ready } from 'h5wasm';
import { DtnnError } from '../../base/errors.js';
import { bytesOf } from './bytes.js';
import type { OpenFile } from './open-file.js';
import { malformed } from './refusals.js';

export type Library = Awaited<typeof ready>;

export function isDataset(entity: unknown): entity is Dataset {
  return (entity as { type?: string } | null | undefined)?.type === 'Dataset';
}

export function isGroup(entity: unknown): entity is Group {
  return (entity as { type?: string } | null | undefined)?.type === 'Group';
}

async function load(): Promise<{ library: Library; FileClass: typeof File }> {
  try {
    // h5wasm is 4 MB, so it is loaded only for a file that needs it.
    const h5wasm = await import('h5wasm');
    return { library: await h5wasm.ready, FileClass: h5wasm.File };
  } catch (cause) {
    const advice = "A content security policy must allow 'wasm-unsafe-eval'.";
    throw new DtnnError('WASM_UNAVAILABLE', `The HDF5 library could not be started here. ${advice}`, { cause });
  }
}

/** Runs calls into HDF5, which otherwise prints its errors and carries on, with zeros for what it could not read. */
function guarded<Result>(library: Library, step: () => Result): Result {
  library.activate_throwing_error_handler();
  try {
    return step();
  } catch (cause) {
    // HDF5 gives a stack of errors, of which the last is the root cause.
    const reason = cause instanceof Error ? [...cause.message.matchAll(/#\d+: .*?\(\): (.*)/g)].at(-1)?.[1] : undefined;
    if (!reason || /allocation failed/.test(reason)) throw cause;
    throw malformed(`The HDF5 data is damaged or cannot be read: ${reason}.`);
  } finally {
    library.deactivate_throwing_error_handler();
  }
}

/** What Emscripten's file system asks of a file in memory. */
interface MemoryNode {
  usedBytes: number;
  node_ops: { setattr: (node: MemoryNode, changes: { size?: number }) => void };
  stream_ops: Record<
    'read' | 'write',
    (stream: unknown, heap: Int8Array, at: number, length: number, position: number) => number
  >;
}

/** Puts a file at a path of HDF5's file system, without a copy of its content. */
function mount({ FS }: Library, path: string, file: OpenFile): void {
  FS.writeFile(path, new Uint8Array());
  const node = FS.lookupPath(path, {}).node as unknown as MemoryNode;
  const within = (heap: Int8Array, at: number, length: number): Uint8Array => bytesOf(heap.subarray(at, at + length));
  const write = (bytes: Uint8Array, position: number): number => {
    file.write?.(position, bytes);
    node.usedBytes = Math.max(node.usedBytes, position + bytes.length);
    return bytes.length;
  };
  node.usedBytes = file.size;
  node.node_ops = {
    ...node.node_ops,
    // HDF5 lengthens a file to the end of what it has set aside. Bytes beyond that end do no harm.
    setattr: (_, { size = 0 }) => size > node.usedBytes && write(new Uint8Array(1), size - 1),
  };
  node.stream_ops = {
    ...node.stream_ops,
    read(_, heap, at, length, position) {
      const bytes = file.read(position, length);
      within(heap, at, length).set(bytes);
      return bytes.length;
    },
    write: (_, heap, at, length, position) => write(within(heap, at, length), position),
  };
}

let filesOpened = 0;

/** A file in h5wasm's in-memory file system, which holds it until `close`. */
export class Hdf5File {
  private isOpen = true;

  private constructor(
    readonly library: Library,
    private readonly root: File,
  ) {}

  /** `r` reads the bytes, `a` changes a copy of them, and `w` starts an empty file. */
  static open(mode: 'r' | 'a' | 'w', bytes: Uint8Array = new Uint8Array()): Promise<Hdf5File> {
    return Hdf5File.start(mode, ({ FS }, path) => FS.writeFile(path, bytes));
  }

  /** Reads a file where it lies, and changes it there if it can be written to. */
  static over(file: OpenFile): Promise<Hdf5File> {
    return Hdf5File.start(file.write ? 'a' : 'r', (library, path) => mount(library, path, file));
  }

  private static async start(
    mode: 'r' | 'a' | 'w',
    place: (library: Library, path: string) => void,
  ): Promise<Hdf5File> {
    const { library, FileClass } = await load();
    const path = `/dtnn-${filesOpened++}.h5`;
    place(library, path);
    try {
      // NetCDF will not add to a file that does not track the order of its contents.
      const root = guarded(library, () => new FileClass(path, mode, { track_order: mode === 'w' }));
      return new Hdf5File(library, root);
    } catch (error) {
      library.FS.unlink(path);
      throw error;
    }
  }

  /** Every call into the file goes through here. The step must not be asynchronous. */
  use<Result>(step: (root: Group) => Result): Result {
    return guarded(this.library, () => step(this.root));
  }

  /** The content, after which only `close` may be called. */
  finish(): Uint8Array {
    this.isOpen = false;
    guarded(this.library, () => this.root.close());
    return this.library.FS.readFile(this.root.filename);
  }

  close(): void {
    try {
      if (this.isOpen) guarded(this.library, () => this.root.close());
    } finally {
      this.library.FS.unlink(this.root.filename);
    }
  }
}
