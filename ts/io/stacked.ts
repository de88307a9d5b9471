// Several variables of one file as one tensor, in which each can help to fill the others.
import { DtnnError } from '../base/errors.js';
import { formatShape, type NumericArray, type Tensor } from '../base/tensor.js';
import type { Dataset, NamedBytes, OutputFile } from './dataset.js';
import type { Metadata } from './format.js';
import type { ReadOptions, WriteOptions } from './options.js';
import { dtypeOf, floatFor, traits } from './support/dtypes.js';
import { transpose } from './support/layout.js';
import { numbersOf } from './support/values.js';

const AXIS = 'variable';

function invalid(message: string): DtnnError {
  return new DtnnError('INVALID_OPTION', message);
}

function layoutOf({ shape, axes }: Dataset): string {
  return formatShape(shape) + (axes ? ` (${axes.map(({ name }) => name).join(', ')})` : '');
}

export async function readStacked(
  { variables, ...options }: ReadOptions,
  readOne: (options: ReadOptions) => Promise<Dataset>,
): Promise<Dataset> {
  if (!Array.isArray(variables) || variables.length === 0 || options.variable !== undefined) {
    throw invalid('The option `variables` is a list of names, and takes the place of `variable`.');
  }
  const parts: Dataset[] = [];
  for (const variable of variables as string[]) parts.push(await readOne({ ...options, variable }));
  const [first] = parts;
  const names = parts.map(({ variable = '' }) => variable);
  if (new Set(names).size < names.length) throw invalid(`A variable is named twice: ${names.join(', ')}.`);
  if (parts.length === 1) return first;
  if (first.format === 'xlsx') throw invalid('The sheets of a workbook are filled one at a time. Give one `variable`.');
  const odd = parts.find((part) => layoutOf(part) !== layoutOf(first));
  if (odd) {
    const shapes = `${names[0]} is ${layoutOf(first)}, but ${String(odd.variable)} is ${layoutOf(odd)}`;
    throw new DtnnError('SHAPE_MISMATCH', `Variables that are filled together need the same axes: ${shapes}.`);
  }

  const dtype = parts.every(({ data }) => floatFor(dtypeOf(data)) === 'float32') ? 'float32' : 'float64';
  const data = new traits[dtype].array(first.data.length * parts.length);
  parts.forEach((part, n) => {
    const values = numbersOf(part.data);
    for (let i = 0; i < values.length; i++) data[i * parts.length + n] = values[i];
  });
  const { raster, affine } = first.metadata as Metadata;
  const axis = { name: AXIS, labels: names };
  const metadata: Metadata = {
    raster: raster && { grid: raster.grid, transform: raster.transform, crs: raster.crs },
    affine,
    stacked: parts.map((part) => ({ ...part, data: new Uint8Array() })),
  };
  return {
    data,
    shape: [...first.shape, parts.length],
    format: first.format,
    dtype,
    ...(first.axes && { axes: [...first.axes, axis] }),
    ...(first.directions && { directions: [...first.directions, null] }),
    hints: { axes: [...(first.hints?.axes ?? first.shape.map(() => ({}))), { role: 'variable', ...axis }] },
    variables: first.variables,
    notes: parts.flatMap(({ notes }) => notes),
    metadata,
  };
}

/** Each of the variables that a dataset holds, without its entries. */
export function partsOf(dataset: Dataset): readonly Dataset[] {
  return (dataset.metadata as Metadata | undefined)?.stacked ?? [dataset];
}

interface Codec {
  read: (files: readonly NamedBytes[], options: ReadOptions) => Promise<Dataset>;
  write: (tensor: Tensor<NumericArray>, options: WriteOptions) => Promise<OutputFile[]>;
}

/** Each variable is written into the output of the one before, and so keeps its own type and packing. */
export async function writeStacked(
  { data }: Tensor<NumericArray>,
  { like, history, onNote, ...options }: WriteOptions & { like: Dataset },
  { read, write }: Codec,
): Promise<OutputFile[]> {
  if (options.variable !== undefined)
    throw invalid('Several variables keep their names, so `variable` cannot be given.');
  const parts = partsOf(like);
  const size = data.length / parts.length;
  const planes = transpose({ data, shape: [size, parts.length] }, [1, 0]).data;
  const notes = new Set<string>();
  let files: OutputFile[] = [];
  for (const [n, part] of parts.entries()) {
    const own = n === 0 ? part : await read(files, { format: options.format, variable: part.variable });
    files = await write(
      { data: planes.subarray(n * size, (n + 1) * size), shape: part.shape },
      {
        ...options,
        // Marks in the layout of the data have neither its type nor its value for gaps.
        like: like.dtype === 'bool' ? { ...own, dtype: 'bool', nodata: undefined } : own,
        history: n === parts.length - 1 ? history : undefined,
        onNote: (note) => notes.add(note),
      },
    );
  }
  for (const note of notes) onNote?.(note);
  return files;
}
