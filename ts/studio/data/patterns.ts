// The patterns by which a test hides entries. `createMask` takes height x width x slices x channels, and a file may have any order.
import type { Hints } from 'dtnn';
import { createMask, type GapPattern, type MaskOptions } from 'dtnn/metrics';
import type { DataKind } from './kind.js';
import { type Geometry, initialView, isMap, splitAxes, stridesOf, timeAxisOf } from './view.js';

/** What tells the meanings of a tensor's axes. */
export interface Arrangement extends Geometry {
  kind: DataKind;
  hints?: Hints;
}

const TITLES: Record<GapPattern, string> = {
  random: 'Scattered entries',
  tubes: 'Dead pixels',
  stripes: 'Stripes',
  blocks: 'Lost blocks',
  slices: 'Whole slices',
  outages: 'Sensor outages',
  hole: 'One hole through all slices',
};

/** The patterns that suit some data, each with its title. */
export function patternsOf(data: Arrangement): [GapPattern, string][] {
  const { kind, shape } = data;
  const titles: Record<GapPattern, string | false> = { ...TITLES };
  if (kind === 'photo' || (kind === 'array' && shape.length === 2))
    Object.assign(titles, { slices: false, hole: 'One hole' });
  else if (kind === 'clip') Object.assign(titles, { slices: 'Whole frames', hole: 'One hole through all frames' });
  else if (isMap(data) && timeAxisOf(data) !== undefined)
    Object.assign(titles, { slices: 'Whole dates', outages: 'Runs of dates', hole: 'One hole at all dates' });
  return Object.entries(titles).flatMap(([name, title]) => (title ? [[name as GapPattern, title]] : []));
}

/** The data's axis for each of the mask's. Null stands for one of length 1. */
function axesFor(data: Arrangement, pattern: GapPattern | undefined): (number | null)[] {
  const axes = [...data.shape.keys()];
  if (data.kind === 'table' || pattern === 'random') return axes;
  const time = timeAxisOf(data);
  // Only what has a place for its rows and columns is known to have time across the picture.
  const sliceAxis = isMap(data) && axes.length > 2 ? time : undefined;
  const slices = data.kind === 'photo' ? null : (sliceAxis ?? initialView(data, false).sliceAxis);
  const { within, across } = splitAxes(data, slices);
  const order = [...within, slices, ...across.filter((axis) => axis !== slices)];
  return pattern === 'outages' && time !== undefined ? [time, ...order.filter((axis) => axis !== time)] : order;
}

/** 1 for each entry that stays, in the data's own order. */
export function maskFor(data: Arrangement, options: MaskOptions): Uint8Array {
  const { shape } = data;
  const axes = axesFor(data, options.pattern);
  const mask = createMask(
    axes.map((axis) => (axis === null ? 1 : shape[axis])),
    options,
  );
  const strides = stridesOf(mask.shape);
  const kept = new Uint8Array(mask.data.length);
  let position = 0;
  const visit = (axis: number, from: number): void => {
    const stride = strides[axes.indexOf(axis)];
    if (axis < shape.length - 1) for (let i = 0; i < shape[axis]; i++) visit(axis + 1, from + i * stride);
    else for (let i = 0; i < shape[axis]; i++) kept[position++] = mask.data[from + i * stride];
  };
  visit(0, 0);
  return kept;
}
