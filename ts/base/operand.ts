// A tensor that comes as an option, such as a start or a transform.
import { DtnnError } from './errors.js';
import { formatShape, type TensorInput } from './tensor.js';
import { viewOf, type View } from './view.js';

export interface Operand {
  name: string;
  view: View;
}

/** Checks the shape at once, and leaves the entries for later. A length of `undefined` matches any. */
export function operand(option: string, input: TensorInput, shape: readonly (number | undefined)[]): Operand {
  const name = `The option \`${option}\``;
  const view = viewOf(input, name);
  const wanted = shape.map((length, axis) => length ?? view.shape.at(axis) ?? 1);
  if (formatShape(view.shape) !== formatShape(wanted)) {
    throw new DtnnError('INVALID_OPTION', `${name} is ${formatShape(view.shape)}, but must be ${formatShape(wanted)}.`);
  }
  return { name, view };
}
