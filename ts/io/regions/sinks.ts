import { DtnnError } from '../../base/errors.js';
import { chunksIn, type Block, type Region } from '../../base/regions.js';
import type { NumericArray } from '../../base/tensor.js';
import { packingOf, reinterpret } from '../formats/grids/cf/packing.js';
import { repack } from '../formats/grids/cf/repacking.js';
import { pathIn, type StorePlan } from '../formats/grids/container.js';
import { checkNames } from '../formats/grids/containers.js';
import { gridToCopy } from '../formats/grids/copy.js';
import { encodeChunks } from '../formats/grids/zarr/chunks.js';
import { planNew } from '../formats/grids/zarr/index.js';
import { isFloat, traits } from '../support/dtypes.js';
import type { OpenFile } from '../support/open-file.js';
import { hasNaN } from '../support/values.js';
import { onFile, openAs, openedAs, passingErrors, type Opened } from './source.js';
import type { ArraySink, SinkOptions, StoredArray, ZarrSink, ZarrTarget } from './types.js';

/** A region's values as the array stores them. */
async function toEntries({ data, start, shape }: Block, { array, note }: Opened): Promise<Block> {
  const { dtype, scaling, gap } = packingOf(array);
  let known: NumericArray | undefined;
  const old = async (): Promise<NumericArray> => (known ??= await array.read({ start, shape }));
  const attributes = new Map(array.attributes);
  if (attributes.delete('actual_range')) note(`The actual_range of ${array.name} is still that of its observations.`);
  // Scaling and back may not give the same bits.
  const stored = scaling && traits[dtype].size > 2 ? reinterpret(await old(), array.type, dtype) : undefined;
  const nodata = gap === undefined ? undefined : Number(gap);
  const target = {
    dtype,
    scaling,
    stored,
    nodata,
    reservesNodata: true,
    note: (text: string) => note(`In one region, ${text}`),
  };
  const { entries } = await repack({ data, shape: [...shape] }, target, {
    ...array,
    shape: [...shape],
    attributes,
    read: old,
  });
  if (!isFloat(dtype) && gap === undefined && hasNaN(data)) {
    // The array has no way to mark a gap that is left, so it keeps what it held.
    const before = await old();
    for (let i = 0; i < data.length; i++) if (Number.isNaN(data[i])) entries[i] = before[i];
  }
  return { start, shape, data: entries };
}

export async function updateArray(
  stored: StoredArray,
  copy: Required<OpenFile>,
  { history }: SinkOptions,
): Promise<ArraySink> {
  const source = openedAs(stored);
  if (stored.format === 'zarr') throw new DtnnError('INVALID_OPTION', 'A Zarr store is not one file. Use writeZarr().');
  const grid = await onFile(copy.name, () => openAs(stored.format, [passingErrors(copy)]));
  const isSame = ({ name, shape, type }: (typeof grid.arrays)[number]): boolean =>
    name === source.array.name && type === source.array.type && String(shape) === String(source.array.shape);
  const array = grid.arrays.find(isSame);
  if (!array) {
    grid.close?.();
    throw new DtnnError('SHAPE_MISMATCH', `${copy.name} is not a copy of the array's file.`);
  }
  return {
    async write(region) {
      if (region.changed !== false)
        await onFile(copy.name, async () => grid.overwrite?.(array, await toEntries(region, source)));
    },
    finish: () =>
      onFile(copy.name, () => {
        if (history !== undefined) grid.addHistory?.(history);
        grid.close?.();
      }),
  };
}

function planStore({ grid, array, note }: Opened, { history }: SinkOptions): StorePlan {
  const plan = grid.planCopy?.(array, history);
  if (plan) return plan;
  const copy = gridToCopy(grid, { format: 'zarr', note, history });
  checkNames(copy);
  return planNew(copy, copy.arrays.filter(({ name }) => name === array.name)[0]);
}

export function writeZarr(stored: StoredArray, target: ZarrTarget, options: SinkOptions): ZarrSink {
  const source = openedAs(stored);
  const plan = planStore(source, options);
  const { folder, storage, original } = plan;
  const keysOf = (region: Region): string[] =>
    Array.from(chunksIn(region, storage.chunk), ({ index }) => pathIn(folder, storage.keyOf(index)));
  const isEdge = (index: number, axis: number): boolean =>
    index % storage.chunk[axis] === 0 || index === stored.shape[axis];
  return {
    chunks: storage.chunk,
    keysOf,
    async write(region) {
      if (!region.start.every((from, axis) => isEdge(from, axis) && isEdge(from + region.shape[axis], axis))) {
        throw new DtnnError('SHAPE_MISMATCH', 'A region of a Zarr store must be made of whole chunks.');
      }
      const keys = keysOf(region);
      const copies = region.changed === false ? keys.flatMap((key) => original?.(key) ?? []) : [];
      if (copies.length === keys.length) for (const [n, key] of keys.entries()) await target.set(key, copies[n]);
      else
        for await (const file of encodeChunks(folder, storage, await toEntries(region, source)))
          await target.set(...file);
    },
    async finish() {
      for await (const [key, bytes] of plan.otherFiles()) await target.set(key, bytes);
    },
  };
}
