import { formatCount } from '../../display/numbers.js';
import { dimensionOf, isScan } from '../data/view.js';
import type { Source } from '../engine/source.js';

/** The slices that lie across each of a body's dimensions. */
const SECTIONS = ['Sagittal', 'Coronal', 'Axial'];

export function axisName(source: Source, axis: number): string {
  const dimension = isScan(source) ? dimensionOf(source, axis) : null;
  return dimension === null ? source.axes[axis].name : SECTIONS[dimension];
}

/** The axes as choices of a `<select>`. */
export function axisChoices(source: Source): [string, string][] {
  return source.shape.map((length, axis) => [String(axis), `${axisName(source, axis)} (${formatCount(length)})`]);
}

/** The file's own label of an index, such as a sensor's name, or else the index. A clip's frames count from 1. */
export function indexLabel({ axes, kind }: Source, axis: number, index: number): string {
  return axes[axis].labels?.[index] ?? String(kind === 'clip' && axes[axis].name === 'Frame' ? index + 1 : index);
}

/** Such as "Row 12, Column 40", or "[12, 40, :]" where the axes have no names. */
export function describeIndex(source: Source, index: readonly number[], axes: readonly number[]): string {
  if (!source.hasAxisNames) return `[${index.map((at, axis) => (axes.includes(axis) ? at : ':')).join(', ')}]`;
  return axes.map((axis) => `${source.axes[axis].name} ${indexLabel(source, axis, index[axis])}`).join(', ');
}
