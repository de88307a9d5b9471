import type { Dataset, Metadata } from 'h5wasm';
import { copyOverlap, cut, slabsOf, type Block, type Region } from '../../../../base/regions.js';
import { entryCount, type NumericArray } from '../../../../base/tensor.js';
import type { DataType } from '../../../dataset.js';
import { decodeEntries, encodeEntries, isDataType, traits } from '../../../support/dtypes.js';
import type { Hdf5File } from '../../../support/hdf5.js';
import { checkLimit, claimedSize, unsupported } from '../../../support/refusals.js';

// Entries cross as bytes, since h5wasm's own accessors know neither float16 nor booleans. They cross in slabs, since
// its heap is at most 2 GiB and never shrinks.

const SLAB_ENTRIES = 2 ** 22;

/** By the codes of HDF5's classes of types. */
// prettier-ignore
const CLASSES = ['int', 'float', 'time', 'string', 'bitfield', 'opaque', 'compound', 'reference', 'enum', 'ragged', 'array'];

/** Deflate, shuffle, Fletcher-32, Szip, N-bit and scale-offset. Higher codes are plugins. */
const LAST_BUILT_IN_FILTER = 6;

/** A `DataType`, or what else the entries are. */
export function typeOf({ type, size, signed, enum_type, compound_type }: Metadata): string {
  const kind = CLASSES.at(type) ?? 'unknown';
  if (kind === 'int' || kind === 'float') return `${kind === 'int' && !signed ? 'u' : ''}${kind}${8 * size}`;
  if (
    size === 1 &&
    Object.keys(enum_type?.members ?? {})
      .sort()
      .join() === 'FALSE,TRUE'
  )
    return 'bool';
  return /^r(eal)?,i(mag)?$/.test(compound_type?.members.map(({ name }) => name).join() ?? '') ? 'complex' : kind;
}

function checkReadable(dataset: Dataset, maxBytes: number): DataType {
  const { chunks, size, virtual_sources } = dataset.metadata;
  const name = dataset.path.slice(1);
  // HDF5 would give the fill value for all that it cannot find.
  if (virtual_sources) throw unsupported(`${name} is a virtual dataset. Give a file that holds the data itself.`);
  const plugin = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
  if (plugin) {
    const filter = plugin.name.split(/[;:]/)[0] || `number ${plugin.id}`;
    throw unsupported(
      `${name} needs the HDF5 filter ${filter}, which is not built in. Save it with gzip, or with none.`,
    );
  }
  checkLimit(`A chunk of ${name}`, entryCount(chunks ?? []) * size, maxBytes);
  const type = typeOf(dataset.metadata);
  if (!isDataType(type)) throw unsupported(`${name} does not hold plain numbers.`);
  return type;
}

type Transfer = (
  pointer: bigint,
  ...selection: [count: bigint[] | null, offset: bigint[] | null, stride: null | bigint[]]
) => void;

/** Lends a step room for a slab in HDF5's heap. */
function withRoom(file: Hdf5File, { start, shape }: Region, length: number, step: Transfer): void {
  const pointer = file.library._malloc(length);
  if (!pointer) throw new RangeError('Allocation failed in HDF5.');
  const selection = (values: readonly number[]): bigint[] | null => (values.length ? values.map(BigInt) : null);
  try {
    step(BigInt(pointer), selection(shape), selection(start), selection(shape.map(() => 1)));
  } finally {
    file.library._free(pointer);
  }
}

export function readEntries(file: Hdf5File, dataset: Dataset, region: Region, maxBytes: number): NumericArray {
  const dtype = checkReadable(dataset, maxBytes);
  const { size, array } = traits[dtype];
  const data = new array(claimedSize(region.shape, size, maxBytes) / size);
  for (const slab of slabsOf(region, SLAB_ENTRIES, dataset.metadata.chunks?.[0])) {
    const length = entryCount(slab.shape) * size;
    withRoom(file, slab, length, (pointer, ...selection) => {
      file.library.get_dataset_data(dataset.file_id, dataset.path, ...selection, pointer);
      const bytes = file.library.HEAPU8.subarray(Number(pointer), Number(pointer) + length);
      copyOverlap({ ...slab, data: decodeEntries(bytes, dtype) }, { ...region, data });
    });
  }
  return data;
}

export function writeEntries(file: Hdf5File, dataset: Dataset, block: Block, dtype: DataType): void {
  for (const slab of slabsOf(block, SLAB_ENTRIES, dataset.metadata.chunks?.[0])) {
    const bytes = encodeEntries(cut(block, slab), dtype);
    withRoom(file, slab, bytes.length, (pointer, ...selection) => {
      file.library.HEAPU8.set(bytes, Number(pointer));
      file.library.set_dataset_data(dataset.file_id, dataset.path, ...selection, pointer);
    });
  }
}
