// Masks, which may repeat over a tensor instead of being spelled out for it.
import { skipWords, viewOfBytes } from '../../base/bytes.js';
import { DtnnError } from '../../base/errors.js';
import type { Region } from '../../base/regions.js';
import { show } from '../../base/rules.js';
import { entryCount, formatShape, rowMajorStrides, unravel, type FloatArray } from '../../base/tensor.js';
import { typeName } from '../../base/type-name.js';
import { isFlatArray, viewOf, type View } from '../../base/view.js';
import type { Run } from '../run.js';

/** The two masks: what messages call each, what its 1 means, and whether it may have the trailing axes. */
const ROLES = {
  mask: { name: 'The mask', values: '1 (observed) and 0 (missing)', mayTrail: false },
  // A map of land may, since series of maps often have time first.
  exclude: { name: 'The mask of `exclude`', values: '1 (stays empty) and 0', mayTrail: true },
};

export interface MaskView extends View {
  role: keyof typeof ROLES;
}

/** For a tensor in memory, whose own layout a flat array has. */
export function maskFor(tensor: View, mask: unknown, role: MaskView['role']): MaskView {
  if (!isFlatArray(mask) || isFlatArray(mask[0])) return spreadMask(mask, tensor.shape, role);
  if (mask.length === tensor.data.length) return { ...tensor, data: mask, role };
  const lengths = `${mask.length} values, but the tensor has ${tensor.data.length}`;
  throw new DtnnError(
    'MASK_SHAPE',
    `${ROLES[role].name} has ${lengths}. Give a mask of another shape as { data, shape }.`,
  );
}

/**
 * The mask as a view of this shape. It has the leading axes, or failing that perhaps the trailing ones. It repeats along
 * the others, and along those of length 1.
 */
export function spreadMask(mask: unknown, shape: readonly number[], role: MaskView['role']): MaskView {
  const { name, mayTrail } = ROLES[role];
  const view = viewOf(mask, name, 'MASK_SHAPE');
  const fitsFrom = (first: number): boolean =>
    first >= 0 && view.shape.every((length, axis) => length === 1 || length === shape.at(first + axis));
  const first = (mayTrail ? [0, shape.length - view.shape.length] : [0]).find(fitsFrom);
  // One entry would say the same of all the data, which no caller means.
  const isOneEntry = role === 'mask' && entryCount(view.shape) === 1 && entryCount(shape) > 1;
  if (first === undefined || isOneEntry) {
    const shapes = `${formatShape(view.shape)}, but the tensor is ${formatShape(shape)}`;
    const parts = mayTrail ? 'its leading or its trailing axes' : 'its leading axes';
    throw new DtnnError('MASK_SHAPE', `${name} is ${shapes}. It needs that shape, or ${parts}.`);
  }
  const stride = shape.map((_, axis) =>
    axis < first || (view.shape.at(axis - first) ?? 1) === 1 ? 0 : view.stride[axis - first],
  );
  return { ...view, shape: [...shape], stride, role };
}

/** Sets to `state` the entries of a region's row-major array at which the mask is `marked`. */
export function markWhere(
  { data, stride, offset, role }: MaskView,
  marked: 0 | 1,
  { start, shape }: Region,
  states: Uint8Array | FloatArray,
  state: number,
  run: Run,
): Promise<void> {
  const strides = rowMajorStrides(shape);
  // The last axes along which the mask repeats are marked at once.
  let inner = shape.length - 1;
  while (inner > 0 && stride[inner] === 0) inner--;
  const bytes = typeName(data) === 'Uint8Array' ? viewOfBytes(data as Uint8Array) : undefined;
  const unmarked = (1 - marked) * 0x01010101;
  const refuse = (value: unknown, position: number): never => {
    throw badValue(
      role,
      value,
      unravel(position, shape).map((index, axis) => start[axis] + index),
    );
  };
  const visit = (axis: number, source: number, target: number, from = 0, to = shape[axis]): void => {
    const [step, size] = [stride[axis], strides[axis]];
    for (let index = from; index < to; index++) {
      const at = source + (start[axis] + index) * step;
      if (bytes && axis === inner && step === 1) {
        const skipped = skipWords(bytes, unmarked, at, at + to - index) - at;
        if (skipped > 0) {
          index += skipped - 1;
          continue;
        }
      }
      const position = target + index * size;
      if (axis < inner) visit(axis + 1, at, position);
      else if (data[at] !== 1 - marked && (bitOf(data[at]) ?? refuse(data[at], position)) === marked)
        states.fill(state, position, position + size);
    }
  };
  return run.inSlices(shape[0], (from, to) => visit(0, offset, 0, from, to), strides[0]);
}

function bitOf(value: unknown): number | undefined {
  if (value === 0 || value === false || value === 0n) return 0;
  return value === 1 || value === true || value === 1n ? 1 : undefined;
}

function badValue(role: MaskView['role'], value: unknown, index: readonly number[]): DtnnError {
  const { name, values } = ROLES[role];
  return new DtnnError(
    'MASK_VALUE',
    `${name} has ${show(value)} at index [${index.join(', ')}]. It must hold ${values} only.`,
  );
}
