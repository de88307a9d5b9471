import { DtnnError } from 'dtnn';
import { type Axis, type Dataset, describe, type Description, isTableFormat } from 'dtnn/io';
import { displayRange, type Range } from '../../display/range.js';
import type { Values } from '../data/gaps.js';
import { type DataKind, isMended } from '../data/kind.js';
import { neverObserved } from '../data/statistics.js';
import { type TableView, viewOfArray, viewOfRecords } from '../data/table.js';
import { unitSign } from '../data/units.js';
import { type Geometry, isMap, timeAxisOf } from '../data/view.js';
import { capitalise } from '../ui/wording.js';
import type { Footage, Stream } from './clips/footage.js';
import type { Opened } from './open.js';
import type { Records } from './records.js';
import type { OpenRequest } from './request.js';

/** The data on show. */
export interface Source extends Geometry {
  request: OpenRequest;
  description: Description;
  kind: DataKind;
  /** For a video file. */
  footage?: Footage;
  /** For one that is streamed, of which the values are the first frame. */
  stream?: Stream;
  values: Values;
  /** Of the values, as people write it. */
  unit?: string;
  /** Two to four axes: a vector is one column. */
  shape: number[];
  axes: Axis[];
  hasAxisNames: boolean;
  hints: Dataset['hints'];
  /** For a table, and for a bare matrix, which may be one. */
  table: TableView | null;
  /** For a table of records, which the values only show. */
  matrix?: Records;
  /** For a map: 1 on land, by the file's mask, or else at the places that never have a value. For a photo: where it is transparent. Null if there are none. */
  land: Uint8Array | null;
  /** What the last axis holds, if it is the channels of a picture. */
  colourSpace: 'rgb' | 'ycbcr' | null;
  /** The values that colours span. */
  range: Range;
}

const MOST_AXES = 4;
/** A bare matrix is shown as a table if it has at most so many columns, and so many times as many rows. */
const NARROW = { columns: 32, ratio: 8 };
/** Along these axes an index is a row or a column, not a height or a width. */
const INDEX_NAMES = new Map(Object.entries({ height: 'row', width: 'column' }));

export function sourceOf({ dataset, reel, stream, matrix, transparent, land }: Opened, request: OpenRequest): Source {
  if (dataset.shape.length > MOST_AXES) {
    throw new DtnnError(
      'INVALID_TENSOR',
      `It has ${dataset.shape.length} axes, and at most ${MOST_AXES} can be completed.`,
    );
  }
  const shape = [...dataset.shape, 1, 1].slice(0, Math.max(2, dataset.shape.length));
  const axes = shape.map((_, axis): Axis => {
    const { name = `axis ${axis}`, labels } = dataset.axes?.[axis] ?? {};
    const dates = isMap(dataset) && name === 'frame' ? dataset.hints?.axes?.[axis].times : undefined;
    if (dates) return { name: 'Date', labels: datesInWords(dates) };
    return { name: capitalise(INDEX_NAMES.get(name) ?? name), labels };
  });
  const { directions, hints } = dataset;
  const values = valuesOf(dataset);
  const kind = reel ? 'clip' : kindOf(dataset);
  const colourSpace = kind === 'table' ? null : colourSpaceOf(dataset);
  const isFullScale = dataset.dtype === 'uint8' && (colourSpace !== null || isMended({ kind }));
  const timeAxis = timeAxisOf(dataset);
  const isGridOverTime = kind === 'array' && timeAxis !== undefined && shape[timeAxis] > 1;
  const clear =
    kind === 'photo' && transparent
      ? new Uint8Array(values.length).map((_, at) => transparent[Math.floor(at / (shape.at(2) ?? 1))])
      : null;
  return {
    request,
    description: describe(dataset),
    kind,
    footage: reel?.footage,
    stream,
    unit: unitSign(dataset.unit),
    values,
    shape,
    directions,
    axes,
    hasAxisNames: Boolean(dataset.axes),
    hints: hints?.axes && shape.length > dataset.shape.length ? { ...hints, axes: [...hints.axes, {}] } : hints,
    matrix,
    table: matrix
      ? viewOfRecords(matrix, dataset)
      : kind === 'table' || (shape.length === 2 && !dataset.axes)
        ? viewOfArray(dataset)
        : null,
    land: land ?? (isGridOverTime ? neverObserved(values, shape, timeAxis) : clear),
    colourSpace,
    range: isFullScale ? [0, 255] : displayRange((at) => values[at], values.length),
  };
}

/** The scenes of a folder go by the dates in their names, with a time of day only where two share a date. */
function datesInWords(seconds: readonly number[]): string[] {
  const moments = seconds.map((moment) => new Date(1000 * moment).toISOString().slice(0, 19).replace('T', ' '));
  const days = moments.map((moment) => moment.slice(0, 10));
  return new Set(days).size === days.length ? days : moments;
}

function valuesOf({ data }: Dataset): Values {
  if (data instanceof Uint8Array) return data.slice();
  const fitsFloat32 = data instanceof Float32Array || data.BYTES_PER_ELEMENT <= 2;
  const values = new (fitsFloat32 ? Float32Array : Float64Array)(data.length);
  for (let position = 0; position < data.length; position++) values[position] = Number(data[position]);
  return values;
}

function kindOf(dataset: Dataset): DataKind {
  const { format, shape, axes, hints } = dataset;
  const roles = hints?.axes?.map(({ role }) => role) ?? [];
  const names = axes?.map(({ name }) => name).join() ?? '';
  if (!isMap(dataset) && /^height,width(,channel)?$/.test(names)) return 'photo';
  if (!isMap(dataset) && /^height,width,frame(,channel)?$/.test(names)) return format === 'tiff' ? 'array' : 'clip';
  // Time that is folded into days or weeks makes a picture.
  if (roles.includes('space') || hints?.fold) return 'array';
  const isNarrow = shape.length === 2 && shape[1] <= NARROW.columns && shape[0] >= NARROW.ratio * shape[1];
  const isTable = isTableFormat(format) || roles.includes('variable') || shape.length === 1 || isNarrow;
  return isTable ? 'table' : 'array';
}

/** An array that does not name its axes is taken for colour if the last of three or four has length 3. */
function colourSpaceOf({ shape, axes, format }: Dataset): Source['colourSpace'] {
  const channels = shape.length < 3 ? 0 : shape[shape.length - 1];
  if (axes ? axes.at(-1)?.name !== 'channel' || channels < 3 || channels > 4 : channels !== 3) return null;
  return format === 'y4m' ? 'ycbcr' : 'rgb';
}
