import type { Dataset, Group, Reference } from 'h5wasm';
import { entryCount, type NumericArray } from '../../../base/tensor.js';
import type { Variable } from '../../dataset.js';
import type { Chunks } from '../../format.js';
import { MAX_DEFLATE_RATIO } from '../../support/deflate.js';
import { isDataType } from '../../support/dtypes.js';
import { Hdf5File, isDataset, isGroup } from '../../support/hdf5.js';
import { checkLimit, claimedSize, malformed, unsupported } from '../../support/refusals.js';
import { COMPLEX_FLAG, LOGICAL_FLAG, UTF16, type ElementWriter } from './elements.js';

// Version 7.3 is HDF5. Its arrays have their axes reversed, so their row-major entries are MATLAB's column-major ones.

type Node = Dataset | Group;

const RENAMED_CLASSES: Partial<Record<string, string>> = {
  double: 'float64',
  single: 'float32',
  logical: 'bool',
  'canonical empty': 'float64',
};
const MAX_DEPTH = 64;

function attribute(node: Node, name: string): unknown {
  return name in node.attrs ? node.get_attribute(name, true) : undefined;
}

function toNode(entity: unknown): Node {
  if (isDataset(entity) || isGroup(entity)) return entity;
  throw malformed('The file is damaged: a variable links to nothing.');
}

function classOf(node: Node): string {
  const name = String(attribute(node, 'MATLAB_class'));
  const type = RENAMED_CLASSES[name] ?? name;
  return isDataType(type) || ['char', 'cell', 'struct'].includes(type) ? type : 'object';
}

function isEmpty(node: Node): boolean {
  return Boolean(Number(attribute(node, 'MATLAB_empty')));
}

/** An open file. */
export class Version73 {
  /** What may still be unpacked. HDF5 allocates whatever a dataset claims, even one with no data behind it. */
  private allowance: number;

  constructor(
    private readonly root: Group,
    fileSize: number,
    private readonly maxBytes: number,
  ) {
    this.allowance = fileSize * MAX_DEFLATE_RATIO;
  }

  variables(): Variable[] {
    const names = this.root.keys().filter((name) => !name.startsWith('#'));
    return names.map((name) => {
      const node = toNode(this.root.get(name));
      const type = classOf(node);
      if (isGroup(node)) return { name, shape: [], type: isDataType(type) ? 'sparse' : type };
      return { name, shape: this.shapeOf(node), type: node.metadata.compound_type ? 'complex' : type };
    });
  }

  /** The entries of a numeric variable, column-major. */
  entries({ name, shape }: Variable): NumericArray {
    claimedSize(shape, 1, this.maxBytes);
    return this.numbers(this.root.get(name));
  }

  /** A variable as an element of version 7, which cannot be given an object. With `onObject`, one becomes an empty array. */
  convert(name: string, writer: ElementWriter, onObject?: () => void): Chunks {
    return this.matrix(toNode(this.root.get(name)), name, writer, 0, onObject);
  }

  private value(entity: unknown): unknown {
    if (!isDataset(entity)) throw malformed('The file is damaged: an array is missing.');
    const size = entity.metadata.total_size * entity.metadata.size;
    checkLimit('The variable', size, this.maxBytes);
    if (size < 0 || (this.allowance -= size) < 0)
      throw malformed('A variable claims more data than the file can hold.');
    return entity.value;
  }

  private numbers(entity: unknown): NumericArray {
    const value = this.value(entity);
    if (!ArrayBuffer.isView(value)) throw malformed('The file is damaged: an array does not hold numbers.');
    return value as NumericArray;
  }

  private integers(entity: unknown): number[] {
    return Array.from(this.numbers(entity) as ArrayLike<number | bigint>, Number);
  }

  /** An empty array holds its shape in place of entries. */
  private shapeOf(dataset: Dataset): number[] {
    return isEmpty(dataset) ? this.integers(dataset) : [...(dataset.shape ?? [])].reverse();
  }

  private matrix(node: Node, name: string, writer: ElementWriter, depth: number, onObject?: () => void): Chunks {
    const type = classOf(node);
    if (type === 'object' && onObject) {
      onObject();
      return writer.matrix({ name, type: 'float64', shape: [0, 0] }, writer.numbers(new Float64Array()));
    }
    if (type === 'object' || depth > MAX_DEPTH) throw unsupported('It is or holds an object.');
    const child = (entity: unknown): Chunks => this.matrix(toNode(entity), '', writer, depth + 1, onObject);
    if (isGroup(node))
      return type === 'struct' ? this.struct(node, name, writer, child) : this.sparse(node, name, writer);

    const header = { name, type, shape: this.shapeOf(node) };
    if (isEmpty(node)) {
      return writer.matrix(
        header,
        type === 'cell' ? [] : type === 'struct' ? fieldNames([], writer) : writer.numbers(new Uint8Array()),
      );
    }
    if (type === 'cell') return writer.matrix(header, this.targets(node).flatMap(child));
    if (type === 'char') return writer.matrix(header, writer.numbers(this.numbers(node), UTF16));
    return writer.matrix({ ...header, flags: complexFlag(node) }, this.parts(node, writer));
  }

  /** The real entries, then any imaginary ones. */
  private parts(dataset: Node, writer: ElementWriter): Chunks {
    if (!complexFlag(dataset)) return writer.numbers(this.numbers(dataset));
    const pairs = this.value(dataset) as (number | bigint)[][];
    return [0, 1].flatMap((part) => writer.numbers(Float64Array.from(pairs, (pair) => Number(pair[part]))));
  }

  private targets(dataset: Node): unknown[] {
    // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- RegionReference adds nothing to Reference
    return (this.value(dataset) as Reference[]).map((reference) => this.root.dereference(reference));
  }

  private struct(group: Group, name: string, writer: ElementWriter, child: (entity: unknown) => Chunks): Chunks {
    const listed = attribute(group, 'MATLAB_fields') as string[][] | undefined;
    const names = listed?.map((letters) => letters.join('')) ?? group.keys();
    const fields = names.map((field) => toNode(group.get(field)));
    // In an array of structs, each field is an array of references without a class.
    const first = fields.at(0);
    const isArray = isDataset(first) && attribute(first, 'MATLAB_class') === undefined;
    const shape = isArray ? this.shapeOf(first) : [1, 1];
    const columns = fields.map((field) => (isArray ? this.targets(field) : [field]));
    const entries = Array.from({ length: entryCount(shape) }, (_, i) => columns.flatMap((column) => child(column[i])));
    return writer.matrix({ name, type: 'struct', shape }, [...fieldNames(names, writer), ...entries.flat()]);
  }

  private sparse(group: Group, name: string, writer: ElementWriter): Chunks {
    const starts = this.integers(group.get('jc'));
    // A matrix of zeros has neither row numbers nor entries.
    const data = group.keys().includes('data') ? toNode(group.get('data')) : undefined;
    const rows = data ? this.integers(group.get('ir')) : [];
    const flags = (classOf(group) === 'bool' ? LOGICAL_FLAG : 0) | (data ? complexFlag(data) : 0);
    const shape = [Number(attribute(group, 'MATLAB_sparse')), starts.length - 1];
    return writer.matrix({ name, type: 'sparse', shape, flags, nonzeros: Math.max(rows.length, 1) }, [
      ...writer.numbers(Int32Array.from(rows)),
      ...writer.numbers(Int32Array.from(starts)),
      ...(data ? this.parts(data, writer) : writer.numbers(new Float64Array())),
    ]);
  }
}

function complexFlag(node: Node): number {
  return isDataset(node) && node.metadata.compound_type ? COMPLEX_FLAG : 0;
}

function fieldNames(names: readonly string[], writer: ElementWriter): Chunks {
  const width = Math.max(31, ...names.map(({ length }) => length)) + 1;
  return [
    ...writer.numbers(Int32Array.of(width)),
    ...writer.text(names.map((name) => name.padEnd(width, '\0')).join('')),
  ];
}

/** Opens the bytes for the length of one step. */
export async function withVersion73<Result>(
  bytes: Uint8Array,
  maxBytes: number,
  step: (file: Version73) => Result,
): Promise<Result> {
  const file = await Hdf5File.open('r', bytes);
  try {
    return file.use((root) => step(new Version73(root, bytes.length, maxBytes)));
  } finally {
    file.close();
  }
}
