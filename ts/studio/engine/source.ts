import { DtnnError, type FloatArray } from 'dtnn';
import { type Axis, type Dataset, describe, type Description, type ReadOptions } from 'dtnn/io';
import { displayRange, type Range } from '../../display/range.js';
import { capitalise } from '../ui/wording.js';

/** All that decides how some files become a tensor with gaps. */
export interface OpenRequest {
  /** Of the file, or of the folder. */
  name: string;
  files: File[];
  options: ReadOptions;
  missing?: number;
  /** Another variable of the same file, or files of its own. */
  mask?: string | File[];
  /** For a file that does not name its axes. */
  axisNames?: readonly string[];
}

/** The data on show. */
export interface Source {
  request: OpenRequest;
  description: Description;
  /** NaN where the file has a gap. */
  values: FloatArray;
  /** Two to four axes: a vector is one column. */
  shape: number[];
  axes: Axis[];
  hasAxisNames: boolean;
  hints: Dataset['hints'];
  /** What the last axis holds, if it is the three channels of a picture. */
  colourSpace: 'rgb' | 'ycbcr' | null;
  /** The values that colours span. */
  range: Range;
}

const MOST_AXES = 4;
/** Along these axes an index is a row or a column, not a height or a width. */
const INDEX_NAMES = new Map(Object.entries({ height: 'row', width: 'column' }));

export function sourceOf(dataset: Dataset, request: OpenRequest): Source {
  const { data } = dataset;
  if (dataset.shape.length > MOST_AXES) {
    throw new DtnnError(
      'INVALID_TENSOR',
      `It has ${dataset.shape.length} axes, and at most ${MOST_AXES} can be completed.`,
    );
  }
  const shape = [...dataset.shape, 1, 1].slice(0, Math.max(2, dataset.shape.length));
  const axes = shape.map((_, axis): Axis => {
    const { name = request.axisNames?.[axis] ?? `axis ${axis}`, labels } = dataset.axes?.[axis] ?? {};
    return { name: capitalise(INDEX_NAMES.get(name) ?? name), labels };
  });
  const fitsFloat32 = data instanceof Float32Array || data.BYTES_PER_ELEMENT <= 2;
  const values = new (fitsFloat32 ? Float32Array : Float64Array)(data.length);
  for (let position = 0; position < data.length; position++) values[position] = Number(data[position]);

  const colourSpace = colourSpaceOf(dataset);
  const range =
    colourSpace && dataset.dtype === 'uint8' ? ([0, 255] as const) : displayRange((at) => values[at], values.length);
  const hasAxisNames = Boolean(dataset.axes ?? request.axisNames);
  const hints = shape.length === dataset.shape.length ? dataset.hints : undefined;
  return { request, description: describe(dataset), values, shape, axes, hasAxisNames, hints, colourSpace, range };
}

/** An array that does not name its axes is taken for colour if the last of three or four has length 3. */
function colourSpaceOf({ shape, axes, format }: Dataset): Source['colourSpace'] {
  if (shape.length < 3 || shape.at(-1) !== 3 || (axes && axes.at(-1)?.name !== 'channel')) return null;
  return format === 'y4m' ? 'ycbcr' : 'rgb';
}
