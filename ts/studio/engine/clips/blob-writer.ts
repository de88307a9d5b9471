/** So many bytes are gathered before the browser takes them over. */
export const CHUNK_BYTES = 2 ** 23;

/** Makes a file of any size in little of the page's memory: the browser keeps a blob apart, and a large one on disk. */
export class BlobWriter {
  #blob = new Blob();
  #pending: BlobPart[] = [];
  #size = 0;

  get size(): number {
    return this.#size;
  }

  /** It keeps `bytes` until the next chunk is full. */
  append(bytes: Uint8Array<ArrayBuffer>): void {
    this.#pending.push(bytes);
    this.#size += bytes.length;
    if (this.#size - this.#blob.size >= CHUNK_BYTES) this.finish();
  }

  /** A container goes back to its start, to write lengths that it knows only at the end. */
  write(bytes: Uint8Array<ArrayBuffer>, position: number): void {
    const before = this.finish();
    const padding = new Uint8Array(Math.max(position - before.size, 0));
    this.#blob = new Blob([before.slice(0, position), padding, bytes, before.slice(position + bytes.length)]);
    this.#size = this.#blob.size;
  }

  finish(): Blob {
    return (this.#blob = new Blob([this.#blob, ...this.#pending.splice(0)]));
  }
}
