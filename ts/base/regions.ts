import { entryCount, rowMajorStrides, type NumericArray } from './tensor.js';

/** A box of entries in an array, by its first index and its length along each axis. */
export interface Region {
  start: readonly number[];
  shape: readonly number[];
}

/** A region with its entries, row-major. */
export interface Block<Data extends NumericArray = NumericArray> extends Region {
  data: Data;
}

export function whole(shape: readonly number[]): Region {
  return { start: shape.map(() => 0), shape };
}

export function intersection(first: Region, second: Region): Region {
  const start = first.start.map((from, axis) => Math.max(from, second.start[axis]));
  const end = ({ start, shape }: Region, axis: number): number => start[axis] + shape[axis];
  return { start, shape: start.map((from, axis) => Math.max(Math.min(end(first, axis), end(second, axis)) - from, 0)) };
}

/** Every index into a shape, row-major. A shape without axes has one. */
export function* indicesOf(shape: readonly number[]): Generator<number[]> {
  const strides = rowMajorStrides(shape);
  for (let position = 0, count = entryCount(shape); position < count; position++) {
    yield strides.map((stride, axis) => Math.floor(position / stride) % shape[axis]);
  }
}

/** The chunks of a regular grid that a region touches, row-major. Those at an array's end reach beyond it. */
export function* chunksIn(region: Region, chunk: readonly number[]): Generator<Region & { index: number[] }> {
  const first = region.start.map((from, axis) => Math.floor(from / chunk[axis]));
  const counts = first.map((from, axis) => Math.ceil((region.start[axis] + region.shape[axis]) / chunk[axis]) - from);
  for (const offset of indicesOf(counts)) {
    const index = offset.map((step, axis) => first[axis] + step);
    yield { index, start: index.map((at, axis) => at * chunk[axis]), shape: chunk };
  }
}

/** Copies the entries that two blocks of one type have in common, and that lie `within` a region. */
export function copyOverlap(source: Block, target: Block, within: Region = target): void {
  const { start, shape } = intersection(intersection(source, target), within);
  const size = source.data.BYTES_PER_ELEMENT;
  // The last axes that both blocks hold whole, and the one before them, are one run in memory.
  let outer = Math.max(shape.length - 1, 0);
  while (outer > 0 && shape[outer] === source.shape[outer] && shape[outer] === target.shape[outer]) outer--;
  const run = entryCount(shape.slice(outer)) * size;
  const [from, to] = [source, target].map((block) => {
    const steps = rowMajorStrides(block.shape).map((stride) => stride * size);
    const first = start.reduce((sum, at, axis) => sum + (at - block.start[axis]) * steps[axis], 0);
    const { buffer, byteOffset, byteLength } = block.data;
    return { bytes: new Uint8Array(buffer, byteOffset, byteLength), steps, first };
  });
  const visit = (axis: number, read: number, write: number): void => {
    if (axis === outer) to.bytes.set(from.bytes.subarray(read, read + run), write);
    else for (let i = 0; i < shape[axis]; i++) visit(axis + 1, read + i * from.steps[axis], write + i * to.steps[axis]);
  };
  if (run) visit(0, from.first, to.first);
}

export function isSameRegion(first: Region, second: Region): boolean {
  return String([first.start, first.shape]) === String([second.start, second.shape]);
}

/** A new array of the same type. */
export function arrayLike<Data extends NumericArray>(data: Data, length: number): Data {
  // By its tag, since a subclass such as Node's Buffer has another constructor and another `slice`.
  const types = globalThis as unknown as Record<string, new (length: number) => Data>;
  return new types[data[Symbol.toStringTag]](length);
}

/** The entries of a region, with `fill` where it lies outside the block. It copies only if it must. */
export function cut<Data extends NumericArray>(block: Block<Data>, region: Region, fill?: number | bigint): Data {
  if (isSameRegion(block, region)) return block.data;
  const data = arrayLike(block.data, entryCount(region.shape));
  if (fill !== undefined) data.fill(fill as never);
  copyOverlap(block, { ...region, data });
  return data;
}

/** A shape of at most `entries`, made by halving the longest side. */
export function chunkShape(shape: readonly number[], entries = 2 ** 19): number[] {
  const chunk = shape.map((length) => Math.max(length, 1));
  while (entryCount(chunk) > entries) {
    const axis = chunk.indexOf(Math.max(...chunk));
    chunk[axis] = Math.ceil(chunk[axis] / 2);
  }
  return chunk;
}

/** A region in slabs across its first axis, of about `entries` each and cut at multiples of `step`. */
export function* slabsOf(region: Region, entries: number, step = 1): Generator<Region> {
  if (!region.shape.length) {
    yield region;
    return;
  }
  const rest = region.shape.slice(1);
  const rows = Math.max(Math.floor(entries / entryCount(rest) / step), 1) * step;
  const ends = rest.map((length, axis) => region.start[axis + 1] + length);
  for (const slab of chunksIn(region, [rows, ...ends])) yield intersection(slab, region);
}
