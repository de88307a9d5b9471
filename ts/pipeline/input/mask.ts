import { DtnnError } from '../../base/errors.js';
import { show } from '../../base/rules.js';
import { entryCount, formatShape, unravel } from '../../base/tensor.js';
import { forEachRun, isFlatArray, viewOf, type View } from '../../base/view.js';
import type { Run } from '../run.js';

const EXCLUSION = 'The mask of `exclude`';

/** The mask as a view of the tensor's shape. One that has only the leading axes repeats along the others. */
export function maskView(mask: unknown, tensor: View): View {
  const view = ownView(mask, tensor, 'The mask');
  return spread(view, tensor, 0) ?? refuse('The mask', view, tensor, 'its leading axes');
}

/** As `maskView`. A map of land may also have the trailing axes, since series of maps often have time first. */
export function exclusionView(mask: unknown, tensor: View): View {
  const view = ownView(mask, tensor, EXCLUSION);
  const shape = view.shape.map((length, axis) => (length === 1 ? (tensor.shape.at(axis) ?? 1) : length));
  const stretched = { ...view, shape, stride: view.stride.map((step, axis) => (view.shape[axis] === 1 ? 0 : step)) };
  return (
    spread(stretched, tensor, 0) ??
    spread(view, tensor, Math.max(tensor.shape.length - view.shape.length, 0)) ??
    refuse(EXCLUSION, view, tensor, 'its leading or its trailing axes')
  );
}

function ownView(mask: unknown, tensor: View, name: string): View {
  if (!isFlatArray(mask) || isFlatArray(mask[0])) return viewOf(mask, name, 'MASK_SHAPE');
  if (mask.length === tensor.data.length) return { ...tensor, data: mask };
  const lengths = `${mask.length} values, but the tensor has ${tensor.data.length}`;
  throw new DtnnError('MASK_SHAPE', `${name} has ${lengths}. Give a mask of another shape as { data, shape }.`);
}

/** The view with its axes laid on the tensor's from `first` on, if they fit there. */
function spread(view: View, { shape }: View, first: number): View | undefined {
  if (view.shape.some((length, axis) => length !== (shape.at(first + axis) ?? 1))) return undefined;
  return { ...view, shape, stride: shape.map((_, axis) => (axis < first ? 0 : (view.stride.at(axis - first) ?? 0))) };
}

function refuse(name: string, view: View, tensor: View, parts: string): never {
  const shapes = `${formatShape(view.shape)}, but the tensor is ${formatShape(tensor.shape)}`;
  throw new DtnnError('MASK_SHAPE', `${name} is ${shapes}. It needs that shape, or ${parts}.`);
}

/** A row-major copy, with 1 for each entry that stays empty. */
export async function readExclusion(mask: View, run: Run): Promise<Uint8Array> {
  const excluded = new Uint8Array(entryCount(mask.shape));
  await run.inSlices(excluded.length, (start, end) => {
    forEachRun(mask, start, end, (position, count, from, step) => {
      for (const stop = position + count; position < stop; position++, from += step) {
        const value = mask.data[from];
        if (value === 1 || value === true || value === 1n) excluded[position] = 1;
        else if (value !== 0 && value !== false && value !== 0n) {
          const found = `${show(value)} at index [${unravel(position, mask.shape).join(', ')}]`;
          throw new DtnnError('MASK_VALUE', `${EXCLUSION} has ${found}. It must hold 1 (stays empty) and 0 only.`);
        }
      }
    });
  });
  return excluded;
}
