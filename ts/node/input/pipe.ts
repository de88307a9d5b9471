import type { Readable } from 'node:stream';
import { attempt } from '../errors.js';

/** An input that can be read only once. Its start can be looked at first, to see what it is. */
export class Pipe {
  readonly name: string;
  readonly #stream: Readable;
  readonly #chunks: AsyncIterator<Buffer>;
  readonly #seen: Buffer[] = [];
  #isTaken = false;

  constructor(name: string, stream: Readable) {
    this.name = name;
    this.#stream = stream;
    this.#chunks = stream[Symbol.asyncIterator]() as AsyncIterator<Buffer>;
  }

  /** Whether `read` has begun. */
  get isTaken(): boolean {
    return this.#isTaken;
  }

  /** What is taken here is kept for `read`. */
  async *peek(): AsyncGenerator<Buffer> {
    for (let chunk; (chunk = await this.#next());) {
      this.#seen.push(chunk);
      yield chunk;
    }
  }

  /** From the start. */
  async *read(): AsyncGenerator<Buffer> {
    this.#isTaken = true;
    for (let chunk; (chunk = this.#seen.shift() ?? (await this.#next()));) yield chunk;
  }

  /** Otherwise the process would wait for a writer that has more to give. */
  close(): void {
    this.#stream.destroy();
  }

  async #next(): Promise<Buffer | undefined> {
    const next = await attempt(`read ${this.name}`, () => this.#chunks.next());
    return next.done ? undefined : next.value;
  }
}
