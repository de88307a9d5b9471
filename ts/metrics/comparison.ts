import { DtnnError } from '../base/errors.js';
import { entryCount, formatShape, unravel, type NumericArray, type Tensor, type TensorView } from '../base/tensor.js';
import { typeName } from '../base/type-name.js';

export interface ScoreOptions {
  /**
   * Scores the gaps alone: the entries where this is 0. It has the tensor's shape or its leading axes, or is a flat
   * array with the tensor's layout. By default every entry is scored.
   */
  mask?: Tensor<NumericArray> | NumericArray;
  /**
   * The range of the data, for PSNR and SSIM. By default 255 for 8-bit unsigned truth, and otherwise the span of the
   * truth and zero, which is the largest value where none is negative.
   */
  peak?: number;
}

/** A checked pair of tensors, seen as height x width x slices. Axes after the third count as further slices. */
export class Comparison {
  readonly truth: ArrayLike<number>;
  readonly estimate: ArrayLike<number>;
  readonly height: number;
  readonly width: number;
  readonly slices: number;
  readonly #mask: ArrayLike<number> | undefined;
  readonly #entriesPerMaskEntry: number;
  readonly #peak: number | undefined;

  constructor(truth: Tensor<NumericArray>, estimate: Tensor<NumericArray>, { mask, peak }: ScoreOptions = {}) {
    this.truth = entriesOf(truth, 'truth');
    this.estimate = entriesOf(estimate, 'estimate');
    if (formatShape(truth.shape) !== formatShape(estimate.shape)) {
      throw new DtnnError(
        'SHAPE_MISMATCH',
        `The truth is ${formatShape(truth.shape)}, but the estimate is ${formatShape(estimate.shape)}.`,
      );
    }
    if (peak !== undefined && !(peak > 0 && Number.isFinite(peak))) {
      throw new DtnnError('INVALID_OPTION', `\`peak\` must be a positive number, not ${peak}.`);
    }
    this.#checkFinite(truth.shape);
    [this.height, this.width, this.slices] = asThreeWay(truth.shape);
    this.#mask = mask && maskEntries(mask, truth.shape);
    this.#entriesPerMaskEntry = this.truth.length / (this.#mask?.length ?? 1);
    this.#peak = peak;
  }

  /** Whether the truth is known at a row-major position, and the mask, if any, has a gap there. */
  isScored(position: number): boolean {
    return !Number.isNaN(this.truth[position]) && !this.#mask?.[Math.floor(position / this.#entriesPerMaskEntry)];
  }

  peak(): number {
    if (this.#peak !== undefined) return this.#peak;
    if (typeName(this.truth).startsWith('Uint8')) return 255;
    let [lowest, highest] = [0, 0];
    for (let position = 0; position < this.truth.length; position++) {
      const value = this.truth[position];
      if (value < lowest) lowest = value;
      if (value > highest) highest = value;
    }
    return highest - lowest || 1;
  }

  #checkFinite(shape: readonly number[]): void {
    for (let position = 0; position < this.truth.length; position++) {
      const [known, estimated] = [this.truth[position], this.estimate[position]];
      if (Number.isNaN(known) || (Number.isFinite(known) && Number.isFinite(estimated))) continue;
      const [name, value] = Number.isFinite(known) ? ['estimate', estimated] : ['truth', known];
      throw new DtnnError('NOT_FINITE', `The ${name} is ${value} at [${unravel(position, shape).join(', ')}].`);
    }
  }
}

export function asThreeWay(shape: readonly number[]): [height: number, width: number, slices: number] {
  return [shape[0], shape.at(1) ?? 1, entryCount(shape.slice(2))];
}

export function isShape(shape: unknown): boolean {
  return Array.isArray(shape) && shape.length > 0 && shape.every((length) => Number.isInteger(length) && length > 0);
}

/** The entries of a dense row-major tensor. Any other layout would be scored wrongly, so it is refused. */
export function entriesOf(tensor: Tensor<NumericArray>, name: string): ArrayLike<number> {
  const { data, shape, order, stride, offset } = Object(tensor) as Partial<TensorView>;
  if (!ArrayBuffer.isView(data) || !shape || !isShape(shape)) {
    throw new DtnnError('INVALID_TENSOR', `The ${name} must be { data, shape }: a typed array and its axis lengths.`);
  }
  if ((order ?? 'row-major') !== 'row-major' || stride || offset) {
    throw new DtnnError('INVALID_TENSOR', `The ${name} must be dense and row-major.`);
  }
  if (data.length !== entryCount(shape)) {
    throw new DtnnError(
      'SHAPE_MISMATCH',
      `The ${name} has ${data.length} entries, but its shape, ${formatShape(shape)}, needs ${entryCount(shape)}.`,
    );
  }
  return holdsBigInts(data) ? Float64Array.from(data, Number) : data;
}

function maskEntries(mask: NonNullable<ScoreOptions['mask']>, shape: number[]): ArrayLike<number> {
  const tensor = ArrayBuffer.isView(mask) ? { data: mask, shape } : mask;
  const entries = entriesOf(tensor, 'mask');
  if (tensor.shape.some((length, axis) => length !== shape[axis])) {
    throw new DtnnError(
      'MASK_SHAPE',
      `The mask is ${formatShape(tensor.shape)}; it must be ${formatShape(shape)}, or the leading axes of that.`,
    );
  }
  for (let position = 0; position < entries.length; position++) {
    if (entries[position] !== 0 && entries[position] !== 1) {
      throw new DtnnError('MASK_VALUE', `The mask holds ${entries[position]}; it may hold only 0 and 1.`);
    }
  }
  return entries;
}

/** A running mean. It is NaN until it has a value. */
export class Mean {
  #sum = 0;
  count = 0;

  add(value: number): void {
    this.#sum += value;
    this.count++;
  }

  get value(): number {
    return this.#sum / this.count;
  }
}

function holdsBigInts(data: NumericArray): data is BigInt64Array | BigUint64Array {
  return typeName(data).startsWith('Big');
}
