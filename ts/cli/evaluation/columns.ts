import type { NumericArray, Tensor } from 'dtnn';
import type { Dataset } from 'dtnn/io';
import { Axis } from './axis.js';

/** The columns of a wide table, or the sensors of a long one. Each may have a unit of its own. */
export interface Columns {
  axis: number;
  names: string[];
}

export function columnsOf({ shape, hints }: Dataset): Columns | undefined {
  const axes = hints?.axes ?? [];
  const axis = axes.map(({ role, name }) => role === 'variable' || (name === 'column' && !role)).lastIndexOf(true);
  if (axis < 0) return undefined;
  const { labels = [] } = axes[axis];
  const nameOf = (index: number): string => {
    const label = labels.at(index) ?? '';
    return label === '' ? `column ${index + 1}` : label;
  };
  return { axis, names: Array.from({ length: shape[axis] }, (_, index) => nameOf(index)) };
}

/** The RMSE of each column over its hidden entries; NaN where none was hidden. */
export function columnErrors(
  truth: Tensor<NumericArray>,
  estimate: Tensor,
  mask: Tensor<Uint8Array>,
  columns: Columns,
): number[] {
  const axis = new Axis(truth.shape, columns.axis);
  const [squares, counts] = [new Float64Array(axis.length), new Float64Array(axis.length)];
  for (let position = 0; position < mask.data.length; position++) {
    const error = estimate.data[position] - Number(truth.data[position]);
    if (mask.data[position] || Number.isNaN(error)) continue;
    squares[axis.indexAt(position)] += error ** 2;
    counts[axis.indexAt(position)]++;
  }
  return Array.from(squares, (sum, index) => Math.sqrt(sum / counts[index]));
}
