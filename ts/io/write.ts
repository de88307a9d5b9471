import { DtnnError } from '../base/errors.js';
import { entryCount, formatShape, type NumericArray, type Tensor } from '../base/tensor.js';
import { noteOfLosses, rowsFirst } from './carry.js';
import { changesColours, inColoursOf } from './colours.js';
import { opacitiesOf } from './damage.js';
import type { Dataset, OutputFile } from './dataset.js';
import { chooseEncoding } from './encoding.js';
import type { Chunks, Destination, Format, Metadata } from './format.js';
import type { WriteOptions } from './options.js';
import { read } from './read.js';
import { entryNamed, formatOf, knownExtensions, type Entry } from './registry.js';
import { renderingOf, type Rendering } from './rendering.js';
import { partsOf, writeStacked } from './stacked.js';
import { concatenate } from './support/bytes.js';
import { sameShape, transpose } from './support/layout.js';
import { extensionOf, hasExtension } from './support/names.js';
import { unsupported, writing } from './support/refusals.js';
import { finiteRange } from './support/values.js';
import { portableName } from './support/variables.js';

interface Plan {
  format: Format;
  destination: Destination;
  sameFormat: boolean;
  /** Of the tensor's axes in the file, if it is not their own. */
  order?: number[];
  rendering?: Rendering;
  names: string[];
}

function chooseEntry({ name = '', format, like }: WriteOptions): Entry {
  // Both NIfTI and ENVI have pairs of .hdr and .img.
  const open =
    !(formatOf(name) ?? extensionOf(name)) || (like?.format === 'nifti' && hasExtension(name, '.hdr', '.img'));
  const chosen = format ?? (open ? like?.format : formatOf(name));
  if (chosen) return entryNamed(chosen);
  throw unsupported(`The name "${name}" does not tell a format. End it in one of ${knownExtensions()}.`);
}

/** From one format of pictures to another, samples go as they are shown. */
function renderingFor({ colours, dtypes }: Format, { like, dtype }: WriteOptions): Rendering | undefined {
  if (!colours || !like?.metadata) return undefined;
  if (dtype !== undefined || dtypes.includes(like.dtype)) return renderingOf(like, dtype ?? like.dtype);
  // An image of 16 bits would be clamped to white in a format of 8.
  const { appearance } = like.metadata as Metadata;
  const isDeep = appearance && like.dtype === 'uint16' && (finiteRange(like.data)?.[1] ?? Infinity) > 255;
  return renderingOf(
    isDeep
      ? { ...like, metadata: { ...like.metadata, appearance: { ...appearance, bits: appearance.bits ?? 16 } } }
      : like,
    dtypes[0],
  );
}

/** Whether a greater sample may be shown as a lesser one. */
function reordersValues({ metadata }: Dataset, rendering: Rendering | undefined): boolean {
  const { palette, whiteIsZero } = (metadata as Metadata | undefined)?.appearance ?? {};
  return rendering !== undefined && Boolean(palette ?? whiteIsZero);
}

async function makePlan(shape: readonly number[], options: WriteOptions): Promise<Plan> {
  const { like, dtype } = options;
  if (like && !sameShape(like.shape, shape)) {
    throw new DtnnError(
      'SHAPE_MISMATCH',
      `A tensor of ${formatShape(shape)} cannot be written like one of ${formatShape(like.shape)}.`,
    );
  }
  const entry = chooseEntry(options);
  const [extension] = entry.extensions;
  const name = options.name ?? `output${extension}`;
  const load = async (each: Entry): Promise<Format> => (await writing(name, each.load)).format;
  const format = await load(entry);
  const sameFormat = like !== undefined && (await load(entryNamed(like.format))) === format;
  const source = (like?.metadata ?? {}) as Metadata;
  const rendering = sameFormat ? undefined : renderingFor(format, options);
  if (options.rounding && like && (reordersValues(like, rendering) || changesColours(format, like))) {
    const advice = 'Write them in the format of the input, or as an array.';
    throw unsupported(`Bounds cannot be written as ${entry.name}: in its colours they would not be bounds. ${advice}`);
  }
  const shown = rendering?.like ?? like;
  const order = rowsFirst(source, format, shape.length);
  const ordered = <Item>(items: readonly Item[]): Item[] => order?.map((axis) => items[axis]) ?? [...items];
  const destination: Destination = {
    name,
    hasKnownExtension: formatOf(name) !== undefined,
    format: entry.name,
    extension,
    shape: ordered(shown?.shape ?? shape),
    dtype: dtype ?? shown?.dtype,
    axes: shown?.axes && ordered(shown.axes),
    raster: order ? { ...source.raster, grid: undefined } : source.raster,
    appearance: source.appearance,
    dates: source.dates,
    opacities: like?.metadata ? opacitiesOf(like) : undefined,
    variable:
      options.variable ?? (sameFormat || like?.variable === undefined ? like?.variable : portableName(like.variable)),
    details: sameFormat ? source.details : undefined,
  };
  const names = await writing(destination.name, () => {
    if (dtype !== undefined && !format.dtypes.includes(dtype)) {
      throw new DtnnError(
        'INVALID_OPTION',
        `The ${entry.name} format cannot store ${dtype}. It stores ${format.dtypes.join(', ')}.`,
      );
    }
    return format.plan?.(destination) ?? [destination.name];
  });
  return { format, destination, sameFormat, order, rendering, names };
}

function checkTensor(tensor: Partial<Tensor<NumericArray>>): void {
  const { data, shape } = tensor;
  if (
    !ArrayBuffer.isView(data) ||
    !Array.isArray(shape) ||
    !shape.every((length) => Number.isInteger(length) && length > 0)
  ) {
    throw new DtnnError('INVALID_TENSOR', 'A tensor to write is { data, shape }: a typed array and positive lengths.');
  }
  if ('stride' in tensor || ('order' in tensor && tensor.order !== 'row-major')) {
    throw new DtnnError('INVALID_TENSOR', 'A tensor to write must be row-major, without strides.');
  }
  if (data.length !== entryCount(shape)) {
    throw new DtnnError(
      'SHAPE_MISMATCH',
      `A tensor of ${formatShape(shape)} has ${entryCount(shape)} entries, not ${data.length}.`,
    );
  }
}

export function toOutputFile(name: string, content: Chunks): OutputFile {
  // Blob refuses shared memory, which the tensor may be in.
  const chunks = content.map((chunk) =>
    chunk.buffer instanceof ArrayBuffer ? (chunk as Uint8Array<ArrayBuffer>) : chunk.slice(),
  );
  let whole = chunks.length === 1 ? chunks[0] : undefined;
  return {
    name,
    chunks,
    get bytes() {
      return (whole ??= concatenate(chunks));
    },
  };
}

/** The names of the files that `write` would give (for Zarr, of their folder), or its refusal of the name, format, type or shape. */
export async function outputNames(shape: readonly number[], options: WriteOptions): Promise<string[]> {
  return (await makePlan(shape, options)).names;
}

/** Encodes a row-major tensor as one file, an ENVI pair, a file for each frame, or the files of a Zarr store. */
export async function write(tensor: Tensor<NumericArray>, options: WriteOptions): Promise<OutputFile[]> {
  checkTensor(tensor);
  const { format, destination, sameFormat, order, rendering, names } = await makePlan(tensor.shape, options);
  const { like } = options;
  if (like && sameFormat && partsOf(like).length > 1) {
    return writeStacked(tensor, { ...options, like, format: destination.format }, { read, write });
  }
  // Each frame may have the same thing to say.
  const notes = new Set<string>();
  const note = (text: string): void => void notes.add(text);
  const others =
    like?.variables
      ?.filter(({ name }) => !partsOf(like).some(({ variable }) => variable === name))
      .map(({ name }) => name) ?? [];
  if (others.length && !sameFormat) note(`The other variables are left out: ${others.join(', ')}.`);
  const losses = !sameFormat && noteOfLosses(like?.metadata ?? {}, format);
  if (losses) note(losses);
  const contents = await writing(destination.name, () => {
    const plain = rendering?.apply(tensor.data, note) ?? { data: tensor.data, shape: tensor.shape };
    const settings = { ...options, like: rendering?.like ?? like, onNote: note };
    const source = inColoursOf(format, order ? transpose(plain, order) : plain, settings);
    const encoding = chooseEncoding(source.data, format, destination, settings, sameFormat);
    return format.write(source, {
      ...destination,
      ...encoding,
      rounding: options.rounding,
      history: options.history,
      holdsMarks: like?.dtype === 'bool',
      note,
    });
  });
  for (const text of notes) options.onNote?.(text);
  if (!Array.isArray(contents)) {
    const folder = destination.name.replace(/[\\/]+$/, '');
    return [...contents].map(([path, content]) => toOutputFile(`${folder}/${path}`, content));
  }
  return contents.map((content, i) => toOutputFile(names[i], content));
}
