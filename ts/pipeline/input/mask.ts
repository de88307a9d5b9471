import { DtnnError } from '../../base/errors.js';
import { formatShape } from '../../base/tensor.js';
import { isFlatArray, viewOf, type View } from '../../base/view.js';

/** The mask as a view of the tensor's shape. One that has only the leading axes repeats along the others. */
export function maskView(mask: unknown, tensor: View): View {
  const bare = isFlatArray(mask) && !isFlatArray(mask[0]);
  if (bare && mask.length === tensor.data.length) return { ...tensor, data: mask };
  if (bare) {
    const lengths = `${mask.length} values, but the tensor has ${tensor.data.length}`;
    throw new DtnnError('MASK_SHAPE', `The mask has ${lengths}. Give a mask of another shape as { data, shape }.`);
  }
  const view = viewOf(mask, 'The mask', 'MASK_SHAPE');
  if (view.shape.some((length, axis) => length !== (tensor.shape.at(axis) ?? 1))) {
    const shapes = `${formatShape(view.shape)}, but the tensor is ${formatShape(tensor.shape)}`;
    throw new DtnnError('MASK_SHAPE', `The mask is ${shapes}. It needs that shape, or its leading axes.`);
  }
  return { ...view, shape: tensor.shape, stride: tensor.shape.map((_, axis) => view.stride.at(axis) ?? 0) };
}
