// Code for video and for large arrays is loaded on first use.
import { callback, checkOptionsOf, flag } from '../base/rules.js';
import type { NumericArray, Tensor } from '../base/tensor.js';
import type { Metadata } from '../io/format.js';
import * as io from '../io/index.js';
import type { Report } from '../pipeline/result.js';
import type { Origin } from './arrays/shards.js';
import { invalid } from './errors.js';
import { Sources } from './input/sources.js';
import { Destinations } from './output/destination.js';
import { reserve } from './output/reserve.js';
import { save, type Content } from './output/save.js';
import type { Remarks } from './remarks.js';
import type { ArrayOptions, ByteChunks, Output, SaveOptions, Video, VideoOptions } from './types.js';
import type { Workspace, WorkspaceOptions } from './types.js';
import { isVideoName } from './video/containers.js';
import type { Movie } from './video/probe.js';

/** Reads and saves by path. It knows its inputs and its outputs, so that none replaces another unasked. */
export function createWorkspace(options: WorkspaceOptions = {}): Workspace {
  checkOptionsOf('createWorkspace', options, { overwrite: flag, onNote: callback, onWarning: callback });
  return new FileWorkspace(options);
}

class FileWorkspace implements Workspace {
  readonly #sources = new Sources();
  readonly #destinations: Destinations;
  readonly #remarks: Remarks;
  readonly #movies = new Map<string, Movie>();
  /** The video file behind what was loaded from it, and behind the metadata of what was read from that. */
  readonly #decodedFrom = new WeakMap<object, Movie>();
  readonly #origins = new WeakMap<io.StoredArray, Origin>();
  readonly #contents = new WeakMap<Output, Content>();
  readonly #open = new Set<{ close(): void }>();

  constructor({ overwrite = false, onNote, onWarning }: WorkspaceOptions) {
    this.#destinations = new Destinations(this.#sources, overwrite);
    this.#remarks = { note: (note) => onNote?.(note), warn: (warning) => onWarning?.(warning) };
  }

  async load(path: string): Promise<io.NamedBytes[]> {
    if (!isVideoName(path)) return this.#sources.load(path);
    const movie = await this.#probe(path);
    const files = await (await import('./video/decode.js')).loadMovie(movie, this.#remarks);
    this.#decodedFrom.set(files[0], movie);
    return files;
  }

  async read(source: string | readonly io.NamedBytes[], options?: io.ReadOptions): Promise<io.Dataset> {
    const files = typeof source === 'string' ? await this.load(source) : source;
    const dataset = await io.read(files, options);
    const movie = this.#decodedFrom.get(files[0]);
    if (!movie) return dataset;
    const metadata = dataset.metadata as Metadata;
    if (metadata.levels) metadata.levels.matrix = movie.pictures.color_space;
    this.#decodedFrom.set(metadata, movie);
    const times = (await import('./video/timing.js')).ownTimes(movie);
    const axes = times && dataset.hints?.axes?.map((axis) => (axis.role === 'time' ? { ...axis, times } : axis));
    if (axes) dataset.hints = { ...dataset.hints, axes };
    return dataset;
  }

  async write(path: string, tensor: Tensor<NumericArray>, options?: SaveOptions): Promise<void> {
    await this.#destinations.briefly(async (destinations) => {
      const encode = await this.#reserve(path, tensor.shape, options, destinations);
      await save(await encode(tensor), this.#remarks);
    });
  }

  async reserve(path: string, shape: readonly number[], options?: SaveOptions): ReturnType<Workspace['reserve']> {
    const encode = await this.#reserve(path, shape, options, this.#destinations);
    return async (tensor) => (await encode(tensor)).map((content) => this.#outputOf(content));
  }

  async reserveBytes(path: string): Promise<(chunks: ByteChunks) => Output> {
    const destination = await this.#destinations.claim(path);
    return (chunks) => this.#outputOf({ destination, chunks });
  }

  async save(outputs: readonly Output[]): Promise<void> {
    const contents = outputs.flatMap((output) => this.#contents.get(output) ?? []);
    if (contents.length < outputs.length) throw invalid('An output must be one that this workspace reserved.');
    await save(contents, this.#remarks);
  }

  async openArray(path: string, options: io.OpenOptions = {}): Promise<io.StoredArray> {
    const { files, close: closeFiles } = await this.#sources.open(path);
    const array = await io.openArray(files, { onNote: this.#remarks.note, ...options }).catch((error: unknown) => {
      closeFiles();
      throw error;
    });
    const closeArray = array.close.bind(array);
    array.close = () => {
      if (!this.#open.delete(array)) return;
      closeArray();
      closeFiles();
    };
    this.#open.add(array);
    this.#origins.set(array, { path, files, missing: options.missing });
    return array;
  }

  async completeArray(array: io.StoredArray, path: string, options: ArrayOptions = {}): Promise<Report> {
    const origin = this.#origins.get(array);
    if (!origin) throw invalid('The array must be one that this workspace opened.');
    const { completeArray } = await import('./arrays/complete.js');
    return this.#destinations.briefly((places) => completeArray(array, origin, path, options, places, this.#remarks));
  }

  async openVideo(path: string): Promise<Video | undefined> {
    const { openMovie, openY4m } = await import('./video/open.js');
    const video = isVideoName(path)
      ? openMovie(await this.#probe(path), this.#remarks)
      : await openY4m(await this.#sources.openPipe(path), path);
    if (video) this.#open.add(video);
    return video;
  }

  async writeVideo(
    path: string,
    frames: AsyncIterable<io.Y4mFrame> | Iterable<io.Y4mFrame>,
    options: VideoOptions = {},
  ): Promise<void> {
    const { writeVideo } = await import('./video/write.js');
    await this.#destinations.briefly((places) => writeVideo(path, frames, options, places, this.#remarks));
  }

  close(): void {
    for (const item of [...this.#open]) item.close();
    this.#open.clear();
    this.#sources.close();
  }

  #reserve(
    name: string,
    shape: readonly number[],
    options: SaveOptions | undefined,
    destinations: Destinations,
  ): ReturnType<typeof reserve> {
    const source = options?.like && this.#decodedFrom.get(options.like.metadata as object);
    return reserve(shape, { onNote: this.#remarks.note, ...options, name }, { destinations, source, ...this.#remarks });
  }

  #outputOf(content: Content): Output {
    const output = { path: content.destination.name };
    this.#contents.set(output, content);
    return output;
  }

  async #probe(path: string): Promise<Movie> {
    await this.#sources.handOver(path);
    const movie = this.#movies.get(path) ?? (await (await import('./video/probe.js')).probe(path));
    this.#movies.set(path, movie);
    return movie;
  }
}
