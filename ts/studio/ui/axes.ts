import { formatCount } from '../../display/numbers.js';
import type { Source } from '../engine/source.js';

/** The given axes as choices of a `<select>`. */
export function axisChoices(
  { axes, shape }: Source,
  keep: (length: number) => boolean = () => true,
): [string, string][] {
  return axes.flatMap(({ name }, axis): [string, string][] =>
    keep(shape[axis]) ? [[String(axis), `${name} (${formatCount(shape[axis])})`]] : [],
  );
}

/** The file's own label of an index, such as a sensor's name, or else the index. */
export function indexLabel({ axes }: Source, axis: number, index: number): string {
  return axes[axis].labels?.[index] ?? String(index);
}

/** Such as "Row 12, Column 40", or "[12, 40, :]" where the axes have no names. */
export function describeIndex(source: Source, index: readonly number[], axes: readonly number[]): string {
  if (!source.hasAxisNames) return `[${index.map((at, axis) => (axes.includes(axis) ? at : ':')).join(', ')}]`;
  return axes.map((axis) => `${source.axes[axis].name} ${indexLabel(source, axis, index[axis])}`).join(', ');
}
